"""A replacement lists what changed (ISO/IEC 17025, 7.8.8.1)."""

import pytest
from lxml import etree

from accounts.models import Customer, Laboratory
from calibration.models import Record
from calibration.signed import content, replacement
from certificates import documents, seal
from gaugebook.demo.cast import add_standard
from instruments import services as registers
from tests.laboratory.test_accredited_scope import accredit
from tests.laboratory.test_corrections import replace
from tests.laboratory.test_standards import correct
from tests.support import issued, measured, retyped, stored_pdf, words_of

pytestmark = pytest.mark.usefixtures("blank_pdfs")
READING = "points.0.readings_mm.0"


def changes(record):
    listed = record.content["replaces"]["changes"]
    return {each["name"]["en"]: (each["before"]["en"], each["after"]["en"]) for each in listed}


@pytest.mark.real_pdfs
def test_the_pdf_and_the_dcc_name_each_change_with_both_values(shop, people):
    original = shop.issue(retyped(shop, measured(shop), {READING: "100.1"}))
    serial = original.instrument.serial
    registers.instrument_save(
        actor=people["manager"], instrument=original.instrument, values={"serial": "NEW-7"}
    )
    record = shop.issue(retyped(shop, replace(shop, original), {READING: "100.3"}, "抄录有误"))
    listed = changes(record)
    assert listed.pop("Serial no.") == (serial, "NEW-7")
    assert listed.pop("Measured by") == ("演示校准员 Technician", "演示校准员二 Technician 2")
    assert list(listed.values()) == [("100.1", "100.3"), ("0.10 mm", "0.30 mm")]
    assert all("100 mm" in name for name in listed), listed

    document = stored_pdf(record)
    said = words_of(document)
    assert f"出厂编号Serialno.{serial}NEW-7" in said and "0.10mm0.30mm" in said
    xml = etree.fromstring(seal.attachments(document)["dcc.xml"])
    assert f"Serial no.: was {serial}, is now NEW-7" in list(xml.itertext())


def test_a_replacement_that_changes_nothing_says_so_and_an_older_one_claims_nothing(shop):
    printed = shop.issue(replace(shop, issued(shop))).content
    assert printed["replaces"]["changes"] == []
    assert "均与原文件相同" in documents.pdf.html_of(
        documents.TEMPLATE, documents.context_of(printed)
    )
    del printed["replaces"]["changes"]
    assert "原文件相同" not in documents.pdf.html_of(
        documents.TEMPLATE, documents.context_of(printed)
    )


def test_conditions_deviations_and_the_customer_are_listed_and_no_calibration_gets_a_verdict(shop):
    original = issued(shop, temperature="20.5")
    Customer.objects.filter(pk=original.customer_id).update(address="新地址")
    typed = {"environment.temperature_c": "26", READING: "100.9"}
    draft = retyped(
        shop, replace(shop, original), typed, "重测", particulars={"deviation_reason": "热"}
    )
    listed = changes(shop.issue(draft))
    assert listed["Customer's address"][1] == "新地址"
    assert listed["Temperature"] == ("20.5 ℃", "26 ℃")
    assert listed["Deviations"][0] == "None" and listed["Reason for the deviations"] == (
        "None",
        "热",
    )
    assert not {"Beyond the limits", "Verdict"} & listed.keys()


def test_a_verification_that_now_fails_lists_its_verdict_and_validity(shop):
    original = issued(shop, "ZK-500", "subsequent", wear=0)
    listed = changes(shop.issue(retyped(shop, replace(shop, original), {READING: "100.9"}, "重测")))
    assert listed["Verdict"] == ("Pass", "Fail")
    assert listed["Valid until"] == (original.content["valid_until"], "None")


def test_every_part_of_the_content_is_compared_or_is_known_not_to_be(shop):
    """A new part fails this test until someone has decided how a replacement lists it."""
    by_path = {path.partition(".")[0] for path in replacement.TEXTS}
    by_code = {"standards", "deviations", "omitted", "result", "design"}
    its_own = {"number", "kind", "issued_on", "link", "software", "record_no", "version"}
    its_own |= {"replaces", "checker", "approver"}
    printed = issued(shop).content
    assert printed.keys() <= by_path | by_code | its_own
    particulars = {
        f"particulars.{key}" for key in printed["particulars"]
    } - replacement.TEXTS.keys()
    assert {key.partition(".")[2] for key in particulars} == {
        "rule",
        "valid_months",
        "deviation_reason",
        "omission_agreement",
    }


def test_a_standard_that_left_came_or_was_corrected_is_listed(shop, people):
    original, standards = issued(shop), shop.cast.standards
    old, blocks = standards["straightedge"], standards["blocks"]
    standards["straightedge"] = add_standard(
        people["manager"], "straightedge", "S-NEW", years=1, last_on=shop.ago(9)
    )
    number = blocks.newest_certificate.number
    correct(shop, "blocks", number="RIGHT-1")
    listed = changes(shop.issue(shop.measure(replace(shop, original))))
    assert listed[f"Standard {old.serial}"] == ("Used", "None")
    assert listed["Standard S-NEW"] == ("None", "Used")
    assert listed[f"Standard {blocks.serial} · Certificate no."] == (number, "RIGHT-1")


def test_a_moved_band_of_the_mpe_is_listed(shop, people):
    def bands(end):
        return {"mpe_mm": {"block": [{"up_to": end, "mpe": "0.05"}, {"mpe": "0.5"}]}}

    blocks = shop.instrument("HD-13", **bands("10"))
    original = shop.issue(shop.measure(shop.start(blocks), rule="simple"))
    registers.instrument_save(actor=people["manager"], instrument=blocks, values=bands("75"))
    [(before, after)] = changes(
        shop.issue(replace(shop, Record.objects.get(pk=original.pk)))
    ).values()
    assert "≤ 10 mm" in before and "≤ 75 mm" in after


def test_points_that_have_left_the_accredited_scope_are_listed(shop):
    accredit(shop, "500")
    original = issued(shop)
    accredit(shop, "250", days_ago=29, recall=True)
    listed = changes(shop.issue(replace(shop, Record.objects.get(pk=original.pk))))
    before, after = listed["Results outside the accredited scope"]
    assert "490 mm" in after and "490 mm" not in before


def test_an_items_reading_and_the_laboratorys_english_name_are_listed(shop):
    original = shop.issue(retyped(shop, measured(shop), {"readings.main_zero_mm.0": "0.02"}))
    draft = retyped(
        shop, replace(shop, original, "technician"), {"readings.main_zero_mm.0": "0.03"}, "重测"
    )
    Laboratory.objects.update(name_en="New Laboratory")
    listed = changes(shop.issue(draft))
    assert listed.pop("Laboratory, in English")[1] == "New Laboratory"
    assert list(listed.values()) == [("0.02 mm", "0.03 mm")]


def test_a_reading_is_listed_though_its_point_was_spelled_anew(shop):
    original = shop.issue(retyped(shop, measured(shop), {READING: "100.1"}))
    typed = {"points.0.nominal_mm": "100.0", READING: "100.10"}
    record = shop.issue(retyped(shop, replace(shop, original, "technician"), typed, "抄录"))
    values = {value for pair in changes(record).values() for value in pair}
    assert {"100.1", "100.10"} <= values


def test_an_items_readings_are_listed_though_its_result_stays(shop):
    path = "readings.roughness_um"
    original = shop.issue(retyped(shop, measured(shop), {path: ["0.4", "0.2", "0.4"]}))
    draft = retyped(shop, replace(shop, original, "technician"), {f"{path}.1": "0.1"}, "重测")
    assert list(changes(shop.issue(draft)).values()) == [("0.4, 0.2, 0.4", "0.4, 0.1, 0.4")]


@pytest.mark.parametrize("model", ["ZK-500", "MC-50", "NK-35", "HD-13"])
def test_the_signed_content_does_not_depend_on_the_order_of_stored_keys(shop, model):
    def backwards(value):
        if isinstance(value, dict):
            return {key: backwards(value[key]) for key in reversed(value)}
        return list(map(backwards, value)) if isinstance(value, list) else value

    draft = shop.measure(replace(shop, issued(shop, model, wear=0.1)), wear=0.9)
    other = Record.objects.get(pk=draft.pk)
    for each in (other, other.replaces):
        each.data = backwards(each.data)
    assert content.live(other) == content.live(draft)
    assert content.live(draft)["replaces"]["changes"]
