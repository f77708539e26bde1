"""The specifications' worked examples, against which an installation is validated."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from metrology.budget import Budget, rectangular
from metrology.checked.worked_examples import agrees
from metrology.computed.evaluation import Evaluation
from metrology.computed.points import PointResult
from metrology.text import Text


@dataclass(frozen=True)
class Example:
    clause: str
    name: Text
    record: dict[str, Any]
    printed_uc_um: str
    printed_u: str
    note: Text | None = None
    # Set if the specification miscalculates: the values that its own formula gives.
    right_uc_um: str = ""
    right_u: str = ""

    @cached_property
    def result(self) -> PointResult:
        return Evaluation.of(self.record).results.points[0]

    @property
    def passed(self) -> bool:
        uc = self.right_uc_um or self.printed_uc_um
        same_u = f"{self.result.expanded:f}" == (self.right_u or self.printed_u)
        return same_u and (not uc or agrees(self.result.budget.uc, uc))

    @property
    def departs(self) -> bool:
        """Whether a computed figure differs from the printed one."""
        uc = self.printed_uc_um
        same_u = f"{self.result.expanded:f}" == self.printed_u
        return not (same_u and (not uc or agrees(self.result.budget.uc, uc)))

    def on(self, version: int) -> "Example":
        return replace(self, record=self.record | {"procedure_version": version})


def _record(
    procedure: str, blocks: str, instrument: dict[str, str], series: str, nominal: str, **more: Any
) -> dict[str, Any]:
    point = more.pop("point", {"readings_mm": [nominal] * 3})
    points = [{"series": series, "nominal_mm": nominal, **point}]
    return {
        "format": 1,
        "procedure": procedure,
        "procedure_version": 1,
        "blocks": blocks,
        "instrument": instrument,
        "points": points,
        **more,
    }


def _brick(work: str, series: str, nominal: str) -> dict[str, Any]:
    kind = {"verification": "initial"} if work == "verification" else {}
    return _record(
        f"brick-caliper-{work}", "grade-3", {"upper_limit_mm": "500"}, series, nominal, **kind
    )


def _flush(kind: str, division: str, nominal: str, **more: Any) -> dict[str, Any]:
    gauge = {
        "kind": kind,
        "division_mm": division,
        "lower_limit_mm": f"-{nominal}",
        "upper_limit_mm": nominal,
    }
    return _record("flush-gauge", "order-5", gauge, "indication", nominal, **more)


def _snap(jaws: str, division: str, low: str, high: str, variability: str) -> dict[str, Any]:
    gauge = {
        "kind": "pointer",
        "jaws": jaws,
        "division_mm": division,
        "lower_limit_mm": low,
        "upper_limit_mm": high,
    }
    readings = {"variability_mm": [low] * 4 + [str(Decimal(low) + Decimal(variability))]}
    return _record("dial-snap-gauge", "grade-3", gauge, "indication", high, readings=readings)


def _thickness(nominal: str) -> dict[str, Any]:
    return _record(
        "thickness-block",
        "order-5",
        {},
        "block",
        nominal,
        point={"centre_um": ["0"] * 3, "edges_um": ["0"] * 4},
    )


def _at(zh: str, en: str, length: str) -> Text:
    return Text(f"{zh}，{length} mm", f"{en}, {length} mm")


ASSUMED = Text(
    "原文未给出输入量，此处取示值变动性 0.01 mm。",
    "The text prints no inputs; a variability of 0.01 mm is assumed.",
)
TEN_READINGS = {"repeatability_mm": ["50"] * 8 + ["50.01"] * 2}

EXAMPLES = (
    Example(
        "B",
        _at("弯曲度尺", "Bend scale", "29.8"),
        _brick("calibration", "bend", "29.8"),
        "14.5",
        "0.03",
    ),
    Example(
        "C", _at("主尺", "Main scale", "490"), _brick("calibration", "main", "490"), "73", "0.15"
    ),
    Example(
        "A", _at("主标尺", "Main scale", "500"), _brick("verification", "main", "500"), "83", "0.17"
    ),
    Example(
        "B",
        _at("副标尺", "Secondary scale", "30"),
        _brick("verification", "bend", "30"),
        "22",
        "0.05",
        Text(
            "B.4.1 把 0.05/√3 印成 0.021，应为 0.029；B.4.4 写 ±1 ℃ 却按 0.5 ℃ 计算。本软件按公式和汇总表计算。",
            "B.4.1 prints 0.05/√3 as 0.021; it is 0.029. B.4.4 says ±1 °C and computes with 0.5. We follow the formula and the summary table.",
        ),
        "29.10",
        "0.06",
    ),
    Example(
        "C.3",
        _at("游标 0.02 mm", "Vernier 0.02 mm", "10"),
        _flush("vernier", "0.02", "10"),
        "5.78",
        "0.01",
        Text(
            "原文把 11.6 μm 修约为 0.01 mm；表中量块分量是公式值的 1.5 倍，不影响 U。",
            "The text rounds 11.6 μm down to 0.01 mm. Its tables' block terms are 1.5 times the formula's, which leaves U the same.",
        ),
    ),
    Example(
        "C.3",
        _at("游标 0.05 mm", "Vernier 0.05 mm", "10"),
        _flush("vernier", "0.05", "10"),
        "14.44",
        "0.03",
    ),
    Example(
        "C.3",
        _at("游标 0.1 mm", "Vernier 0.1 mm", "10"),
        _flush("vernier", "0.1", "10"),
        "28.87",
        "0.06",
    ),
    Example(
        "D",
        _at("数显 0.01 mm", "Digital 0.01 mm", "50"),
        _flush("digital", "0.01", "50", readings=TEN_READINGS),
        "3",
        "0.01",
        Text(
            "表 D.2 写 4 μm，而 D.4 导出的是 2.9 μm；U 相同。",
            "Table D.2 has 4 μm where D.4 derives 2.9. U is the same.",
        ),
        "2.91",
    ),
    Example(
        "A",
        _at("外卡规 0.005 mm", "External 0.005 mm", "15"),
        _snap("external", "0.005", "10", "15", "0.005"),
        "2.6",
        "0.0052",
    ),
    Example(
        "A.6",
        _at("外卡规 0.01 mm", "External 0.01 mm", "170"),
        _snap("external", "0.01", "160", "170", "0.01"),
        "",
        "0.015",
        ASSUMED,
    ),
    Example(
        "A.6",
        _at("外卡规 0.02 mm", "External 0.02 mm", "200"),
        _snap("external", "0.02", "160", "200", "0.01"),
        "",
        "0.015",
        ASSUMED,
    ),
    Example(
        "A.6",
        _at("内卡规 0.02 mm", "Internal 0.02 mm", "175"),
        _snap("internal", "0.02", "135", "175", "0.01"),
        "",
        "0.015",
        Text(
            "原文未给出输入量；取示值变动性 0.01 mm 时为 0.014 mm。",
            "The text prints no inputs. With a variability of 0.01 mm it is 0.014 mm.",
        ),
        right_u="0.014",
    ),
    Example("C", _at("厚度块", "Block", "10"), _thickness("10"), "0.635", "1.3"),
    Example(
        "C",
        _at("厚度块", "Block", "200"),
        _thickness("200"),
        "1.387",
        "2.8",
        Text(
            "原文先修约各分量（0.133 写成 0.140，0.577 写成 0.580）。",
            "The text rounds its components first: 0.140 for 0.133, and 0.580 for 0.577.",
        ),
        "1.386",
    ),
)

# EA-4/02, example S10: a vernier caliper. It gives u = 32 µm and a 95 % interval of ±59 µm.
CALIPER_BUDGET = Budget(
    tuple(rectangular(Text.same(f"±{half} μm"), half) for half in (0.8, 3.45, 25, 50))
)
CALIPER_U_UM, CALIPER_INTERVAL_UM = "32", "59"
