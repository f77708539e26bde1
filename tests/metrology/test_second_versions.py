"""Version 2 of each procedure is a definition. It gives what version 1 gives, but for three wrong passes."""

import json
import re
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

from metrology import RecordError, evaluate
from metrology.computed.evaluation import Evaluation
from metrology.typed import paths
from tests.metrology.seeded_records import PROCEDURES, seeded_record

RECORDS = 400
VERIFICATION = "brick-caliper-verification"


def wrong_pass(name, version):
    record = json.loads((Path(__file__).parent / "wrong_passes" / f"{name}.json").read_text())
    return record | {"procedure_version": version}


def test_the_worst_reading_is_judged_and_printed():
    old, new = (evaluate(wrong_pass("v-mean-hides-fail", version)) for version in (1, 2))
    assert (old["verdict"], old["points"][0]["error"]) == ("pass", "0.50")
    assert (new["verdict"], new["points"][0]["error"]) == ("fail", "0.60")
    assert str(Evaluation.of(wrong_pass("v-mean-hides-fail", 2)).results.points[0].mean) == "80.6"


def test_bunched_points_do_not_pass():
    assert evaluate(wrong_pass("v-bunched-points", 1))["verdict"] == "pass"
    assert Evaluation.of(wrong_pass("v-bunched-points", 2)).verdict is None
    with pytest.raises(RecordError, match="must reach near both ends"):
        evaluate(wrong_pass("v-bunched-points", 2))


def test_no_decision_rests_on_a_u_that_was_rounded_down():
    old, new = (evaluate(wrong_pass("f-rounded-down-U-passes", version)) for version in (1, 2))
    assert (old["statement"], new["statement"]) == ("pass", "undetermined")
    assert old["points"][3]["U"] == new["points"][3]["U"] == "0.01"
    point = Evaluation.of(wrong_pass("f-rounded-down-U-passes", 2)).results.points[3]
    assert point.unrounded_u == Decimal("0.012")


def test_a_soak_of_1_000_minutes_is_questioned_and_no_longer_read_as_one():
    record = wrong_pass("f-rounded-down-U-passes", 1)
    record["environment"]["soak_min"] = "1,000"
    assert Evaluation.of(record).document()["environment"]["soak_min"] == "1.000"
    with pytest.raises(RecordError, match="ambiguous"):
        evaluate(record | {"procedure_version": 2})


def said(problems):
    """The problems, with 48.0 as 48, since version 2's suggested points keep the zeros of the range."""
    # Only version 2 has words to offer in place of a number.
    offer = re.compile(r"除实测值外.*?。(?= )| Besides a measured value.*")
    texts = ((p, offer.sub("", f"{p.message.zh} {p.message.en}")) for p in problems)
    return [(p.field, re.sub(r"(\.\d*[1-9])0+\b|\.0+\b", r"\1", text), p.code) for p, text in texts]


def planned(plan):
    def fields(declared):
        return [
            (
                f.key,
                f.unit.symbol,
                f.min_count,
                f.min_count and f.max_count,
                f.usual and (f.usual.low, f.usual.high),
                f.scatter,
                f.indication,
            )
            for f in declared
            if not f.choices
        ]

    return {
        "room": [
            (c.limit and c.flag, c.requirement, c.required, c.required or c.required_to_submit)
            for c in plan.room
        ],
        "origin": plan.origin_mm,
        "items": [
            (i.name, i.required, i.needs, i.interval_min, fields(i.fields)) for i in plan.items
        ],
        "series": [
            (
                s.key,
                s.name,
                [f"{n.normalize():f}" for n in s.nominals],
                s.range,
                s.needs,
                s.tag,
                fields(s.fields),
            )
            for s in plan.series
        ],
    }


def outcome(evaluation):
    """Everything that a user sees of a record, by path."""
    found = {
        "result": evaluation.as_json(),
        "document": evaluation.document() | {"procedure_version": None},
        "plan": planned(evaluation.record.plan),
        "errors": said(evaluation.errors),
        "missing": said(evaluation.missing),
        "to submit": said(evaluation.missing_to_submit),
        "doubts": said(evaluation.doubts),
        "deviations": evaluation.deviations,
    }
    for stage, results in evaluation.stages.items():
        found[stage.name] = {
            "beyond": [name for name, _figure in results.beyond_limits],
            "points": {
                str(index): {
                    "rows": [
                        (c.source, c.distribution, f"{c.contribution:.8g}")
                        for c in point.budget.components
                        if c.contribution
                    ],
                    "printed": (str(point.mean), str(point.limit), point.cmc),
                }
                for index, point in results.points.items()
            },
        }
    return paths.flatten(found)


def judging_the_worst(first):
    """Version 1, given only the worst of each point's readings."""

    def measure(record, point):
        worst = max(point.readings.numbers("readings_mm"), key=lambda r: abs(r - point.nominal))
        error = worst - point.nominal
        return replace(first.measure(record, point), error=Fraction(error), reading=worst)

    return replace(first, measure=measure)


def mended(evaluation, second):
    """Returns version 1's evaluation with the three mendings that version 2 makes."""
    procedure, plan = (
        replace(evaluation.record.procedure, decides_unrounded=True),
        evaluation.record.plan,
    )
    if procedure.id == VERIFICATION:
        procedure = judging_the_worst(procedure)
        ends = {series.key: series.ends for series in second.record.plan.series}
        plan = replace(plan, series=tuple(replace(s, ends=ends[s.key]) for s in plan.series))
    series = {each.key: each for each in plan.series}

    def stage(record):
        points = tuple(replace(point, series=series[point.series.key]) for point in record.points)
        return replace(record, procedure=procedure, plan=plan, points=points)

    before = evaluation.before and stage(evaluation.before.record)
    return Evaluation(stage(evaluation.record), before, evaluation.errors)


def evaluated(record, version):
    try:
        return Evaluation.of(record | {"procedure_version": version})
    except RecordError as error:
        return said(error.problems)


@pytest.mark.parametrize("procedure", PROCEDURES)
def test_the_versions_agree_on_seeded_records(procedure):
    seen = Counter()
    for seed in range(RECORDS):
        record = seeded_record(procedure, seed)
        first, second = evaluated(record, 1), evaluated(record, 2)
        if isinstance(first, list):
            assert second == first, seed
            seen["unreadable"] += 1
            continue
        assert outcome(second) == outcome(mended(first, second)), seed
        # A mending only ever takes a pass away.
        assert second.verdict != "pass" or first.verdict == "pass", seed
        assert second.results.statement != "pass" or first.results.statement == "pass", seed
        seen["refused" if first.errors else "unfinished" if first.missing else "whole"] += 1
        seen["beyond a limit"] += bool(first.results.outside)
        seen["deviation"] += bool(first.deviations)
        seen["doubt"] += bool(first.doubts)
        seen["adjusted"] += bool(first.before)
        seen["decided"] += bool(first.verdict or first.results.statement)
    assert len(seen) == 9 and min(seen.values()) >= 1 and seen["whole"] > RECORDS / 4, seen
