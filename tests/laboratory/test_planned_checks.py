"""Planned checks, from the plan to the recall and the printed record."""

import pytest
from django.db import DatabaseError, transaction

from accounts.models import Notice
from calibration.services import recalls
from core import storage
from core.dates import add_months
from core.files.uploads import Upload
from gaugebook import backups
from gaugebook.demo import planned_checks
from instruments.models import Check, Outage, Standard
from instruments.services import last_good_day, standard_restore, standard_take_out
from monitoring import services, tasks
from monitoring.chart import chart_of
from monitoring.due import coming_due, schedule
from monitoring.models import Plan, Result
from tests.forms import samples
from tests.forms.browser import Browser
from tests.planned_checks import BAD, GOOD, assembled, entered, planned
from tests.support import issued, nothing_changes, pages_of, refused, words_of

pytestmark = pytest.mark.usefixtures("blank_pdfs")


def entry_page(plan):
    return Browser("technician").open(plan.get_absolute_url()).follow("Enter a result")


def calculated(plan, readings=GOOD, **more):
    return entry_page(plan).press(
        "Calculate the result", conditions="20 ℃", readings=readings, **more
    )


def voided(shop, result, **more):
    return services.result_void(
        actor=shop.people["supervisor"], result=result, reason="Slip", **more
    )


def changed(shop, plan, **values):
    return services.plan_save(actor=shop.people["manager"], plan=plan, values=values, reason="Why")


def test_a_bad_formula_unit_or_figure_is_named_at_its_field(shop):
    plan = planned(shop)
    page = Browser("manager").open(plan.get_absolute_url()).follow("Change the plan")
    for field, typed, said in [
        ("unit", {"unit": "毫米"}, "mm"),
        ("result_unit", {"result_unit": "zz"}, "zz"),
        ("result_unit", {"result_unit": "", "formula": "SUMSQ(x)"}, "Enter the unit"),
        ("formula", {"formula": "AVERAGE(x) - 1 g"}, "units don't agree"),
        ("formula", {"formula": "AVERAGE(z)"}, "Character 9"),
        ("formula", {"formula": "x - x_ref"}, "it is a list"),
        ("formula", {"formula": "x_ref"}, "must use the readings"),
        ("criterion", {"criterion": "ABS(y) <= 0.5"}, "units don't agree"),
        ("criterion", {"criterion": "y"}, "a condition"),
        ("criterion", {"criterion": "limit > 0"}, "must use the result"),
        ("limit", {"criterion": "y < 1 μm"}, "does not use this limit"),
        ("limit", {"limit": "0.5 mm"}, "not a number in μm"),
        ("limit", {"limit": "-1"}, "above zero"),
        ("reference", {"reference": ""}, "give its value"),
        ("count", {"formula": "STDEV(x)", "count": 1}, "so few readings"),
        ("count", {"count": 101}, "100"),
        ("interval_months", {"interval_months": 0}, "1"),
    ]:
        with nothing_changes():
            answers = [
                page.press(button, typed, reason="Why") for button in ("Save", "Check the formulas")
            ]
        for answer in answers:
            errors = answer.html.xpath(
                f"//*[@id='div_id_{field}']//*[contains(@class, 'invalid-feedback')]//strong"
            )
            assert len(errors) == 1 and said in errors[0].text_content(), (typed, answer.text)
            assert all(answer.value(name) in (str(text), None) for name, text in typed.items())


def test_a_blank_form_can_be_checked(shop):
    page = (
        Browser("manager")
        .open(shop.cast.standards["plate"].get_absolute_url())
        .follow("Add a plan")
    )
    assert "units agree" not in page.press("Check the formulas").text
    assert (
        "units agree"
        in page.press("en")
        .press(
            "Check the formulas",
            unit="g",
            reference="1",
            uncertainty="1",
            reference_uncertainty="1",
        )
        .text
    )


def test_a_failure_is_seen_first_and_recalls_back_to_the_last_pass(shop):
    plan = planned(shop, "blocks")
    issued(shop, days_ago=40)
    entered(shop, plan, days_ago=30)
    doubted = issued(shop, days_ago=20)
    page = entry_page(plan)
    with nothing_changes():
        page = page.press("Calculate the result", conditions="20 ℃", readings=BAD)
    assert "y = 1.10 μm" in page.text and "Saving opens a recall" in page.text
    assert page.press("Save, and start the recall").follow("Open the recall").status == 200
    recall = Outage.objects.get()
    assert recall.since == shop.ago(30)
    assert [item.record for item in recall.recalled.all()] == [doubted]
    assert Standard.objects.get(pk=plan.standard_id).status == "faulty"
    entered(shop, plan)
    standard_restore(actor=shop.people["manager"], standard=plan.standard, reason="Cleaned")


def test_a_failure_may_recall_one_block(shop):
    calculated(planned(shop, "blocks"), BAD).press("save", block_mm="10")
    assert Outage.objects.get().block_mm == 10


def test_only_the_result_that_was_seen_is_saved(shop):
    plan = planned(shop)
    page = calculated(plan)
    with nothing_changes():
        again = page.press("save", readings=BAD, attachment=samples.picture())
    assert "Nothing is saved yet" in again.text and "Choose the file again" in again.text
    changed(shop, plan, limit="0.05")
    with nothing_changes():
        again = page.press("save")
        assert "Nothing is saved yet" in again.text and "Failed" in again.text
        assert "damaged" in again.press("save", attachment=b"<script>").text
    again.press("save")
    assert Result.objects.get().verdict == "failed"


def test_a_second_click_saves_nothing_more(shop):
    page = calculated(planned(shop), BAD)
    first = page.press("save")
    with nothing_changes():
        assert page.press("save").url == first.url
        assert "saved already" in page.press("save", notes="More").text


def test_only_a_pass_that_tests_the_value_is_a_good_check(shop):
    comparator = shop.cast.standards["comparator"]
    calibrated = last_good_day(comparator, shop.cast.today)
    entered(shop, planned(shop, kind="repeatability"), days_ago=9)
    entered(shop, planned(shop, usual="deviation"), days_ago=8)
    stability = planned(shop, usual="range", kind="stability")
    assert entered(shop, stability, days_ago=7).verdict == "baseline"
    assert last_good_day(comparator, shop.cast.today) == calibrated
    entered(shop, stability, days_ago=6)
    assert last_good_day(comparator, shop.cast.today) == shop.ago(6)


def test_a_measurement_standard_recalls_all_by_default_and_vouches_only_as_ticked(shop):
    plan = planned(shop, assembled(shop, "blocks", "plate"))
    blocks, plate = (shop.cast.standards[name] for name in ("blocks", "plate"))
    calculated(plan, checked_on=shop.ago(9)).press("save")
    calculated(plan, checked_on=shop.ago(5)).press("save", equipment=[blocks.pk])
    assert Check.objects.get().standard == blocks
    page = calculated(plan, BAD)
    with nothing_changes():
        assert "Tick at least one" in page.press("save", equipment=False).text
    page.press("save")
    since = {outage.standard: outage.since for outage in Outage.objects.all()}
    assert since == {blocks: shop.ago(5), plate: plate.newest_certificate.calibrated_on}


def test_dates(shop):
    plain, comparing = planned(shop), planned(shop, usual="change")
    for plan in (plain, comparing):
        entered(shop, plan, days_ago=10)
    entered(shop, plain, days_ago=20)
    with refused("can't be dated before QC-00002"):
        entered(shop, comparing, days_ago=20)
    with refused("in the future"):
        entered(shop, plain, days_ago=-1)
    assert schedule(Plan.objects.all(), shop.cast.today)[0].day == add_months(shop.ago(10), 3)


def test_a_failed_or_voided_result_is_no_measure_for_the_next(shop):
    plan = planned(shop, usual="change")
    first = entered(shop, plan, days_ago=9)
    voided(shop, entered(shop, plan, "10.0004 10.0004 10.0004", days_ago=8))
    entered(shop, plan, BAD, days_ago=7)
    last = entered(shop, plan, BAD, days_ago=6)
    assert (last.value, last.verdict) == ("1.00", "failed")
    voided(shop, first)
    assert "Voided since" in Browser("technician").open(last.get_absolute_url()).text


def test_a_retired_standard_and_an_ended_plan_take_no_more(shop):
    plan, ended, manager = planned(shop), planned(shop, "plate"), shop.people["manager"]
    standard_take_out(
        actor=manager, standard=plan.standard, status="retired", since=shop.ago(5), reason="Old"
    )
    services.plan_end(actor=manager, plan=ended, reason="Enough")
    with refused("was retired"):
        entered(shop, plan)
    with refused("is retired"):
        planned(shop)
    with refused("ended on"):
        entered(shop, ended)
    with refused("ended on"):
        changed(shop, ended, limit="1")
    entered(shop, plan, days_ago=6)
    assert coming_due(add_months(shop.cast.today, 12)) == []
    assert "Retired" in Browser("technician").open("/planned-checks/").text


def test_changing_a_plan_leaves_its_results(shop):
    plan = planned(shop)
    result = entered(shop, plan)
    changed(shop, plan, limit="0.01", criterion="y < limit", check_standard="Another")
    text = Browser("technician").open(result.get_absolute_url()).text
    assert "-0.50 μm ～ 0.50 μm" in text and "Passed" in text and "Another" not in text
    with refused("End it, and start another"):
        changed(shop, plan, unit="m")
    for row, values in (
        (Result, {"verdict": "failed"}),
        (Check, {"passed": False, "voided": True}),
    ):
        with pytest.raises(DatabaseError), transaction.atomic():
            row.objects.update(**values)


def test_who_may(shop):
    plan, technician = planned(shop), shop.people["technician"]
    result = entered(shop, plan)
    with refused("role"):
        services.plan_save(actor=technician, plan=plan, values={"limit": "9"}, reason="Why")
    with refused("role"):
        services.plan_end(actor=technician, plan=plan, reason="Why")
    with refused("role"):
        services.result_void(actor=technician, result=result, reason="Why")
    with refused("role"):
        entered(shop, plan, BAD, actor=shop.people["customer"])


def test_voiding_a_failure_leaves_its_recall_open(shop):
    record = issued(shop, days_ago=5)
    result = voided(shop, entered(shop, planned(shop, "blocks"), BAD))
    assert not record.recalls.get().decided and Outage.objects.get().ended_on is None
    with refused("voided already"):
        voided(shop, result)
    assert "Open the recall" in Browser("technician").open(result.get_absolute_url()).text


def test_voiding_a_pass_takes_a_recall_further_back(shop):
    plan, earlier = planned(shop, "blocks"), issued(shop, days_ago=40)
    passed = entered(shop, plan, days_ago=30)
    recall = recalls.recall_open(
        actor=shop.people["technician"], standard=plan.standard, noted_on=shop.ago(1), reason="Dent"
    )
    page = Browser("supervisor").open(passed.get_absolute_url()).follow("Void the result")
    with nothing_changes():
        page = page.press("Void the result", reason="Another set's readings")
    assert "would list more standing certificates" in page.text
    page.press("Void the result", recall=True)
    assert recall.recalled.get().record == earlier
    assert not plan.standard.checks.exists() and Check._base_manager.get().voided


def test_due_checks_are_listed_overdue_first_and_noticed_once(shop):
    for name, days_ago in (("Later", -200), ("Soon", -3), ("Late", 2)):
        planned(shop, check_standard=name, first_due_on=shop.ago(days_ago))
    page = Browser("technician").open("/planned-checks/")
    assert page.html.xpath("//tbody/tr/td[4]/a/text()") == ["Late", "Soon", "Later"]
    alerts = Browser("technician").open("/").text
    assert "(Late) is overdue" in alerts and "(Soon) is due on" in alerts and "Later" not in alerts
    tasks.warn_of_due_checks()
    tasks.warn_of_due_checks()
    late, soon = Notice.objects.filter(key__contains="-check:").order_by("pk")
    assert "(Late) is overdue" in late.text_en and "(Soon) is due on" in soon.text_en


def test_control_limits_come_from_the_moving_ranges_of_passed_results(shop):
    plan = planned(shop, count=1, limit="5")
    readings = ["10.001", "10.003"] * 4
    results = [entered(shop, plan, each, days_ago=20 - n) for n, each in enumerate(readings)]
    assert chart_of(results[:7]).control is None
    chart = chart_of([*results, entered(shop, plan, "10.009")])
    assert (chart.centre, *chart.control) == pytest.approx((2, 2 - 5.32, 2 + 5.32))
    drawn = [name for name, _path, _title in chart.plot.shapes]
    assert [drawn.count(name) for name in ("criterion", "point", "failed")] == [2, 8, 1]


def test_an_attachment_is_only_downloaded_and_is_missed_if_lost(shop):
    result = entered(shop, planned(shop), attachment=Upload(samples.picture(), ".png"))
    headers = Browser("technician").open(result.get_absolute_url()).follow("Attachment").response
    assert headers["Content-Disposition"].startswith("attachment")
    assert "sandbox" in headers["Content-Security-Policy"]
    storage.default_storage.delete(result.attachment)
    assert backups.lost_files() == [result.attachment]


def test_too_large_an_attachment_is_refused_and_the_readings_stay(shop):
    page = calculated(planned(shop))
    for content, said in (
        (b" " * (20 * 2**20 + 1), "larger than 20 MB"),
        (samples.picture((53, 754_717)), "40 million pixels"),
    ):
        with nothing_changes():
            answer = page.press("save", attachment=content)
        assert said in answer.text and "10.0002" in answer.value("readings")


@pytest.mark.real_pdfs
def test_the_record_prints_what_was_frozen(shop):
    plan = planned(shop)
    result = entered(shop, plan, "9.9990 9.9990 9.9991", notes="量块有划痕")
    changed(shop, plan, limit="7.7")
    page = Browser("technician").open(result.get_absolute_url())
    pdf = page.follow("Print the record").content
    assert len(pages_of(pdf)) == 1
    for words in ("期间核查记录", "y=x−xref", "9.99909.99909.9991", "−0.967μm", "−0.50μm～0.50μm",
                  "不合格", "控制图", "量块有划痕", "演示校准员", "已启动追溯"):  # fmt: skip
        assert words in words_of(pdf)
    voided(shop, result)
    assert "本记录已作废" in words_of(page.follow("Print the record").content)


def test_the_demo_has_each_kind_and_one_that_is_due(shop):
    planned_checks.tell(shop)
    assert len({plan.kind for plan in Plan.objects.all()}) == 3
    assert len(coming_due(shop.cast.today)) == 1 and not Outage.objects.exists()


def test_a_measurement_standard_with_no_equipment_takes_no_plan_and_no_result(shop):
    assembly = assembled(shop, "comparator")
    plan = planned(shop, assembly)
    assembly.equipment.clear()
    with refused("no equipment in use"):
        planned(shop, assembly)
    with refused("no equipment in use"):
        entered(shop, plan, BAD)


def test_a_pass_by_a_criterion_of_one_side_is_no_good_check(shop):
    result = entered(shop, planned(shop, criterion="y <= limit"), "1\n1\n1")
    assert result.verdict == "passed" and not Check.objects.exists()


def test_a_pass_that_is_no_good_check_says_why(shop):
    browser = Browser("technician")
    for plan, why in (
        (planned(shop, kind="repeatability"), "A repeatability test shows"),
        (planned(shop, criterion="y <= limit"), "Its criterion is one-sided"),
        (planned(shop, assembled(shop, "blocks")), "No equipment was ticked"),
        (planned(shop), ""),
    ):
        said = browser.open(entered(shop, plan).get_absolute_url()).text
        assert why in said and ("reaches back past this day" in said) == bool(why)
