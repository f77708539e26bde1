import argparse
import json
import sys
from importlib import import_module
from typing import Any

from benchmarks import peers

# Each module's `run(quick)` gives its figures by key.
MODULES = ("documents", "workers", "budgets", "saving", "scale", "importing")
MORE = ("load", "streaming", "sqlite_size", "write_lock")
TARGETS = {
    "certificate_vs_plain": 0.7,
    "certificate_vs_chromium": 0.9,
    "batch_two_workers": 0.6,
    "worker_memory_growth": 1.15,
    "budget_vs_suncal": 0.01,
    "monte_carlo_vs_suncal": 0.5,
    "save_vs_bare_page": 5,
    "pages_at_scale": 2,
    "import_growth": 11,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "modules", nargs="*", metavar="MODULE", help=f"any of: {', '.join(MODULES + MORE)}"
    )
    parser.add_argument("--json", action="store_true", help="print one object with the ratios")
    parser.add_argument("--quick", action="store_true", help="smaller sizes, within five minutes")
    options = parser.parse_args()
    if unknown := set(options.modules) - {*MODULES, *MORE}:
        parser.error(f"there is no module {unknown.pop()}")
    peers.prepare()

    figures: dict[str, Any] = {}
    for name in options.modules or MODULES:
        print(f"{name}…", file=sys.stderr, flush=True)
        figures |= import_module(f"benchmarks.{name}").run(options.quick)
    if options.json:
        print(json.dumps({key: round(figure.ratio, 5) for key, figure in figures.items()}))
        return
    for key, figure in figures.items():
        target = TARGETS.get(key)
        verdict = (
            ""
            if target is None
            else f"≤ {target:<4} {'met' if figure.ratio <= target else 'MISSED'}"
        )
        print(f"{key:<24} {figure.ratio:>8.3g}  {verdict:<14} {figure.detail}")


main()
