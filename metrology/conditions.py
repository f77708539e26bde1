"""The conditions under which a procedure measures, and a record's deviations from them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from metrology.fields import Field
from metrology.figures import Limit, between
from metrology.numbers import CELSIUS, MINUTES, PERCENT, plain
from metrology.text import Text

TEMPERATURE = Field(
    "temperature_c",
    Text("温度", "Temperature"),
    CELSIUS,
    possible=Limit(low=Decimal(-273)),
    usual=between("5", "40"),
)
HUMIDITY = Field(
    "humidity_pct",
    Text("相对湿度", "Relative humidity"),
    PERCENT,
    possible=between("0", "100"),
    usual=between("10", "100"),
)
SOAK = Field("soak_min", Text("平衡温度时间", "Soak time"), MINUTES)
ENVIRONMENT = (TEMPERATURE, HUMIDITY, SOAK)

DEVIATION = Text("{name} {value}（要求 {required}）", "{name} {value} (required: {required})")


@dataclass(frozen=True)
class Condition:
    # The name that the result's `deviations` lists if the value is beyond the limit.
    flag: str
    field: Field
    limit: Limit | None = None
    required: bool = True
    # True for a value that `evaluate` lets a record omit, but that submitting requires.
    required_to_submit: bool = False

    @property
    def requirement(self) -> str:
        """Returns the limit as a specification writes it, such as "(20±5) ℃", or "" if there is none."""
        if not self.limit:
            return ""
        stated = f"({self.limit})" if "～" in str(self.limit) else str(self.limit)
        return self.field.unit.after(stated)


@dataclass(frozen=True)
class Conditions:
    """The usual conditions of a length measurement, as a Python procedure states them."""

    offset_c: int
    humidity_pct: int | None = None
    humidity_below: bool = False
    soak_min: int | None = None

    @cached_property
    def each(self) -> tuple[Condition, ...]:
        offset, damp, soaked = Decimal(str(self.offset_c)), None, None
        if self.humidity_pct is not None:
            damp = Limit(high=Decimal(str(self.humidity_pct)), strict=self.humidity_below)
        if self.soak_min is not None:
            soaked = Limit(low=Decimal(str(self.soak_min)))
        return (
            Condition("temperature", TEMPERATURE, Limit(20 - offset, 20 + offset, centred=True)),
            Condition("humidity", HUMIDITY, damp, bool(damp), required_to_submit=True),
            Condition("soak", SOAK, soaked, bool(soaked)),
        )


def deviations(room: Iterable[Condition], environment: Mapping[str, Decimal]) -> dict[str, Text]:
    found = {}
    for condition in sorted(room, key=lambda condition: condition.flag):
        field, value = condition.field, environment.get(condition.field.key)
        if value is not None and condition.limit and not condition.limit.holds(value):
            found[condition.flag] = DEVIATION.format(
                name=field.label,
                value=field.unit.after(plain(value)),
                required=condition.requirement,
            )
    return found
