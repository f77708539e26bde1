"""The printable record of one result."""

from pathlib import PurePosixPath
from typing import Any

from accounts.models import Laboratory
from calibration.printed.documents import DEMO
from metrology.text import Text
from monitoring.chart import chart_up_to
from monitoring.models import Result
from printing import pdf

VOID = Text("作废", "VOID")
READINGS = Text("读数", "Readings")
READINGS_IN_A_ROW = 10


def particulars(result: Result) -> dict[str, Any]:
    """Returns the context that a result's page and its record share."""
    earlier = Result.objects.filter(pk__in=result.frozen["earlier"])
    return {"result": result, "earlier": list(earlier.order_by("checked_on", "pk"))}


def record(result: Result) -> bytes:
    readings = list(enumerate(result.readings.split(), 1))
    # Long readings go fewer to a row, since a number must not wrap.
    width = max(1, min(READINGS_IN_A_ROW, 80 // (2 + max(len(text) for _number, text in readings))))
    context = particulars(result) | {
        "rows": [readings[at : at + width] for at in range(0, len(readings), width)],
        "chart": chart_up_to(result),
        "c": {"design": result.frozen["design"]},
        "form": result.frozen["design"],
        "readings_heading": result.terms.unit_of_readings.under(READINGS),
        "attachment_digest": PurePosixPath(result.attachment).stem,
        "watermark": VOID if result.void_reason else DEMO if Laboratory.get().is_demo else "",
    }
    return pdf.render(
        "monitoring/record.html", context, style=("document", "formulas", "monitoring")
    )
