import json
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from core.errors import first_line
from core.files.decoding import MAX_BYTES, load_json
from core.files.definitions import BadDefinition, load_definition
from metrology import RecordError, catalogue, evaluate
from metrology.catalogue import DEFINITION, DIGEST
from metrology.declaration import Procedure
from metrology.numbers import narrow


def _under(procedure: Procedure | None, record: object) -> object:
    """Returns a record of this procedure's id with this definition, whichever version it names."""
    if not (procedure and isinstance(record, dict)):
        return record
    if narrow(str(record.get("procedure"))).lower() != procedure.id:
        return record
    kept = {key: value for key, value in record.items() if key not in ("procedure_version", DIGEST)}
    return kept | {"procedure": procedure.id, DEFINITION: procedure.definition}


def _result(path: Path, procedure: Procedure | None, monte_carlo: bool) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            record = _under(procedure, load_json(file.read(MAX_BYTES + 1)))
        try:
            return evaluate(record, monte_carlo=monte_carlo)
        except (CommandError, DatabaseError) as error:
            # Only a record that names a laboratory's procedure makes it ask the database.
            print(f"Only the shipped procedures are known. {first_line(error)}", file=sys.stderr)
            with catalogue.shipped_only():
                return evaluate(record, monte_carlo=monte_carlo)
    except OSError as error:
        return {"errors": [{"field": "", "message": f"Can't read {path}: {error.strerror}."}]}
    except RecordError as error:
        return {"errors": error.errors}


class Command(BaseCommand):
    help = "Print the result of each record file as a line of JSON. It needs no database."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", metavar="FILE", nargs="+", type=Path)
        parser.add_argument(
            "--monte-carlo", action="store_true", help="check each budget with a million trials"
        )
        parser.add_argument(
            "--definition",
            metavar="FILE",
            type=Path,
            help="use this definition in place of the installed procedure of the same id",
        )

    def handle(
        self,
        *args: Any,
        files: list[Path],
        monte_carlo: bool,
        definition: Path | None,
        **options: Any,
    ) -> None:
        procedure, faults = None, []
        try:
            procedure = load_definition(definition) if definition else None
        except BadDefinition as bad:
            faults = [{"field": DEFINITION, "message": line} for line in bad.lines]
        refused = False
        for path in files:
            result = {"errors": faults} if faults else _result(path, procedure, monte_carlo)
            refused = refused or "errors" in result
            self.stdout.write(json.dumps(result))
        if refused:
            sys.exit(1)
