import json
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand

from core.files.decoding import MAX_BYTES, load_json
from metrology.problems import RecordError
from metrology.uncertainty.budget_file import evaluate_budget


def _result(path: Path, monte_carlo: bool) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            return evaluate_budget(load_json(file.read(MAX_BYTES + 1)), monte_carlo=monte_carlo)
    except OSError as error:
        return {"errors": [{"field": "", "message": f"Can't read {path}: {error.strerror}."}]}
    except RecordError as error:
        return {"errors": error.errors}


class Command(BaseCommand):
    help = "Print the result of each uncertainty budget as a line of JSON. It needs no database."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", metavar="FILE", nargs="+", type=Path)
        parser.add_argument(
            "--monte-carlo", action="store_true", help="check each budget with a million trials"
        )

    def handle(self, *args: Any, files: list[Path], monte_carlo: bool, **options: Any) -> None:
        refused = False
        for path in files:
            result = _result(path, monte_carlo)
            refused = refused or "errors" in result
            self.stdout.write(json.dumps(result, allow_nan=False))
        if refused:
            sys.exit(1)
