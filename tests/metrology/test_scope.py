"""Which points the rows of a CMC cover, and CMCs that are formulas."""

from decimal import Decimal

import pytest

from metrology import RecordError, evaluate
from metrology.cmc_formula import read_formula
from metrology.computed.evaluation import Evaluation
from metrology.numbers import unit_of
from metrology.problems import Unreadable
from tests import voltmeter
from tests.support import case

# A second quantity, whose points have a sign and whose error is relative.
TWO_QUANTITIES = voltmeter.edited(
    voltmeter.V1,
    "\nexamples:",
    """  current:
    name: 电流 | Current
    unit: A
    range: -10 A ~ 10 A
    points: "[-2 A, 2 A]"
    readings:
      drawn: {name: 示值 | Indication, unit: A, indication: true}
    results:
      error:
        name: 相对误差 | Relative error
        unit: "%"
        model: (drawn + δi - nominal) / nominal
        budget:
          - {input: δi, source: 读数 | Reading, normal: 1 mA}

examples:""",
)


def brick(*rows):
    keys = ("from_mm", "to_mm", "cmc_um", "series")
    cmc = [dict(zip(keys, row, strict=False)) for row in rows]
    return case("brick-calibration", {"laboratory": {"cmc": cmc}})


def meter(*rows):
    keys = ("from", "to", "cmc", "series")
    points = [{"series": "voltage", "nominal": v, "shown": v} for v in ("5", "10")]
    points += [{"series": "current", "nominal": a, "drawn": a} for a in ("-2", "2")]
    return {
        "format": 1,
        "procedure": "voltmeter",
        "definition": TWO_QUANTITIES,
        "instrument": {"upper": "10", "display": "digital"},
        "standards": {"source": {"mpe": "2"}},
        "points": points,
        "laboratory": {"cmc": [dict(zip(keys, row, strict=False)) for row in rows]},
    }


def results(record):
    evaluation = Evaluation.of(record)
    assert not evaluation.errors
    return {each.point.name: each for each in evaluation.results.points.values()}


def beyond(record):
    return [name for name, each in results(record).items() if each.beyond_scope]


def refusals(record):
    with pytest.raises(RecordError) as caught:
        evaluate(record)
    return {error["field"]: error["message"] for error in caught.value.errors}


def test_points_outside_every_row_are_beyond_the_scope():
    assert beyond(brick()) == []
    assert beyond(brick(("0", "375", "1"))) == ["490 mm"]
    # Lengths of blocks count without their sign.
    assert beyond(brick(("5", "500", "1"))) == ["-2.2 mm"]


def test_the_scope_is_no_part_of_the_stored_result():
    assert evaluate(brick(("0", "250", "1"))) == evaluate(brick())


def test_a_row_that_names_a_series_covers_no_other_and_goes_first():
    assert len(beyond(brick(("0", "500", "1", "main")))) == 6
    found = results(brick(("0", "500", "400"), ("0", "30", "50", "bend")))
    assert (found["100 mm"].expanded, found["9.2 mm"].expanded) == (Decimal("0.4"), Decimal("0.05"))


def test_a_second_quantity_is_outside_until_a_row_names_it():
    assert beyond(meter(("0", "10", "1"))) == ["-2 A", "2 A"]
    record = meter(("0", "10", "1"), ("0", "5", "0.5", "current"))
    assert beyond(record) == ["-2 A"]
    assert results(record)["2 A"].expanded == Decimal("0.5")


def test_as_found_points_are_judged_too():
    record = brick(("0", "375", "1"))
    record["before_adjustment"] = {"points": record["points"]}
    before = Evaluation.of(record).before.points.values()
    assert [each.point.name for each in before if each.beyond_scope] == ["490 mm"]


def test_u_is_never_below_a_formula_and_the_record_carries_it():
    record = brick(("0", "500", "100 µm + 3e-4 * L", "main"))
    found = results(record)
    assert [str(found[name].expanded) for name in ("100 mm", "200 mm", "490 mm")] == [
        *("0.15", "0.16", "0.25")
    ]
    written = Evaluation.of(record).document()
    assert written["laboratory"] == record["laboratory"]
    assert evaluate(written) == evaluate(record)


@pytest.mark.parametrize(
    ("text", "units", "point", "value"),
    [
        ("0.5 µm + 5e-6 * L", "mm μm", "100", "1"),
        ("Q[3 μm, 4e-5·L]", "mm μm", "100", "5"),
        ("Ｑ【3 μm，4e-5*L】", "mm μm", "100", "5"),
        ("0.2 mm", "mm μm", "7", "200"),
        ("0.1 %", "V mV", "-8", "8"),
        ("0.1 % * L + 2 mV", "V mV", "8", "10"),
        ("IF(x < 0 ℃, 0.08 ℃, 0.05 ℃)", "℃ ℃", "-20", "0.08"),
        ("2′ + 1e-4 * L", "° ′", "100", "2.6"),
        ("0.1 %", "° ′", "100", "6"),
        ("0.1 N + 0.3 % * L", "N %", "100", "0.4"),
        ("0.5 % + 0.01 * L", "% %", "50", "1"),
        ("1 μm / 3", "mm μm", "1", "0.3334"),
    ],
)
def test_formulas(text, units, point, value):
    formula = read_formula(text, *map(unit_of, units.split()), None)
    assert formula.at(Decimal(point)) == Decimal(value)


@pytest.mark.parametrize(
    ("text", "units"), [("1e-4 * L + 2", "° ′"), ("Q[0.5, 0.01 * L]", "% %"), ("(1 + 2)", "° ′")]
)
def test_a_bare_number_does_not_pass_for_radians_or_a_ratio(text, units):
    with pytest.raises(Unreadable, match="has no unit"):
        read_formula(text, *map(unit_of, units.split()), None)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0.5 + 5e-6 * L", "has no unit"),
        ("2 N", "must be a quantity in μm"),
        ("1 μm + 5e-6 * D", "“D” is not a known name"),
        ("1 μm +", "unfinished"),
        ("L > 1 mm", "must be a number"),
        ("5e-6 * L", "gives 0 μm at 0 mm"),
        ("1 μm - 1e-5 * L", "gives -4 μm at 500 mm"),
        ("ABS(L - 250 mm) * 1e-5", "gives 0 μm at 250 mm"),
        ("1 μm * 1 mm / L", "no result at 0 mm"),
        ("1 μm + " * 40 + "1 μm", "at most 200"),
        ("-5", "greater than 0"),
    ],
)
def test_a_bad_formula_is_refused_at_its_row(text, words):
    found = refusals(brick(("600", "700", "1"), ("0", "500", text)))
    assert list(found) == ["laboratory.cmc.1.cmc_um"]
    assert words in found["laboratory.cmc.1.cmc_um"]


def test_a_formula_that_fails_only_at_a_measured_point_is_an_error_there():
    found = refusals(brick(("0", "500", "ABS(L - 291.5 mm) * 1e-5")))
    assert "gives 0 μm at 291.5 mm" in found["points.2"]


def test_rows_of_one_series_must_not_overlap_and_their_series_must_exist():
    rows = ("0", "10", "1", "voltage"), ("5", "20", "1", "voltage"), ("0", "1", "1", "power")
    found = refusals(meter(*rows))
    assert "overlaps" in found["laboratory.cmc.1.from"]
    assert "voltage, current" in found["laboratory.cmc.2.series"]
