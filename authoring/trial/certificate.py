"""Prints a trial on the real certificate's pages, marked on each one as no certificate."""

from accounts.models import Customer, Laboratory, User
from authoring.trial.bench import computation_of
from calibration.signed import content
from certificates import documents
from certificates.models import kind_of
from design.models import Design
from instruments.models import Instrument, Specification
from metrology import catalogue
from metrology.computed.evaluation import Evaluation
from metrology.text import Text
from printing import pdf

WATERMARK = Text("试算 非证书", "TRIAL")
NO_NUMBER = "无（试算，不是证书）"
INCOMPLETE = Text("试算的记录不完整。", "The trial's record is incomplete.")
NOT_ISSUED = Text(
    "此类检定合格时不出具证书。", "This kind of verification gives no certificate when it passes."
)


def trial_pdf(evaluation: Evaluation, laboratory: Laboratory, person: User) -> bytes:
    procedure = evaluation.record.procedure
    record = computation_of(evaluation, []).record
    record.instrument = Instrument(name=procedure.family.name.zh)
    record.customer, record.technician, record.place = Customer(), person, laboratory.address
    with catalogue.trying(procedure):
        remarks = [INCOMPLETE] if evaluation.errors or evaluation.missing else []
        remarks += [NOT_ISSUED] * (not content.gives_certificate(record))
        english = Design.of(laboratory).english
        record.remarks = "\n".join(remark.zh + remark.en * english for remark in remarks)
        # A trial claims neither the approval of a standard nor the laboratory's accreditation.
        specification = Specification(code=Specification.of(procedure.id).code)
        printed = content.build(record, laboratory, (), specification)
        printed["laboratory"]["accreditation"] = ""
        printed["design"] |= {"mark": "", "edge_stamp": ""}
        context = documents.context_of(printed | {"kind": kind_of(record), "number": NO_NUMBER})
    context["watermark"] = WATERMARK
    return pdf.render("authoring/trial_certificate.html", context, style=documents.STYLE)
