"""The certificate's pages, from frozen content alone."""

from typing import Any

from calibration.printed import documents
from calibration.signed.content import Content
from certificates import dcc
from certificates.models import DocumentKind, SealKey
from certificates.results_page import blocks
from core.digests import readable_json
from metrology import catalogue
from metrology.checked.reported import differences
from metrology.computed.evaluation import Evaluation
from metrology.computed.points import PointResult
from metrology.computed.results import Results
from metrology.conformity import DECISIONS, RULE_STATEMENTS, RULES
from metrology.numbers import Unit
from metrology.text import Text
from printing import pdf

TEMPLATE = "certificates/certificate.html"
TITLES: dict[str, Text] = {
    DocumentKind.CALIBRATION: Text("校准证书", "Calibration Certificate"),
    DocumentKind.VERIFICATION: Text("检定证书", "Verification Certificate"),
    DocumentKind.NOTICE: Text("检定结果通知书", "Notice of Verification Results"),
}
FIXED_K = Text(
    "扩展不确定度由合成标准不确定度乘以包含因子 {way} 得出。",
    "The expanded uncertainty is the combined standard uncertainty multiplied by the coverage factor {way}.",
)
FROM_DOF = Text(
    "扩展不确定度由合成标准不确定度乘以包含因子 k 得出；k 按有效自由度由 t 分布确定，包含概率 {way}。",
    "The expanded uncertainty is the combined standard uncertainty multiplied by the coverage factor k, from the t-distribution at the effective degrees of freedom, for a coverage probability {way}.",
)
OWN_K = Text(
    "扩展不确定度由合成标准不确定度乘以各结果旁注明的包含因子 k 得出。",
    "The expanded uncertainty is the combined standard uncertainty multiplied by the coverage factor k that is stated with each result.",
)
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


def _coverage(evaluation: Evaluation) -> Text:
    stated = (each for results in evaluation.stages.values() for each in results.budgets.values())
    budgets = [figure.budget for _title, figure in stated if figure.budget]
    ways = {f"p = {b.percent} %" if b.probability else f"k = {b.k_text}" for b in budgets}
    way = ways.pop() if len(ways) == 1 else "k = 2" if not ways else ""
    return (FIXED_K if way.startswith("k") else FROM_DOF if way else OWN_K).format(way=way)


def _judged(results: Results) -> list[list[PointResult]]:
    """Returns the points for the statement of conformity, in one table for each pair of units."""
    tables: dict[tuple[Unit, Unit], list[PointResult]] = {}
    for result in results.points.values():
        tables.setdefault((result.point.series.nominal_unit, result.error.unit), []).append(result)
    return list(tables.values())


def context_of(printed: Content) -> dict[str, Any]:
    evaluation = Evaluation.of(printed["record"])
    if differing := differences(printed["result"], evaluation.as_json()):
        raise ValueError(f"the record no longer gives its stored result: {differing[0]}")
    procedure = evaluation.record.procedure
    request, statement = evaluation.record.conformity, evaluation.results.statement
    return documents.context_of(printed, evaluation) | {
        "title": TITLES[printed["kind"]],
        "stages": [
            (stage.label if evaluation.before else None, results, list(blocks(results)))
            for stage, results in evaluation.stages.items()
        ],
        "results_template": "certificates/_results.html"
        if procedure.page
        else f"certificates/results/{procedure.id}.html",
        "coverage": _coverage(evaluation),
        "u_in_brackets": any(each.unrounded_u for each in evaluation.results.points.values()),
        "judged": _judged(evaluation.results),
        "conformity": request
        and statement
        and (RULES[request.rule], RULE_STATEMENTS[request.rule], DECISIONS[statement]),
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
