"""The certificate's pages, from frozen content alone."""

from typing import Any

from calibration.printed import documents
from calibration.signed.content import Content
from certificates import dcc
from certificates.coverage import coverage
from certificates.models import DocumentKind, SealKey
from certificates.results_context import results_context
from core.digests import readable_json
from metrology import catalogue
from metrology.checked.reported import differences
from metrology.computed.evaluation import Evaluation
from metrology.text import Text
from printing import pdf

TEMPLATE = "certificates/certificate.html"
TITLES: dict[str, Text] = {
    DocumentKind.CALIBRATION: Text("校准证书", "Calibration Certificate"),
    DocumentKind.VERIFICATION: Text("检定证书", "Verification Certificate"),
    DocumentKind.NOTICE: Text("检定结果通知书", "Notice of Verification Results"),
}
# To stay one page, the cover is set in smaller type when its text needs more extra lines than this.
ROOMY_COVER_LINES = 3


def _long_cover(printed: Content) -> bool:
    fields = [*printed["customer"].values(), *printed["instrument"].values()]
    laboratory = printed["laboratory"]
    extra = sum(len(text) // 28 for text in fields) + 2 * (len(laboratory["name"]) // 25)
    extra += sum(
        len(laboratory[key]) // width
        for key, width in (("name_en", 100), ("address", 45), ("address_en", 110))
    )
    return extra + 2 * bool(printed["replaces"]) > ROOMY_COVER_LINES


def context_of(printed: Content) -> dict[str, Any]:
    evaluation = Evaluation.of(printed["record"])
    if differing := differences(printed["result"], evaluation.as_json()):
        raise ValueError(f"the record no longer gives its stored result: {differing[0]}")
    return documents.context_of(printed, evaluation) | {
        "title": TITLES[printed["kind"]],
        **results_context(evaluation),
        "coverage": coverage(evaluation),
        "qr": pdf.qr_svg(printed["link"]) if "link" in printed else "",
        "long_cover": _long_cover(printed),
    }


def preview_pdf(printed: Content, kind: str) -> bytes:
    return pdf.render(TEMPLATE, context_of(printed | {"kind": kind}))


def sealed_pdf(printed: Content, key: SealKey) -> bytes:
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
    unsealed = pdf.render(TEMPLATE, context, attachments=attachments)
    return seal.seal(unsealed, seal.stored_signer(key.chain_pem, key.key_file))
