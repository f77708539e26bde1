"""The deviations and omissions that a record's documents state."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

from calibration.models import Record
from calibration.signed.copies import Content
from metrology.computed.evaluation import Evaluation
from metrology.text import Text


def stated(record: Record) -> Content:
    evaluation = record.evaluation
    return {
        "deviations": list(map(asdict, evaluation.every_deviation)),
        "omitted": list(map(asdict, evaluation.omitted.values())),
    }


@dataclass(frozen=True)
class Stated:
    """What a document says of deviations, whenever its content was frozen."""

    deviations: Sequence[Text]
    # The technician's words: the reason for those, or a further deviation.
    reason: str
    omitted: Sequence[Text] = ()
    agreement: str = ""

    @classmethod
    def of(cls, content: Content, evaluation: Evaluation) -> "Stated":
        particulars = content["particulars"]
        if "deviations" not in content:
            # Such content knew only the conditions, and printed a reason only beside them.
            known = list(evaluation.deviations.values())
            return cls(known, particulars["deviation_reason"] if known else "")
        return cls(
            [Text(**each) for each in content["deviations"]],
            particulars["deviation_reason"],
            [Text(**each) for each in content["omitted"]],
            particulars["omission_agreement"],
        )
