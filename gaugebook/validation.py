"""The software validation report (ISO/IEC 17025, 7.11.2)."""

import platform

import numpy as np
from django.conf import settings
from django.http import HttpResponse
from django.utils import timezone

from accounts.requests import Request
from core.files import downloads
from metrology import procedures
from metrology.checked import examples
from metrology.computed.monte_carlo import simulate
from metrology.text import Text
from printing import pdf


def report(laboratory: str = "") -> tuple[bytes, list[str]]:
    """Returns the report as a PDF, and the names of the examples that this installation fails."""
    simulated = simulate(examples.CALIPER_BUDGET)
    checks = [
        (Text("标准不确定度", "Standard uncertainty"), examples.CALIPER_U_UM, simulated.u_um),
        (
            Text("95 % 区间下限", "95 % interval, lower end"),
            f"-{examples.CALIPER_INTERVAL_UM}",
            simulated.low_um,
        ),
        (
            Text("95 % 区间上限", "95 % interval, upper end"),
            examples.CALIPER_INTERVAL_UM,
            simulated.high_um,
        ),
    ]
    monte_carlo = [
        (name, printed, computed, examples.agrees(computed, printed))
        for name, printed, computed in checks
    ]
    failed = [f"{e.record['procedure']}: {e.name.en}" for e in examples.EXAMPLES if not e.passed]
    failed += [
        f"Monte Carlo: {name.en}" for name, _printed, _computed, passed in monte_carlo if not passed
    ]
    context = {
        "laboratory": laboratory,
        "installation": f"Gaugebook {settings.VERSION}; Python {platform.python_version()}; numpy {np.__version__}; {platform.system()} {platform.machine()}",
        "when": f"{timezone.localtime():%Y-%m-%d %H:%M %Z}",
        "examples": [(procedures.newest()[e.record["procedure"]], e) for e in examples.EXAMPLES],
        "monte_carlo": monte_carlo,
        "failed": failed,
    }
    return pdf.render("gaugebook/validation.html", context), failed


def report_view(request: Request) -> HttpResponse:
    return downloads.pdf(report(request.laboratory.name)[0], "gaugebook-validation")
