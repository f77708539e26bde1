"""The software validation report (ISO/IEC 17025, 7.11.2)."""

import platform
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from django.conf import settings
from django.http import HttpResponse
from django.utils import timezone

from accounts.requests import Request
from core.files import downloads
from metrology.checked import examples
from metrology.checked.validation import Validated, validate
from metrology.checked.worked_examples import Comparison, Outcome, agrees
from metrology.computed.monte_carlo import simulate
from metrology.declaration import Procedure
from metrology.examples import Example
from metrology.text import Text
from printing import pdf


@dataclass(frozen=True)
class Report:
    pdf: bytes
    # The names of the examples that this installation fails.
    failed: list[str]
    # The names of the versions that have no example.
    untried: list[str]
    # How many of the texts' examples print another figure than their own formula gives.
    departures: int


def _monte_carlo() -> list[tuple[Text, str, float, bool]]:
    run, half = simulate(examples.CALIPER_BUDGET), examples.CALIPER_INTERVAL_UM
    checks = (
        (Text("标准不确定度", "Standard uncertainty"), examples.CALIPER_U_UM, run.u),
        (Text("95 % 区间下限", "95 % interval, lower end"), f"-{half}", run.low),
        (Text("95 % 区间上限", "95 % interval, upper end"), half, run.high),
    )
    return [(name, printed, found, agrees(found, printed)) for name, printed, found in checks]


def _printed(versions: Sequence[Validated]) -> list[tuple[Procedure, list[list[examples.Example]]]]:
    """Returns each text's examples, each as it ran on every version."""
    found = []
    for _id, group in groupby((v for v in versions if v.printed), lambda v: v.procedure.id):
        own = list(group)
        runs = zip(*(each.printed for each in own), strict=True)
        found.append((own[0].procedure, [list(each) for each in runs]))
    return found


@dataclass(frozen=True)
class _Runs:
    """One example of a definition, on each version that it ran on."""

    procedure: Procedure
    example: Example
    outcomes: dict[int, Outcome]

    @property
    def versions(self) -> list[int]:
        return sorted(self.outcomes)

    @property
    def rows(self) -> list[tuple[str, str, list[tuple[list[int], str]], bool]]:
        """Returns each path, its expected figure, the versions that gave each figure, and the outcome."""
        by_path: dict[str, dict[int, Comparison]] = {}
        for version, outcome in sorted(self.outcomes.items()):
            for each in outcome.comparisons:
                by_path.setdefault(each.path, {})[version] = each
        rows = []
        for path, found in by_path.items():
            figures = dict.fromkeys(each.computed for each in found.values())
            given = [([v for v in found if found[v].computed == text], text) for text in figures]
            passed = all(each.passed for each in found.values())
            rows.append((path, next(iter(found.values())).expected, given, passed))
        return rows


def _defined(versions: Sequence[Validated]) -> list[_Runs]:
    found: dict[int, _Runs] = {}
    for each in versions:
        for outcome in each.outcomes:
            runs = found.setdefault(id(outcome.example), _Runs(each.procedure, outcome.example, {}))
            runs.outcomes[each.procedure.version] = outcome
    return list(found.values())


def report(laboratory: str = "") -> Report:
    versions, monte_carlo = validate(), _monte_carlo()
    failed = [name for each in versions for name in each.failed]
    failed += [f"Monte Carlo: {name.en}" for name, *_figures, passed in monte_carlo if not passed]
    untried = [f"{v.procedure.id} v{v.procedure.version}" for v in versions if not v.examples]
    printed = _printed(versions)
    departures = sum(any(e.departs for e in runs) for _text, each in printed for runs in each)
    context = {
        "laboratory": laboratory,
        "installation": f"Gaugebook {settings.VERSION}; Python {platform.python_version()}; numpy {np.__version__}; {platform.system()} {platform.machine()}",
        "when": f"{timezone.localtime():%Y-%m-%d %H:%M %Z}",
        "versions": versions,
        "printed": printed,
        "defined": _defined(versions),
        "monte_carlo": monte_carlo,
        "failed": failed,
        "untried": untried,
        "departures": departures,
    }
    return Report(pdf.render("gaugebook/validation.html", context), failed, untried, departures)


def report_view(request: Request) -> HttpResponse:
    return downloads.pdf(report(request.laboratory.name).pdf, "gaugebook-validation")
