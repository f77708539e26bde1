"""Each module here declares one version of one procedure as `PROCEDURE`.

A released version is never changed in a way that changes a result: a new version is a new file.
"""

import pkgutil
from functools import cache
from importlib import import_module

from metrology.declaration import Family, Procedure


@cache
def every_version() -> dict[tuple[str, int], Procedure]:
    found = (
        import_module(f"{__name__}.{module.name}").PROCEDURE
        for module in pkgutil.iter_modules(__path__)
    )
    return {(procedure.id, procedure.version): procedure for procedure in found}


def newest() -> dict[str, Procedure]:
    return {key[0]: every_version()[key] for key in sorted(every_version())}


def families() -> dict[str, Family]:
    return {procedure.family.id: procedure.family for procedure in newest().values()}
