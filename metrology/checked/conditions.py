"""Compares the room's temperature, humidity and soak time with the procedure's conditions."""

from metrology.declaration import Conditions, StageRecord
from metrology.items import HUMIDITY, SOAK, TEMPERATURE
from metrology.numbers import plain
from metrology.text import Text

DEVIATION = Text(
    "{name} {value} {unit}（要求 {required}）", "{name} {value} {unit} (required: {required})"
)


def required(conditions: Conditions) -> dict[str, str]:
    """Returns each condition as text, such as "(20±5) ℃", by its key in `environment`."""
    stated = {TEMPERATURE.key: f"(20±{conditions.offset_c}) ℃"}
    if conditions.humidity_pct is not None:
        stated[HUMIDITY.key] = (
            f"{'<' if conditions.humidity_below else '≤'} {conditions.humidity_pct} %"
        )
    if conditions.soak_min is not None:
        stated[SOAK.key] = f"≥ {conditions.soak_min} min"
    return stated


def deviations(record: StageRecord) -> dict[str, Text]:
    conditions, room = record.plan.conditions, record.environment
    temperature, humidity, soak = (room.get(f.key) for f in (TEMPERATURE, HUMIDITY, SOAK))
    found = {}
    if humidity is not None and conditions.humidity_pct is not None:
        on_limit = humidity == conditions.humidity_pct
        if humidity > conditions.humidity_pct or (on_limit and conditions.humidity_below):
            found["humidity"] = HUMIDITY
    if soak is not None and conditions.soak_min is not None and soak < conditions.soak_min:
        found["soak"] = SOAK
    if temperature is not None and abs(temperature - 20) > conditions.offset_c:
        found["temperature"] = TEMPERATURE
    return {
        name: DEVIATION.format(
            name=field.label,
            value=plain(room[field.key]),
            unit=field.unit.symbol,
            required=required(conditions)[field.key],
        )
        for name, field in found.items()
    }
