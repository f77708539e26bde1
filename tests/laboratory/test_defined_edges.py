"""Definitions that use standards, pages and versions in less usual ways."""

import datetime
import re
from decimal import Decimal

import pypdfium2
import pytest

from calibration.models import Recalled
from calibration.services import recalls
from calibration.typed.values import Typed, stored_as_typed
from certificates import seal
from instruments import services
from instruments.models import Instrument, Standard, StandardCertificate
from instruments.publishing import obstacles_here
from metrology import catalogue
from metrology.checked.worked_examples import faults_in_examples
from metrology.definitions import DefinitionError, compile_definition
from tests import voltmeter
from tests.forms.browser import Browser
from tests.laboratory.test_api import call  # noqa: F401
from tests.ptb import dcc_faults
from tests.support import published, refused, stored_pdf, words_of
from tests.voltmeter import V1, edited

pytestmark = pytest.mark.usefixtures("blank_pdfs")
KIND = re.search(r"kinds:\n.*\n", V1)[0]
SOURCE_ROW = re.search(r" +- \{input: δs.*\n", V1)[0]
RANGE, DISPLAY = "    range: 0 ~ upper\n", "    display:\n"
UNREAD = ("source.mpe", "2 mV", RANGE, f"{RANGE}    standards: [source]\n")
AS_SET = ("mpe: true,", "mpe: true, pieces: true,")
EXAMPLE = """examples:
  - name: x
    record: {instrument: {upper: 10, display: needle}, points: [{series: voltage, nominal: 5}]}
    expect: {points.0.series: voltage}
"""


def defined(*changes):
    return edited(V1[: V1.index("examples:")], *changes) + EXAMPLE


def in_units(text, of_points="mm", of_errors="μm"):
    return re.sub(r"\bV\b", of_points, re.sub(r"\bmV\b", of_errors, text))


def with_property(declared):
    return DISPLAY, f"    extra: {{name: 其他 | Extra, unit: V, {declared}}}\n{DISPLAY}"


def with_result(declared):
    return SOURCE_ROW, f"{SOURCE_ROW}      actual: {{name: 实际值 | Actual, {declared}}}\n"


def source(shop, serial, low=None, high=None, **stated):
    actor, today = shop.people["supervisor"], shop.cast.today
    values = {"name": "标准器", "serial": serial, "range_from": low, "range_to": high}
    made = services.standard_save(actor=actor, standard=Standard(kind="source"), values=values)
    stated |= {"issuer": "计量所", "number": serial, "grade": "A", "mpe": 2}
    stated |= {"calibrated_on": today, "valid_until": today + datetime.timedelta(300)}
    certificate = StandardCertificate(standard=made)
    services.standard_certificate_save(actor=actor, certificate=certificate, values=stated)
    return made


def filled(
    shop, standards, points=({"shown": "5.01"}, {"shown": "10.08"}), room="20", **properties
):
    record = shop.start(voltmeter.meter(shop, "1", **properties))
    document = stored_as_typed(record).document | {"environment": {"temperature_c": room}}
    for point, typed in zip(document["points"], points, strict=True):
        point |= typed
    return shop.save(record, Typed(document, standards=[each.pk for each in standards]))


def test_a_faulty_block_recalls_a_record_that_needs_blocks_and_lists_none(shop):
    changes = KIND, "", "{kind: source}", "{kind: gauge-blocks, grade: 3}", *UNREAD
    published(shop, in_units(defined(*changes)))
    blocks = shop.cast.standards["blocks"]
    record = shop.issue(filled(shop, [blocks]))
    recalls.recall_open(
        actor=shop.people["manager"],
        standard=blocks,
        noted_on=shop.cast.today,
        reason="跌落",
        block_mm=Decimal(10),
    )
    assert Recalled.objects.get().record == record


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (defined(*AS_SET), "Add `pieces: source`"),
        (
            in_units(defined("unit: V, correction_unit", "unit: K, correction_unit"), "℃", "mK"),
            "both be in ℃",
        ),
        (
            in_units(
                defined(
                    KIND,
                    "",
                    "{kind: source}",
                    "{kind: length-machine}",
                    "source.mpe",
                    "MAX(source.correction)",
                )
            ),
            "source.correction",
        ),
        (
            defined(
                "figures:\n", "page: [{points: voltage, columns: {nominal: , error: }}]\nfigures:\n"
            ),
            "must state the uncertainty",
        ),
        (defined("20 ℃ ± 5 ℃", "25 ℃ ~ 15 ℃"), "is above its upper end"),
        (
            defined(
                "IF(display",
                "1 mV\n          - {input: δr, source: 读数, normal: MAX(1 mV, 2 mV)}\n#",
            ),
            "takes quotes",
        ),
    ],
    ids=["a set with no pieces", "K for ℃", "a deviation", "no U", "a limit backwards", "a comma"],
)
def test_a_definition_that_would_mislead_is_refused(text, words):
    with pytest.raises(DefinitionError, match=words):
        compile_definition(text)


def test_listed_pieces_must_be_in_the_set_even_if_no_formula_reads_them(shop):
    published(shop, defined(*AS_SET, RANGE, f"{RANGE}    pieces: source\n"))
    held = source(shop, "W", points={"5": ["", ""]})
    points = {"shown": "5.01", "pieces": ["5"]}, {"shown": "10.08", "pieces": ["10"]}
    record = filled(shop, [held], points)
    with refused("no piece 10 V"):
        shop.submit(record)


def test_a_point_in_the_gap_between_two_standards_is_refused(shop):
    published(shop, defined(*UNREAD))
    record = filled(shop, [source(shop, "low", 0, 5), source(shop, "high", 100, 1000)])
    with refused("does not reach 10 V"):
        shop.submit(record)


@pytest.mark.real_pdfs
def test_the_certificate_prints_a_mean_a_note_a_choice_and_a_default_in_full(shop):
    changes = (
        *("conditions:", "below_a_thousand: [V]\nconditions:", "| Needle", "| Pt100"),
        *("unit: V, indication", "unit: V, count: 2, indication", "l: shown", "l: AVERAGE(shown)"),
        *with_property("default: 0.05"),
        *with_result("unit: V, value: MAX(shown), note: 仅供参考 | for information"),
    )
    published(shop, in_units(defined(*changes)))
    points = {"shown": ["5.012", "5.014"]}, {"shown": ["10.082", "10.084"]}
    words = words_of(stored_pdf(shop.issue(filled(shop, [source(shop, "S", 0, 100)], points))))
    for expected in ("10.0830", "†10.084", "†：实际值，仅供参考", "display:Pt100", "其他：0.05mm"):
        assert expected in words


@pytest.mark.real_pdfs
def test_a_certificate_with_no_standard_or_condition_claims_none(shop):
    changes = KIND, "", "standards:\n  source: {kind: source}\n", "", *UNREAD[:2]
    published(shop, defined(*changes, "± 5 ℃}", "± 5 ℃, required: false}"))
    pdf = stored_pdf(shop.issue(filled(shop, [], room="")))
    assert dcc_faults(seal.attachments(pdf)["dcc.xml"]) == [] and "istraceable" not in words_of(pdf)


@pytest.mark.real_pdfs
@pytest.mark.parametrize(
    ("upper", "shown", "error"),
    [("1e9", "1000000000.08", "80"), ("2e-9", "0.0000000021", "0")],
)
def test_very_large_and_very_small_points_reach_the_certificate(shop, upper, shown, error):
    published(shop, V1)
    points = {"shown": f"{Decimal(upper) / 2:f}"}, {"shown": shown}
    record = shop.issue(filled(shop, [source(shop, "S", 0, 10**9)], points, upper=upper))
    assert f"{Decimal(upper):f}{shown}{error}13" in words_of(stored_pdf(record))
    assert dcc_faults(seal.attachments(stored_pdf(record))["dcc.xml"]) == []


def test_correcting_a_printed_list_puts_the_certificate_on_a_recall(shop):
    published(shop, defined(*with_property("count: 1+, optional: true")))
    meter = shop.issue(filled(shop, [voltmeter.source(shop)], extra=["1", "10"])).instrument
    values = {"properties": meter.properties | {"extra": ["3", "30"]}}
    services.instrument_save(actor=shop.people["manager"], instrument=meter, values=values)
    assert list(Recalled.objects.get().differing.lines()) == ["Extra 1, 10 V → 3, 30 V"]


HISTORY = (
    RANGE,
    f"{RANGE}    whole_set: true\n",
    "tables:",
    "history: {result: actual, days: 900}\ntables:",
)
VERIFICATION = "instrument:\n", "verification: {kinds: {initial: 首次}}\ninstrument:\n"


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (with_property("default: 0"), ("default: 0", "default: 0.05"), "default can't change"),
        (
            (*HISTORY, *with_result("unit: V, value: shown")),
            ("Actual, unit: V", "Actual, unit: mV"),
            "history: Stored values are in V",
        ),
        (
            (),
            (
                "id: voltmeter\nv",
                "id: other\nv",
                "        unit: mV",
                "        unit: V",
                *VERIFICATION,
            ),
            "its errors in mV",
        ),
    ],
    ids=["a default", "the history's unit", "a series of the same type"],
)
def test_what_stored_values_depend_on_cannot_change(shop, first, second, words):
    published(shop, text := defined(*first))
    later = compile_definition(edited(text, "version: 1", "version: 2", *second))
    assert any(words in obstacle.text.en for obstacle in obstacles_here(later))


def test_a_second_calibration_of_a_type_leaves_the_first_ones_mpe_alone(shop, call):  # noqa: F811
    gauge = shop.instrument(
        "MC-50", mpe_mm={"indication": "0.03", "subdivision": "0.02", "old": "1"}
    )
    shipped = catalogue.newest()["flush-gauge"].definition
    published(shop, edited(shipped, "\nid: flush-gauge", "\nid: own", "subdivision", "fine"))
    for typed in ({"indication": "0.04"}, {"fine": "0.01"}):
        Browser("technician").open(f"/instruments/{gauge.pk}/mpe/").press("Save", typed)
        assert typed.items() | {("old", "1")} <= Instrument.objects.get().mpe_mm.items()
    record = {"format": 1, "procedure": "flush-gauge", "conformity": {"rule": "simple"}}
    made = call("POST", "/records", {"instrument": gauge.pk, "record": record}).json()
    assert made["record"]["conformity"]["mpe_mm"] == {"indication": "0.04", "subdivision": "0.02"}


def test_bands_out_of_order_give_no_limit_and_stop_the_submission(shop):
    published(shop, defined("      - [5, 50]\n", "      - [50, 50]\n      - [7, 80]\n"))
    record = filled(shop, [voltmeter.source(shop)])
    with refused("must rise, but 50 V is followed by 7 V"):
        shop.submit(record)


def test_what_is_plausible_may_depend_on_the_point(shop):
    published(shop, defined(RANGE, f"{RANGE}    plausible: 1 % * nominal\n"))
    record = filled(shop, [voltmeter.source(shop)], ({"shown": "5.08"}, {"shown": "10.08"}))
    assert [doubt.field for doubt in record.evaluation.doubts] == ["points.0.shown"]


def test_an_example_may_say_nominal_for_a_point_in_mm():
    assert list(faults_in_examples(compile_definition(in_units(V1)))) == []


@pytest.mark.real_pdfs
def test_a_cmc_bounds_a_relative_result_and_long_figures_stay_on_the_page(shop, visit):
    relative = 'unit: "%", model: shown / nominal - 1, budget: [{input: shown, source: 读数, normal: 1 mV}]'
    counted = "unit: V, indication", "unit: V, count: 5, indication", "model: shown +", "model: x +"
    let = "    results:\n", "    let: {x: AVERAGE(shown)}\n    results:\n"
    published(shop, defined(*counted, *let, *with_result(relative.replace("shown", "x"))))
    services.figures_set(
        actor=shop.people["manager"],
        procedure="voltmeter",
        effective_on=shop.cast.today,
        typed={"cmc": [{"from": "6", "to": "10", "cmc": "20"}]},
        basis="认可附表",
    )
    points = {"shown": ["5.0100000000001"] * 5}, {"shown": ["10.0800000000001"] * 5}
    record = filled(shop, [voltmeter.source(shop)], points)
    assert [(p["U"], p["actual_U"]) for p in record.result["points"]] == [
        ("13", "0.040"),
        ("20", "0.20"),
    ]
    raw = visit("technician").get(f"/records/{record.pk}/raw-record.pdf").content
    page = pypdfium2.PdfDocument(raw)[0]
    text = page.get_textpage()
    assert max(text.get_charbox(n)[2] for n in range(text.count_chars())) < page.get_width() - 40
