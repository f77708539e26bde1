"""Each refusal of a definition gives its place and its cause."""

import re

import pytest

from metrology.checked.worked_examples import faults_in_examples
from metrology.definitions import compile_definition
from tests.metrology.small_definition import ERROR, GONE, RECORD, SERIES, faults, row, text, volts

EXTRA, ROW, X = f"{SERIES}.results.extra", f"{ERROR}.budget", f"{SERIES}.readings.x"
PROPERTY = "instrument.properties.spare"
KIND = {"kinds.source": {"name": "Source", "unit": "V"}}
BLOCKS = {
    "gauge_blocks": {"classes": ["grade-3"]},
    SERIES: {
        "name": "Main",
        "unit": "mm",
        "range": "0 ~ 9 mm",
        "stacks": "1",
        "readings": {"x": {"name": "x", "unit": "mm", "indication": "true"}},
        "results": {
            "error": {"name": "E", "unit": "mm", "model": "δ", "budget": [row("δ", normal="1 mm")]}
        },
    },
}
ZEROED = BLOCKS | {"gauge_blocks.zeroed_at": "1 mm", f"{X}.count": "1"}
THREE = {f"{ERROR}.model": "a + b + c", ROW: [row(name, normal="1 V") for name in "abc"]}


def item(readings, **keys):
    return {"items": [{"name": "Item", "readings": readings, **keys}]}


def example(expect, **record):
    return {
        "name": "Example",
        "record": {k: v for k, v in RECORD.items() if k != "format"} | record,
        "expect": expect,
    }


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        ({"language": "2"}, "language", "language 1 only"),
        ({"id": "Meter"}, "id", "small letters"),
        ({"version": "0"}, "version", "from 1 to 9999"),
        ({"name": GONE}, "name", "missing"),
        ({"series": GONE}, "series", "missing"),
        ({"name": "x" * 601}, "name", "600 characters"),
        (
            {"verification.without_certificate": "x"},
            "verification.without_certificate",
            "not one of",
        ),
        ({f"{ERROR}.limits": "± 1 V"}, ERROR, "Is it “limit”"),
        ({f"{ERROR}.limit": ""}, f"{ERROR}.limit", "no value"),
        ({f"{ERROR}.limit": []}, f"{ERROR}.limit", "no value"),
        ({"conditions.t.limit": ""}, "conditions.t.limit", "no value"),
        ({f"{ROW}.0.dof": ""}, f"{ROW}.1.dof", "no value"),
        ({EXTRA: {"like": "error", "round": ""}}, f"{EXTRA}.round", "no value"),
        ({EXTRA: {"like": "later"}}, f"{EXTRA}.like", "not one of"),
        ({f"{ERROR}.limit": "0.5 V"}, f"{ERROR}.limit", "Write a limit as"),
        ({f"{ERROR}.limit": "± 0.5 g"}, f"{ERROR}.limit", "character .* g"),
        ({f"{ERROR}.limit": "± 0.5"}, f"{ERROR}.limit", "character"),
        (
            {EXTRA: volts("error / top", unit="%", limit="± 0.5")},
            f"{EXTRA}.limit",
            "Write the unit, %",
        ),
        ({EXTRA: volts("1″", unit="″", limit="≤ 5")}, f"{EXTRA}.limit", "Write the unit"),
        ({EXTRA: volts("1 V", limit_when="TRUE")}, f"{EXTRA}.limit_when", "without `limit`"),
        ({EXTRA: volts("1 V", warning="High")}, f"{EXTRA}.warning", "without `limit`"),
        ({EXTRA: volts("1 V", limit="≤ 0", listed="never")}, f"{EXTRA}.listed", "must be listed"),
        ({EXTRA: volts("x")}, f"{EXTRA}.value", "list"),
        ({EXTRA: volts("1 V", model="1 V")}, EXTRA, "exactly one of"),
        ({EXTRA: volts("extra")}, EXTRA, "depends on itself"),
        ({EXTRA: volts('__import__("os")')}, f"{EXTRA}.value", "__import__"),
        ({f"{ERROR}.when": "TRUE"}, ERROR, "needs a result named error"),
        ({f"{SERIES}.results.error_U": volts("1 V")}, f"{SERIES}.results.error_U", "another use"),
        ({f"{SERIES}.results.U": volts("1 V")}, f"{SERIES}.results.U", "another use"),
        (
            {f"{SERIES}.results.a_provisional": volts("1 V")},
            f"{SERIES}.results.a_provisional",
            "another use",
        ),
        (
            item({"z": {"unit": "V"}}, results={"a": volts("z"), "a_U": volts("z")}),
            "items.1.results.a_U",
            "another use",
        ),
        (item({"z": {"unit": "V"}, "z.a": {"unit": "V"}}), "items.1.readings.z.a", "another use"),
        (item({"looks": {"judged": "true"}}), "items.1.readings.looks", "would fail nothing"),
        (item({"z": {"unit": "V", "count": "51"}}), "items.1.readings.z.count", "at most 50"),
        ({f"{SERIES}.let.top": "1 V"}, f"{SERIES}.let.top", "is taken"),
        ({"let.t": "1 V"}, "let.t", "is taken"),
        ({"let.2a": "1 V"}, "let.2a", "can't be a name"),
        ({"let": {"μ": "1", "\u00b5": "2"}}, "let", "given twice"),
        ({f"{SERIES}.when": "t > 0"}, f"{SERIES}.when", "before “t” is known"),
        ({f"{SERIES}.prescribed": "true"}, f"{SERIES}.prescribed", "without `points`"),
        ({f"{SERIES}.ends": "≥ 9 V"}, f"{SERIES}.ends", "two ends"),
        (
            {f"{SERIES}.range": "≥ 0", f"{SERIES}.spread_evenly": "true"},
            f"{SERIES}.range",
            "two ends",
        ),
        ({f"{ROW}.1": row("ε", normal="1 V")}, f"{ROW}.2.input", "does not read"),
        ({f"{ROW}.1": row("x", normal="1 V")}, f"{ROW}.2.input", "single number"),
        ({f"{ROW}.1": row("δ", normal="1 g")}, f"{ROW}.2", "different dimensions"),
        ({f"{ROW}.1": row("δ", arcsine="1 V", divisor="2")}, f"{ROW}.2.divisor", "Only a normal"),
        ({f"{ROW}.0.larger": "true"}, f"{ROW}.1.larger", "no other row"),
        ({f"{ERROR}.model": "MROUND(δ, 1 V)"}, f"{ERROR}.model", "goes through MROUND"),
        (
            {
                f"{SERIES}.let.y": "2 * nominal",
                f"{ERROR}.model": "y + nominal",
                ROW: [row("y", normal="1 V"), row("nominal", normal="1 V")],
            },
            f"{ROW}.1.input",
            "would be lost",
        ),
        (
            {
                EXTRA: volts("2 * nominal"),
                f"{ERROR}.model": "extra + nominal",
                f"{ROW}.0.input": "nominal",
            },
            f"{ERROR}.model",
            "depends on the input",
        ),
        ({f"{ERROR}.k": "0.5"}, f"{ERROR}.k", "from 1 to 10"),
        ({f"{ERROR}.p": "0.95"}, f"{ERROR}.p", "from 50 %"),
        (
            THREE | {f"{ERROR}.correlations": [["a", "b", "2"]]},
            f"{ERROR}.correlations.1",
            "from −1 to 1",
        ),
        (
            THREE | {f"{ERROR}.correlations": [[*pair, "-1"] for pair in ("ab", "bc", "ac")]},
            f"{ERROR}.correlations",
            "correlation",
        ),
        (
            {f"{PROPERTY}.default": "-1", f"{PROPERTY}.positive": "true"},
            f"{PROPERTY}.default",
            "greater than 0",
        ),
        (
            {f"{PROPERTY}.default": "1", f"{PROPERTY}.count": "2"},
            f"{PROPERTY}.default",
            "no default",
        ),
        ({f"{PROPERTY}.unit": "furlong"}, f"{PROPERTY}.unit", "furlong"),
        (
            {
                PROPERTY: {
                    "name": "Kind",
                    "choices": {"a": "A", "b": {"name": "B", "formerly": "a"}},
                }
            },
            f"{PROPERTY}.choices.b.formerly",
            "still be one of",
        ),
        (
            {"tables.a": {"columns": {"b": "V"}, "rows": [["1", "2"]]}},
            "tables.a.rows.1",
            "1 values",
        ),
        (KIND | {"standards.ref": {"kind": "source"}}, "standards.ref", "No item or series uses"),
        (
            KIND | {"standards.ref": {"kind": "source", "mpe": "1 V"}},
            "standards.ref.mpe",
            "states no mpe",
        ),
        (
            KIND
            | {
                "standards.ref": {"kind": "source"},
                "overall": [{"name": "All", "results": {"a": volts("MAX(ref.U)")}}],
            },
            "standards.ref",
            "No item or series uses",
        ),
        ({"history": {"result": "error", "days": "9"}}, "history", "whole_set"),
        ({"gauge_blocks.classes": ["grade-3"]}, "gauge_blocks", "must have `stacks`"),
        ({f"{SERIES}.stacks": "1"}, f"{SERIES}.stacks", "must be in mm"),
        (BLOCKS | {"gauge_blocks.zeroed_at": "1 mm"}, X, "have a count"),
        (
            ZEROED | item({"z": {"unit": "μm", "count": "2", "indication": "true"}}),
            "items.1.readings.z",
            "be in mm",
        ),
        (
            ZEROED | item({"zero_block_mm": {"unit": "μm"}}),
            "items.1.readings.zero_block_mm",
            "single length",
        ),
        (BLOCKS | item({"zero_stack_mm": {}}), "items.1.readings.zero_stack_mm", "zeroed_at"),
        (
            BLOCKS | item({"zero_block_mm": {"unit": "mm"}}),
            "items.1.readings.zero_block_mm",
            "zeroed_at",
        ),
        (
            BLOCKS | {"let.size": "1 mm", f"{ROW}.0.length": "nominal"},
            f"{ROW}.1.length",
            "is taken",
        ),
        (
            {"examples": [example({"points.²": "1"})]},
            "examples.1.expect.points.²",
            "must be a path",
        ),
    ],
)
def test_a_fault_has_its_path_and_cause(changes, path, words):
    [fault] = faults(text(changes))
    assert fault.path == path
    assert re.search(words, fault.message.en), fault.message.en


def test_each_fault_is_reported_once_at_its_own_line():
    written = text(
        {"id": "A", "let": {"a": "1 +", "b": "a", "c": "1 V + 1 g"}, f"{ERROR}.limit": "± nothing"}
    )
    lines = [written.splitlines()[fault.line - 1].strip() for fault in faults(written)]
    assert lines == ["id: A", "limit: ± nothing", "a: 1 +", "c: 1 V + 1 g"]


@pytest.mark.parametrize(
    ("written", "line", "words"),
    [
        ("", 1, "empty"),
        ("- a", 1, "key: value"),
        ("a: 1\nb: %", 2, "not valid YAML"),
        ("a: 1\n\tb: 2", 2, "not valid YAML"),
        ("a: 1\na: 2", 2, "given twice"),
        ("a: 1\nb: &x [1]", 2, "anchors"),
        ("a: 1\nb: !!python/name:os.getcwd", 2, "tags"),
        ("a: 1\n---\nb: 2", 3, "further documents"),
        ("a: 1\n[b]: 2", 2, "must be a name"),
        ("a: 1\nb: \x00", 2, "U\\+0000"),
        ('a: 1\nb: "\\e"', 2, "U\\+001B"),
        pytest.param("a: 1\nb: " + "[" * 12 + "]" * 12, 2, "12 levels", id="deep"),
        pytest.param("a: 1\nb: [" + "1," * 20_000 + "]", 2, "20,000 values", id="many"),
        pytest.param("#" + "汉" * 70_000, 1, "200 kB", id="large"),
    ],
)
def test_a_file_that_is_not_plain_yaml_or_is_too_large(written, line, words):
    [fault] = faults(written)
    assert fault.line == line and re.search(words, fault.message.en)


def chain(length, pattern="{} + 1"):
    return {f"a{n}": pattern.format(f"a{n + 1}") for n in range(length)} | {f"a{length}": "1"}


def copies(count, of):
    return {f"r{n}": {"like": of} for n in range(count)}


PAST_A_LIMIT = {
    "12 names": {"let": chain(150)},
    "60,000 characters": {"let": {f"a{n}": "1" + " + 1" * 400 for n in range(60)}},
    "counting each use": {
        f"{SERIES}.let": chain(9, "{0} + {0}") | {"a9": "nominal / 1 V"},
        f"{ERROR}.model": "a0 * 1 V",
        f"{ROW}.0.input": "nominal",
        **{f"{SERIES}.results.{key}": value for key, value in copies(59, "error").items()},
    },
    "300 readings": {
        **{f"{SERIES}.readings.{key}": value for key, value in copies(59, "x").items()},
        **{f"series.{key}": value for key, value in copies(19, "main").items()},
    },
    "at most 20": {f"series.{key}": value for key, value in copies(20, "main").items()},
    "at most 40": {ROW: [row("δ", normal="1 V")] * 41},
    "at most 500": {"tables.a": {"columns": {"b": "V"}, "rows": [["1"]] * 501}},
    "at most 30": {"examples": [example({"verdict": "pass"})] * 31},
    "at most 200": {"examples": [example({f"a{n}": "1" for n in range(201)})]},
}


@pytest.mark.parametrize("words", PAST_A_LIMIT)
def test_a_definition_past_a_limit_is_refused_where_it_passes_it(words):
    fault = faults(text(PAST_A_LIMIT[words]))[0]
    assert words in fault.message.en and fault.line > 1


def test_the_check_ends_at_fifty_faults():
    assert len(faults(text({"let": {f"a{n}": "nothing" for n in range(200)}}))) == 50


def test_deep_formulas_that_rest_on_one_another_compile():
    deep = chain(11, "(" * 39 + "{}" + ")" * 39)
    assert compile_definition(text({"let": deep})).id == "meter"


def example_faults(changes):
    return [fault.message.en for fault in faults_in_examples(compile_definition(text(changes)))]


def test_an_example_that_differs_or_is_mistyped_is_a_fault():
    assert (
        example_faults({"examples": [example({"points.0.error": "0.100", "verdict": "pass"})]})
        == []
    )
    assert example_faults(
        {"examples": [example({"points.0.U": "0.06"}), example({"verdict": "none"}, date="x")]}
    ) == [
        "points.0.U should be 0.06, but is 0.060.",
        "its record, at date: “x” is not a date. Write it like 2026-03-14.",
    ]


def test_the_examples_share_one_limit_on_work():
    heavy = {EXTRA: volts("SUM(SEQUENCE(1000)" + " + SEQUENCE(1000)" * 20 + ") * 1 V")}
    assert example_faults(heavy | {"examples": [example({"verdict": "pass"})]}) == []
    [fault] = example_faults(heavy | {"examples": [example({"verdict": "pass"})] * 30})
    assert "too much calculation" in fault
