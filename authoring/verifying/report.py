"""The report of a method's verification (方法验证报告)."""

from accounts.models import Laboratory
from authoring.verifying.review import review_of
from calibration.printed.documents import DEMO, UNSIGNED, WATERMARKS
from calibration.states import State
from core.digests import digest
from instruments.models import Definition
from instruments.services.definitions import particulars_of
from metrology.text import Text
from printing import pdf


def _watermark(definition: Definition) -> Text | None:
    if definition.published_at:
        return DEMO if Laboratory.get().is_demo else None
    return UNSIGNED if definition.is_draft else WATERMARKS[State.DISCARDED]


def verification_report(definition: Definition) -> bytes:
    review = review_of(definition)
    context = {
        "definition": definition,
        "particulars": definition.review.get("particulars") or particulars_of(definition),
        "seen": review.seen,
        "obstacles": review.obstacles,
        "review_digest": definition.review_json and digest(definition.review_json.encode()),
        "watermark": _watermark(definition),
    }
    return pdf.render("authoring/verification_report.html", context)
