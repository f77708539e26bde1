"""The certificate's pages, from frozen content alone."""

from typing import TYPE_CHECKING, Any

from calibration.printed import documents
from calibration.signed.content import Content
from calibration.signed.copies import is_of_first_release
from certificates import dcc
from certificates.coverage import coverage, factor_alone
from certificates.models import DocumentKind, SealKey
from certificates.results_context import results_context
from core.digests import readable_json
from metrology import catalogue
from metrology.checked.reported import differences
from metrology.computed.evaluation import Evaluation
from metrology.text import Text
from printing import pdf

if TYPE_CHECKING:
    from certificates.time_stamps import Stamper

TEMPLATE = "certificates/certificate.html"
STYLE = ("document", "cover")
SPECIMEN = Text("样张", "SPECIMEN")
TITLES: dict[str, Text] = {
    DocumentKind.CALIBRATION: Text("校准证书", "Calibration Certificate"),
    DocumentKind.VERIFICATION: Text("检定证书", "Verification Certificate"),
    DocumentKind.NOTICE: Text("检定结果通知书", "Notice of Verification Results"),
}


def context_of(printed: Content) -> dict[str, Any]:
    evaluation = Evaluation.of(printed["record"])
    if differing := differences(printed["result"], evaluation.as_json()):
        raise ValueError(f"the record no longer gives its stored result: {differing[0]}")
    shared = documents.context_of(printed, evaluation)
    return shared | {
        "watermark": SPECIMEN if printed.get("specimen") else shared["watermark"],
        "title": TITLES[printed["kind"]],
        **results_context(evaluation),
        "coverage": [factor_alone(evaluation)]
        if is_of_first_release(printed)
        else coverage(evaluation),
        "qr": pdf.qr_svg(printed["link"]) if "link" in printed else "",
        "stamped": "approver" in printed or bool(printed.get("specimen")),
    }


def preview_pdf(printed: Content, kind: str) -> bytes:
    return pdf.render(TEMPLATE, context_of(printed | {"kind": kind}), style=STYLE)


def sealed_pdf(printed: Content, key: SealKey, stamper: "Stamper | None" = None) -> bytes:
    # Import late to keep every command quick to start: loading pyHanko takes half a second.
    from certificates import seal

    context = context_of(printed)
    attachments = [
        pdf.Attachment(
            "record.json",
            readable_json(catalogue.standalone(printed["record"])),
            "The record, in Gaugebook's record format",
            "Source",
        ),
        pdf.Attachment("result.json", readable_json(printed["result"]), "Its result"),
    ]
    if printed["kind"] == DocumentKind.CALIBRATION:
        xml = dcc.certificate_xml(printed, context["evaluation"])
        attachments.append(
            pdf.Attachment("dcc.xml", xml, "Digital Calibration Certificate", "Alternative")
        )
    unsealed = pdf.render(TEMPLATE, context, style=STYLE, attachments=attachments)
    return seal.seal(unsealed, seal.stored_signer(key.chain_pem, key.key_file), stamper)
