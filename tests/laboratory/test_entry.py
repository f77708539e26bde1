import datetime
from decimal import Decimal

import pytest

from accounts.models import Laboratory
from calibration.models import Record
from calibration.services import entry, review
from calibration.typed.values import stored_as_typed
from harness.seed import form_of
from instruments import services as registers
from tests.support import (
    issued,
    measured,
    nothing_changes,
    refused,
    retyped,
    text_of,
)


def post(client, record, fields=None, **more):
    answer = client.post(
        f"/records/{record.pk}/entry/",
        form_of(record) | (fields or {}) | more,
        headers={"X-Requested-With": "fetch"},
    )
    return answer.json()


@pytest.mark.parametrize(
    ("model", "verification", "shown", "absent", "points"),
    [
        ("ZK-250", "", "main_zero_mm", "vernier_gap_mm", ["80", "161.5", "240", "-2.2"]),
        ("ZK-500", "initial", "vernier_gap_mm", "main_zero_mm", ["100", "200", "300", "400"]),
        ("MC-10", "", "mark_widths_mm", "drift_mm", ["-10", "-3.8", "3.4", "10"]),
        ("MC-50", "", "drift_mm", "mark_widths_mm", ["-50", "-21.8", "21.4", "50"]),
        ("NK-35", "", "force_n", "flatness_mm", ["20", "25", "30", "35"]),
        ("HD-13", "", "centre_um", "roughness_um", ["0.5", "1", "2", "5"]),
    ],
)
def test_the_form_shows_what_applies_with_its_points(
    shop, visit, model, verification, shown, absent, points
):
    record = shop.start(shop.instrument(model), verification)
    page = visit("technician").get(f"/records/{record.pk}/entry/").content.decode()
    assert f".{shown}" in page and f".{absent}" not in page
    assert [point["nominal_mm"] for point in record.data["points"][:4]] == points


def test_an_incomplete_draft_saves_and_shows_what_it_can_but_is_not_submitted(shop, people):
    record = retyped(
        shop, shop.start(shop.instrument("ZK-500")), {"points.1.readings_mm": ["２００。２５"]}
    )
    stored = Record.objects.get()
    assert [(p["error"], p["U"]) for p in stored.result["points"][:2]] == [
        (None, None),
        ("0.25", "0.15"),
    ]
    assert stored.data["points"][1]["readings_mm"] == ["200.25"]
    with refused("A reading is missing"):
        shop.submit(record)


@pytest.mark.parametrize(
    ("language", "words"), [("en", "“1.2.3” is not a number"), ("zh-hans", "“1.2.3”不是数字")]
)
def test_bad_input_is_named_in_the_users_language_and_all_else_is_still_there(
    shop, visit, language, words
):
    record, client = measured(shop), visit("technician")
    typed = form_of(record) | {
        "points.0.readings_mm.0": "1.2.3",
        "points.1.readings_mm.0": "２００,４",
        "remarks": "still here",
    }
    with nothing_changes():
        page = client.post(
            f"/records/{record.pk}/entry/", typed, headers={"Accept-Language": language}
        ).content.decode()
    assert (
        words in page
        and 'value="1.2.3"' in page
        and 'value="２００,４"' in page
        and "still here" in page
    )


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("place", "x" * 201),
        ("received_on", "yesterday"),
        ("date", "2026-13-01"),
        ("environment.soak_min", "-5"),
    ],
)
def test_any_bad_field_stops_the_save(shop, visit, field, value):
    record, client = measured(shop), visit("technician")
    with nothing_changes():
        answer = post(client, record, {field: value, "points.0.readings_mm.0": "100.3"})
    assert (answer["status"], answer["marks"]) == ("invalid", {field: "invalid"})


def test_a_slip_must_be_confirmed_and_the_confirmation_lapses_with_the_value(shop):
    record = retyped(shop, measured(shop), {"points.5.readings_mm.0": "2.2"})
    with refused("Is the sign of 2.2 right"):
        shop.submit(record)
    record = retyped(shop, record, confirmed=["points.5.readings_mm.0=2.2"])
    assert retyped(shop, record, {"points.5.readings_mm.0": "2.3"}).confirmed == []
    record = retyped(
        shop, record, {"points.5.readings_mm.0": "2.2"}, confirmed=["points.5.readings_mm.0=2.2"]
    )
    assert shop.submit(record).result["points"][5]["error"] == "4.40"


def test_points_are_added_and_removed_where_the_procedure_allows(shop, visit):
    record, client = measured(shop), visit("technician")
    with nothing_changes():
        added = post(client, record, action="add:main")
    assert added["focus"] == "points.5.nominal_mm"
    assert added["form"].count('value="remove:') == 1 and added["form"].count('readonly=""') == 11
    assert (
        'name="points.0.readings_mm.1"'
        in post(client, record, action="more:points.0.readings_mm")["form"]
    )
    flush = measured(shop, "MC-10")
    assert "points.3.series" not in post(client, flush, action="remove:points.0")["form"]


def test_a_snap_gauge_may_be_typed_from_its_zero(shop, visit):
    record, client = measured(shop, "NK-35"), visit("technician")
    from_dial = {f"points.{n}.readings_mm.0": str(5 * (n + 1)) + ".02" for n in range(4)}
    from_dial |= {f"readings.variability_mm.{n}": "10.00" for n in range(5)}
    assert post(client, record, from_dial, from_origin="on")["status"] == "saved"
    assert Record.objects.get().data["points"][0]["readings_mm"] == ["20.02"]
    assert 'value="5.02"' in client.get(f"/records/{record.pk}/entry/").content.decode()


def test_a_submitted_record_cannot_be_edited(shop, visit):
    record, client = shop.submit(measured(shop)), visit("technician")
    with refused("is now “Submitted”"):
        retyped(shop, record, {"points.0.readings_mm.0": "100.3"})
    with nothing_changes():
        assert post(client, record, {"points.0.readings_mm.0": "100.3"})["status"] == "closed"


def test_anothers_draft_is_taken_over_first_and_both_are_then_its_authors(shop, people):
    record = measured(shop)
    with refused("Take it over"):
        entry.record_save(
            actor=people["supervisor"],
            record=record,
            version=record.version,
            typed=stored_as_typed(record),
        )
    record = shop.submit(entry.record_take_over(actor=people["supervisor"], record=record))
    assert record.entered_by == sorted(people[name].pk for name in ("technician", "supervisor"))


def test_a_change_after_first_submission_needs_a_reason(shop, people, visit):
    record = review.record_return(
        actor=people["supervisor"], record=shop.submit(measured(shop)), reason="look again"
    )
    with refused("Give a reason"):
        retyped(shop, record, {"points.1.readings_mm.0": "200.4"})
    before = record.data["points"][1]["readings_mm"][0]
    retyped(shop, record, {"points.1.readings_mm.0": "200.45"}, reason="misread")
    history = text_of(visit("supervisor").get(f"/records/{record.pk}/history/"))
    assert (
        f"Reason: misread Indication error of the main scale · 200 mm · Reading {before} → 200.45"
        in history
    )


def test_a_deviation_needs_a_reason_and_stops_a_verification(shop):
    calibration = measured(shop, temperature="26")
    with refused("Say why the results stand despite: Temperature 26"):
        shop.submit(calibration)
    assert (
        shop.submit(
            retyped(shop, calibration, particulars={"deviation_reason": "cooling failed"})
        ).state
        == "submitted"
    )
    verification = measured(
        shop, verification="initial", temperature="31", deviation_reason="cooling failed"
    )
    with refused("can't be issued"):
        shop.submit(verification)


@pytest.mark.parametrize(
    ("changes", "particulars", "words"),
    [
        ({"date": "2199-01-01"}, {}, "in the future"),
        ({"readings.appearance": ""}, {}, "required"),
        ({}, {"place": ""}, "required"),
        ({}, {"rule": "simple"}, "customer's MPE"),
    ],
)
def test_what_else_stops_a_submission(shop, changes, particulars, words):
    record = retyped(shop, measured(shop), changes, particulars=particulars)
    with refused(words):
        shop.submit(record)


def test_next_like_this_one_carries_standards_and_conditions_but_no_reading(shop, people):
    first = measured(shop, place="on site")
    second = entry.record_create(
        actor=people["technician"],
        instrument=shop.instrument("ZK-500"),
        procedure=first.procedure,
        like=first,
    )
    assert (second.data["environment"], second.place, set(second.standards.all())) == (
        first.data["environment"],
        "on site",
        set(first.standards.all()),
    )
    assert second.data["readings"] == {} and all(
        set(point) == {"series", "nominal_mm"} for point in second.data["points"]
    )


def test_certified_lengths_come_from_the_set_and_follow_the_stack(shop):
    blocks = shop.cast.standards["blocks"].newest_certificate.points
    record = measured(shop, "HD-13")
    by_size = {point["nominal_mm"]: point for point in record.data["points"]}
    assert Decimal(by_size["10"]["block_mm"]) == 10 + Decimal(blocks["10"][0]) / 1000
    assert (
        Decimal(by_size["15"]["block_mm"])
        == 15 + (Decimal(blocks["10"][0]) + Decimal(blocks["5"][0])) / 1000
    )
    unstacked = retyped(shop, record, {"points.5.stack_mm": []})
    assert "block_mm" not in unstacked.data["points"][5]
    with refused("required"):
        shop.submit(unstacked)
    mistyped = retyped(shop, record, {"points.4.block_mm": "10.003"})
    with refused("The set's certificate gives"):
        shop.submit(mistyped)


def test_a_block_that_is_not_in_the_set_is_a_field_error(shop):
    record = measured(shop)
    with refused("no 99.9 mm block"):
        retyped(shop, record, {"points.0.stack_mm": ["99.9", "0.1"]})
    with refused("no 8 mm block, or too few"):
        retyped(
            shop,
            record,
            {"points.8.stack_mm": ["8", "1.2"], "points.8.second_stack_mm": ["8", "1.2"]},
        )


def test_the_page_says_when_the_sets_cannot_make_a_length(shop, visit):
    answer = post(
        visit("technician"),
        measured(shop, "MC-10"),
        {"points.2.nominal_mm": "3.401", "points.2.stack_mm": "", "points.3.stack_mm": ""},
        action="preview",
    )
    assert "can&#x27;t make this length" in answer["html"]["points.2:notes"]
    assert answer["placeholders"] == {"points.3.stack_mm": "10"}


def test_stability_comes_from_the_blocks_own_issued_results(shop):
    blocks = shop.instrument("HD-13")
    first = shop.issue(shop.measure(shop.start(blocks), days_ago=100, wear=0))
    shop.measure(shop.start(blocks), days_ago=50)
    issued(shop, "HD-13", days_ago=60)
    history = shop.measure(shop.start(blocks)).data["points"][0]["history"]
    assert history == [
        {"date": str(first.measured_on), "thickness_mm": first.result["points"][0]["thickness_mm"]}
    ]


def test_own_figures_are_dated_and_copied_so_that_old_records_stay(shop, people):
    old = issued(shop, days_ago=10)
    cmc = {"cmc": [{"from_mm": "45", "to_mm": "500", "cmc_um": "200"}]}
    since = shop.cast.today - datetime.timedelta(days=5)
    registers.figures_set(
        actor=people["manager"],
        procedure=old.procedure,
        effective_on=since,
        typed=cmc,
        basis="schedule",
    )
    earlier, later = measured(shop, days_ago=6), measured(shop, days_ago=5)
    assert [
        Record.objects.get(pk=r.pk).evaluation.as_json()["points"][0]["U"]
        for r in (old, earlier, later)
    ] == ["0.15", "0.15", "0.20"]
    assert later.data["laboratory"] == cmc


@pytest.mark.parametrize(
    ("row", "field"),
    [
        (("50", "200", "3"), "cmc.2.from_mm"),
        (("100", "200", "-3"), "cmc.2.cmc_um"),
        (("100", "", "3"), "cmc.2.to_mm"),
    ],
)
def test_a_bad_cmc_is_a_field_error(shop, visit, row, field):
    typed = {
        "effective_on": "2026-01-01",
        "basis": "schedule",
        "cmc.0.from_mm": "0",
        "cmc.0.to_mm": "100",
        "cmc.0.cmc_um": "2",
    }
    typed |= dict(zip(("cmc.2.from_mm", "cmc.2.to_mm", "cmc.2.cmc_um"), row, strict=True))
    client = visit("manager")
    with nothing_changes():
        assert list(
            client.post("/procedures/thickness-block/figures/", typed).context["form"].errors
        ) == [field]


def test_a_draft_follows_a_correction_of_its_instrument(shop, people, visit):
    record = measured(shop, "MC-10")
    properties = record.instrument.properties | {"kind": "digital", "division_mm": "0.01"}
    registers.instrument_save(
        actor=people["technician"], instrument=record.instrument, values={"properties": properties}
    )
    page = visit("technician").get(f"/records/{record.pk}/entry/").content.decode()
    assert (
        "readings.drift_mm.0" in page
        and 'value="subdivision"' in page
        and 'data-status="invalid"' in page
    )


def test_conditions_that_were_typed_anew_no_longer_carry_their_first_typist(shop, people):
    record = shop.measure(shop.start(shop.instrument("MC-10"), by="supervisor"))
    anew = {"temperature_c": "20.1", "humidity_pct": "50", "soak_min": "200"}
    typists = []
    for changes in ({"environment.temperature_c": "20.2"}, {"environment": anew}, {}):
        record = entry.record_create(
            actor=people["technician"],
            instrument=shop.instrument("MC-10"),
            procedure=record.procedure,
            like=record,
        )
        typists.append(people["supervisor"].pk in record.entered_by)
        record = retyped(shop, record, changes)
    assert typists == [True, True, False]


def test_whoever_typed_the_conditions_that_were_carried_over_does_not_sign(shop, people):
    first = shop.measure(shop.start(shop.instrument("MC-10"), by="supervisor2"), temperature="21.7")
    record = entry.record_create(
        actor=people["technician"],
        instrument=shop.instrument("MC-10"),
        procedure=first.procedure,
        like=first,
    )
    record = shop.submit(shop.measure(record, temperature="21.7"))
    with refused("own readings"):
        shop.check(record)
    assert review.why_not_signable(record, people["supervisor"], Laboratory.get()) == []
