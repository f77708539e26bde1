"""Reads and writes a record's `standards`: the certified values that its formulas read."""

from collections.abc import Mapping
from typing import Any

from metrology.certified import Certified, CertifiedValue, Role, read_piece
from metrology.declaration import ANY_SIGN, MAX_POINTS, Field
from metrology.numbers import UNBOUNDED, plain, trimmed
from metrology.text import Text
from metrology.typed.reader import Reader, joined

STANDARDS = "standards"
MPE, K, EXPANDED = (Field(key, positive=True, reach=UNBOUNDED) for key in ("mpe", "k", "U"))
NOMINAL, CORRECTION = (
    Field(key, possible=ANY_SIGN, reach=UNBOUNDED) for key in ("nominal", "correction")
)
REPEATED = Text("此标称值已列出。", "This nominal value is listed already.")


def _read_values(role: Role, raw: object, path: str, reader: Reader) -> tuple[CertifiedValue, ...]:
    values: dict[str, CertifiedValue] = {}
    for index, entry in enumerate(reader.sequence(raw, path, MAX_POINTS)):
        where = joined(path, index)
        given = reader.mapping(entry, where, (NOMINAL.key, CORRECTION.key, EXPANDED.key))
        at = joined(where, NOMINAL.key)
        if role.kind.pieces:
            name = reader.attempt(at, read_piece, given.get(NOMINAL.key), role.kind.range_unit)
        else:
            number = reader.number(NOMINAL, given, where)
            name = None if number is None else trimmed(number)
        reader.demand(at, name)
        stated = (reader.number(field, given, where) for field in (CORRECTION, EXPANDED))
        if name in values:
            reader.refuse(at, REPEATED)
        elif name:
            values[name] = CertifiedValue(name, *stated)
    return tuple(values.values())


def read_standards(
    roles: Mapping[str, Role], raw: object, path: str, reader: Reader
) -> dict[str, Certified]:
    filled, found = reader.mapping(raw, path, roles), {}
    for key, role in roles.items():
        if filled.get(key) is not None:
            where = joined(path, key)
            given = reader.mapping(filled[key], where, (MPE.key, K.key, "values"))
            found[key] = Certified(
                reader.number(MPE, given, where),
                reader.number(K, given, where),
                _read_values(role, given.get("values"), joined(where, "values"), reader),
            )
    return found


def _stated(**numbers: Any) -> dict[str, Any]:
    return {key: plain(number) for key, number in numbers.items() if number is not None}


def write_standards(standards: Mapping[str, Certified]) -> dict[str, Any]:
    return {
        key: _stated(mpe=certified.mpe, k=certified.k)
        | {
            "values": [
                {"nominal": value.name} | _stated(correction=value.correction, U=value.expanded)
                for value in certified.values
            ]
        }
        for key, certified in standards.items()
    }
