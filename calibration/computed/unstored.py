from calibration.models import Record
from metrology.computed.evaluation import Evaluation


def unstored_record(evaluation: Evaluation) -> Record:
    """Returns a record of a trial or a specimen. It has the key 0, which no stored record has."""
    measured = evaluation.record
    return Record(pk=0, procedure=measured.procedure.id).with_values(
        verification=measured.verification or "",
        data=evaluation.document(),
        result=evaluation.as_json(),
        measured_on=measured.date,
        verdict=evaluation.verdict or "",
        valid_months=measured.procedure.valid_months,
        evaluation=evaluation,
    )
