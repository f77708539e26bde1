"""Printing on pre-printed covers."""

import pytest

from accounts.services import customer_save
from calibration.services.corrections import record_withdraw, replacement_start
from certificates.stationery import offer
from certificates.stationery.models import Stationery, Stock
from certificates.stationery.services import stationery_save
from design.services import design_save
from tests.forms.browser import Browser
from tests.printing.designed import dressed, issued_as, position
from tests.printing.test_readers import assert_readable
from tests.support import issued, nothing_changes, pages_of, refused, stored_pdf, words_of

BUTTON = "For a pre-printed cover"


def offer_stock(stock, typed=None):
    page = Browser("manager").open(f"/stationery/{stock}/")
    saved = page.press("Save", typed, in_use=True)
    assert "Saved." in saved.text, saved.text
    return saved


def on_cover(record, stock):
    return Browser("technician").open(f"/certificates/{record.certificate.pk}/on-cover/{stock}.pdf")


def test_page_1_has_only_the_values_and_the_rest_is_the_certificate(shop, people):
    record = issued_as(shop, "verification")
    printed, sealed = record.content, stored_pdf(record)
    assert BUTTON not in Browser("technician").open(record.get_absolute_url()).text
    moved = {"customer-left": "40", "customer-top": "50", "customer-centred": False}
    offer_stock("verification", moved | {"offset_right": "2.5", "address-printed": False})
    customer_save(actor=people["manager"], customer=record.customer, values={"name": "改名以后"})
    design_save(actor=people["manager"], values={"english": False})
    assert BUTTON in Browser("technician").open(record.get_absolute_url()).text
    document = on_cover(record, "verification").content
    first, *inner = pages_of(document)
    assert position(document, printed["customer"]["name"]) == pytest.approx((43, 51), abs=0.8)
    assert record.number in first and "合格" in first and f"共 {len(inner) + 1} 页" in first
    for absent in ("检定证书", "送检单位", printed["laboratory"]["name"], record.customer.address):
        assert absent not in first
    note = " 套打件，无电子签章 For a pre-printed cover; not sealed".replace(" ", "")
    assert all(note in page.replace(" ", "") for page in inner)
    assert "".join(inner).replace(" ", "").replace(note, "") in words_of(sealed)
    assert b"/ByteRange" not in document and b"/EmbeddedFile" not in document
    assert stored_pdf(record) == sealed
    assert_readable(document)


def test_the_alignment_sheet_and_the_preview_show_what_is_typed_and_save_nothing(shop):
    page = Browser("manager").open("/stationery/notice/")
    with nothing_changes():
        sheet = page.press("Alignment sheet", {"number-top": "60"}).content
        preview = page.press("Preview page 1", dates_in_parts=True).content
    assert len(pages_of(sheet)) == len(pages_of(preview)) == 1
    assert position(sheet, "样张-00000")[1] == pytest.approx(61, abs=0.8)
    assert "100110120" in words_of(sheet) and "不合格" in words_of(sheet)
    assert "年" in words_of(sheet) and "年" not in words_of(preview)
    assert_readable(sheet)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"customer-left": "150"}, "“Customer” runs off the A4 sheet."),
        ({"offset_down": "15"}, "“Raw record no.” runs off the A4 sheet."),
        ({"model-top": "151"}, "“Model” and “Serial no.” overlap."),
        ({"model-size": "nan"}, "Enter a number."),
        ({"offset_right": "21"}, "less than or equal to 20"),
    ],
)
def test_a_layout_that_can_not_be_printed_is_refused_and_stays_typed(shop, typed, said):
    page = Browser("manager").open("/stationery/calibration/")
    with nothing_changes():
        answer = page.press("Save", typed)
    assert said in answer.text and all(answer.value(name) == typed[name] for name in typed)


def test_only_a_manager_sets_the_places_and_the_history_names_them(shop, people):
    with refused():
        stationery_save(actor=people["supervisor"], stock=Stock.NOTICE, values={"in_use": True})
    offer_stock("notice")
    assert "Model · Width / mm 110.0 → 90.0" in offer_stock("notice", {"model-width": "90"}).text


def test_a_value_that_does_not_fit_is_named_until_it_has_room(shop, people):
    name = "很长的单位名称" * 8
    customer_save(
        actor=people["manager"], customer=shop.cast.customers["customer"], values={"name": name}
    )
    record = issued(shop)
    offer_stock("calibration")
    assert f"Customer: “{name}” does not fit" in on_cover(record, "calibration").text
    offer_stock("calibration", {"customer-lines": "2"})
    assert name in words_of(on_cover(record, "calibration").content)


def test_stock_with_the_mark_is_only_for_a_certificate_with_the_mark(shop):
    record = issued(shop)
    for stock in Stock.values:
        offer_stock(stock)
    assert "with the mark" not in Browser("technician").open(record.get_absolute_url()).text
    assert "does not carry the accreditation mark" in on_cover(record, "accredited").text
    assert "not in use for this kind" in on_cover(record, "verification").text
    certificate = record.certificate
    certificate.record.content = dressed(record)
    assert offer.offered(certificate) == [
        Stationery.of(Stock.ACCREDITED),
        Stationery.of(Stock.CALIBRATION),
    ]


def test_a_replacement_says_so_and_a_certificate_that_has_ended_is_refused(shop, people):
    original = issued(shop)
    offer_stock("calibration", {"replaces-printed": False})
    started = replacement_start(
        actor=people["supervisor"], record=original, technician=people["technician"], reason="更正"
    )
    replacement = shop.issue(started)
    assert f"替代{original.number}" in words_of(on_cover(replacement, "calibration").content)
    record_withdraw(signer=shop.approver, record=replacement, reason="撤回")
    for ended in (original, replacement):
        page = on_cover(ended, "calibration")
        assert "withdrawn or replaced is not printed" in page.text and BUTTON not in page.text


@pytest.mark.parametrize(
    ("stock", "words"),
    [
        ("calibration", "委托单位 校准员 校准日期 认可编号"),
        ("notice", "送检单位 检定员 检定日期 计量授权证书号"),
    ],
)
def test_the_rows_have_the_cover_s_own_words(shop, stock, words):
    browser = Browser("manager")
    browser.client.cookies["django_language"] = "zh-hans"
    rows = browser.open(f"/stationery/{stock}/").html.xpath("//th[@scope='row']/text()")
    assert {*words.split(), "器具名称", "制造单位"} <= set(rows)
