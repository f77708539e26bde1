"""Names for the values of a record: for people, and for the audit trail."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from audit.changes import as_text
from calibration.models import OF_ONE_STAGE, PARTICULARS, Record
from instruments.models import Standard
from metrology.catalogue import DIGEST
from metrology.declaration import Field, Plan, Procedure, StageRecord
from metrology.stages import BEFORE, Stage
from metrology.text import DOT, Text
from metrology.typed.names import field_name, figure_name, mpe_name
from metrology.typed.paths import flatten, get, nominal_in
from metrology.typed.record_format import BLOCK_LENGTH
from metrology.typed.record_omitted import OMITTED
from metrology.typed.record_standards import STANDARDS

DATE = Text("测量日期", "Date of measurement")
BLOCKS = Text("量块使用方式", "Gauge blocks used")
NAMES = {
    "date": DATE,
    "blocks": BLOCKS,
    "points": Text("各点", "Points"),
    "environment": Text("环境条件", "Conditions"),
    "instrument": Text("器具", "Instrument"),
    "conformity": Text("符合性判定", "Conformity"),
    "conformity.rule": Text("判定规则", "Decision rule"),
    "conformity.mpe_mm": Text("客户的最大允许误差 / mm", "Customer's MPE / mm"),
    "conformity.mpe": Text("客户的最大允许误差", "Customer's MPE"),
    DIGEST: Text("方法定义的摘要", "Digest of the definition"),
    STANDARDS: Text("标准器", "Standards"),
    "laboratory": Text("实验室数据", "Laboratory's figures"),
    "verification": Text("检定类别", "Kind of verification"),
    "procedure_version": Text("方法版本", "Version of the procedure"),
    "history": Text("历次结果", "Earlier results"),
    "recall": Text("追溯", "Recall"),
    "reason": Text("本次修改的原因", "Reason for these changes"),
    BEFORE: Stage.AS_FOUND.label,
    OMITTED: Text("经同意不校准", "Left out by agreement"),
}
CERTIFIED = {"mpe": Text.same("MPE"), "k": Text.same("k")}
CORRECTION_AND_U = Text("修正值，U", "correction, U")

_POINT_PATH = re.compile(r"(.*\bpoints)\.(\d+)\.?(.*)")
_POINT_KEY = re.compile(r"points\.([^@]+)@([^:]*):(.*)")


def _point_names(points: list[dict[str, Any]]) -> list[str]:
    """Names each point by its series and nominal value, numbering any that repeat."""
    seen: Counter[str] = Counter()
    names = []
    for point in points:
        name = f"{point['series']}@{nominal_in(point)}"
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name}#{seen[name]}")
    return names


class StableKeys:
    """Turns a path such as `points.2.block_mm` into a key such as `points.main@100:block_mm`.

    The audit trail uses these keys, so that adding a row does not make every later row look changed.
    """

    def __init__(self, document: Mapping[str, Any]) -> None:
        lists = (f"{stage.prefix}points" for stage in Stage)
        self._names = {path: _point_names(get(document, path) or []) for path in lists}

    def of(self, path: str) -> str:
        if not (match := _POINT_PATH.fullmatch(path)):
            return path
        names, index = self._names.get(match[1], []), int(match[2])
        return f"{match[1]}.{names[index]}:{match[3]}" if index < len(names) else path


def is_reading(key: str) -> bool:
    """Returns whether a stable key names a reading, and not a point or the blocks used for it."""
    key = key.removeprefix(Stage.AS_FOUND.prefix)
    point = _POINT_KEY.fullmatch(key)
    name = point[3] if point else key.removeprefix("readings.")
    return name != key and not re.match(
        r"\w*(nominal|block|stack)_mm|(nominal|[\w.]*pieces)$|history|serial", name
    )


def field_of(plan: Plan, key: str) -> Field | None:
    """Returns the field that holds the reading with this stable key."""
    key = key.removeprefix(Stage.AS_FOUND.prefix)
    if point := _POINT_KEY.fullmatch(key):
        name = point[3]
        fields = [field for each in plan.series if each.key == point[1] for field in each.fields]
    else:
        name = key.removeprefix("readings.")
        fields = [field for item in plan.items for field in item.fields]
    return next((field for field in fields if f"{name}.".startswith(f"{field.key}.")), None)


def _joined(values: Mapping[str, Any]) -> dict[str, Any]:
    joined = {
        key: "+".join(value) if key.endswith(("stack_mm", "pieces")) else value
        for key, value in values.items()
    }
    if "history" in joined:
        joined["history"] = "; ".join(
            " ".join(entry[key] for key in sorted(entry, key=lambda key: key != "date"))
            for entry in values["history"]
        )
    return joined


def _by_nominal(certified: Mapping[str, Any]) -> dict[str, Any]:
    values = {
        row["nominal"]: f"{row.get('correction', '–')}, {row.get('U', '–')}"
        for row in certified["values"]
    }
    return {**certified, "values": values}


def keyed(document: Mapping[str, Any], stage: Stage = Stage.AS_LEFT) -> dict[str, str]:
    rest = {
        key: value for key, value in document.items() if key not in ("points", BEFORE, "format")
    }
    rest["readings"] = _joined(document.get("readings", {}))
    rest[STANDARDS] = {key: _by_nominal(each) for key, each in rest.get(STANDARDS, {}).items()}
    rest[OMITTED] = dict.fromkeys(rest.get(OMITTED, ()), "√")
    flat = flatten(rest)
    points = document.get("points", [])
    for name, point in zip(_point_names(points), points, strict=True):
        flat |= {
            f"points.{name}:{key}": value
            for key, value in flatten(_joined(point)).items()
            if key != "series"
        }
    values = {stage.prefix + key: str(value) for key, value in flat.items() if value != ""}
    return values | (keyed(document[BEFORE], Stage.AS_FOUND) if BEFORE in document else {})


def snapshot(record: Record, standards: Iterable[Standard]) -> dict[str, str]:
    """Returns the record's values as text, which the audit trail compares before and after a save."""
    keys, names = StableKeys(record.data), {s.pk: as_text(s) for s in standards}
    return (
        keyed(record.data)
        | {name: as_text(getattr(record, name)) for name in (*PARTICULARS, "from_origin")}
        | {"standards": "; ".join(names.values())}
        | {
            only: "; ".join(name for key, name in names.items() if key in getattr(record, only))
            for only in OF_ONE_STAGE
        }
        | {
            f"confirmed.{keys.of(path)}": value
            for path, value in (t.split("=") for t in record.confirmed)
        }
    )


def _cell(field: Field, rest: str) -> list[Text]:
    parts = [field.label]
    if rest.isdigit() and not field.stack:
        if int(rest) < len(field.captions):
            parts.append(field.captions[int(rest)])
        elif field.min_count != 1 or int(rest):
            parts.append(Text.same(str(int(rest) + 1)))
    return parts


def _in_items(plans: Sequence[Plan], key: str) -> list[Text]:
    for item in (item for plan in plans for item in plan.items):
        for line in item.lines:
            for field in line.fields:
                if f"{key}.".startswith(f"{field.key}."):
                    return [item.name, line.label, *_cell(field, key[len(field.key) + 1 :])]
                if field.key.startswith(f"{key}."):
                    return [item.name, line.label]
    return [Text.same(key)]


def _in_points(plans: Sequence[Plan], series_key: str, nominal: str, key: str) -> list[Text]:
    name, _, rest = key.partition(".")
    matching = [series for plan in plans for series in plan.series if series.key == series_key]
    if not matching:
        return [Text.same(f"{series_key} {nominal} {key}")]
    # Points with no nominal value have only a number, such as "#2", which takes no unit.
    where = matching[0].nominal_unit.after(nominal) if nominal.partition("#")[0] else nominal
    point = [matching[0].name, Text.same(where)]
    for series in matching:
        tag = [Field(*series.tag)] if series.tag else []
        fields = (series.nominal_field, BLOCK_LENGTH, *series.stack_fields, *tag, *series.fields)
        for field in fields:
            if field.key == name:
                return point + _cell(field, rest)
    return [*point, NAMES.get(name, Text.same(key))]


def _from_registers(
    procedure: Procedure, plans: Sequence[Plan], head: str, rest: str
) -> list[Text]:
    if head == "instrument":
        return [NAMES[head], field_name(procedure.family.properties, rest)]
    if head == "laboratory":
        return [NAMES[head], figure_name(procedure, rest)]
    mpe, _dot, key = rest.partition(".")
    declared = ((procedure, each) for plan in plans for each in plan.series)
    return [NAMES[f"conformity.{mpe}"], mpe_name(declared, key)]


def _of_standard(procedure: Procedure, key: str, stated: str = "", nominal: str = "") -> list[Text]:
    if not (role := procedure.roles.get(key)):
        return [NAMES[STANDARDS], Text.same(key)]
    if not nominal:
        return [role.name, CERTIFIED.get(stated, Text.same(stated))]
    at = Text.same(role.kind.range_unit.after(nominal))
    return [role.name, at, role.kind.mpe_unit.under(CORRECTION_AND_U)]


def name_of(record: StageRecord, key: str, earlier_plans: Sequence[Plan] = ()) -> Text:
    """Returns the name of the value with this stable key, or the key itself if no plan has it.

    `earlier_plans` name the readings that were typed before the instrument was corrected.
    """
    plans = (record.plan, *earlier_plans)
    head, _, rest = key.partition(".")
    if head in (BEFORE, "confirmed") and rest:
        parts = [
            Stage.AS_FOUND.label if head == BEFORE else Text("已确认无误", "Confirmed as typed"),
            name_of(record, rest, earlier_plans),
        ]
    elif match := _POINT_KEY.fullmatch(key):
        parts = _in_points(plans, *match.groups())
    elif head == "readings" and rest:
        parts = _in_items(plans, rest)
    elif head == OMITTED and rest:
        names = (plan.omissible[rest] for plan in plans if rest in plan.omissible)
        parts = [NAMES[OMITTED], next(names, Text.same(rest))]
    elif head == "environment" and rest:
        labels = (field.label for field in record.plan.environment if field.key == rest)
        parts = [next(labels, Text.same(key))]
    elif head == STANDARDS and rest:
        parts = _of_standard(record.procedure, *rest.split(".", 2))
    elif key.startswith(("instrument.", "laboratory.", f"conformity.{record.procedure.mpe_key}.")):
        parts = _from_registers(record.procedure, plans, head, rest)
    else:
        parts = (
            [NAMES[key]] if key in NAMES else [NAMES.get(head, Text.same(head)), Text.same(rest)]
        )
    return DOT.join(part for part in parts if part.zh)
