"""The procedures that ship with Gaugebook, one file for each version.

A `.yaml` file is a definition, and a module declares `PROCEDURE` in Python. A released version is
never changed in a way that changes a result: a new version is a new file.
"""

import pkgutil
from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path

from metrology.declaration import Procedure
from metrology.definitions import compile_definition


@cache
def every_version() -> dict[tuple[str, int], Procedure]:
    texts = (path.read_text("utf-8") for path in sorted(Path(__file__).parent.glob("*.yaml")))
    defined = (replace(compile_definition(text), digest="") for text in texts)
    declared = (
        import_module(f"{__name__}.{module.name}").PROCEDURE
        for module in pkgutil.iter_modules(__path__)
    )
    # A module wins, since a laboratory may have written a version 2 of its own before ours existed.
    return {(procedure.id, procedure.version): procedure for procedure in (*defined, *declared)}
