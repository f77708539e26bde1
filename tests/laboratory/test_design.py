"""The page on which a manager designs the certificate, and what certificates keep of the design."""

import pytest

from accounts.models import Laboratory
from authoring.trial.certificate import trial_pdf
from calibration.checked.accreditation import Claim
from certificates.designing.specimen import specimen
from certificates.models import DocumentKind
from core import storage
from core.files.uploads import Upload
from design.services import design_save, values_of
from gaugebook import backups
from harness.seed import drawn_picture
from metrology.computed.evaluation import Evaluation
from tests.forms.browser import Browser, fields_of
from tests.support import (
    issued,
    measured,
    nothing_changes,
    picture_sizes,
    refused,
    stored_pdf,
    words_of,
)

pytestmark = pytest.mark.usefixtures("blank_pdfs")

# Each picture has its own size, by which a PDF shows which ones it holds.
SIZES = {"logo": 210, "mark": 220, "stamp": 230, "verification_stamp": 240}
PICTURES = {name: drawn_picture((side + 8, side + 8), "red") for name, side in SIZES.items()}
TYPED = {
    "accreditation": "L-0001",
    "authorisation": "法计0002",
    "fax": "010-0003",
    "calibration_form_no": "JL-11",
    "verification_form_no": "JL-12",
    "notice_form_no": "JL-13",
    "statement_1_zh": "请妥善保管。",
    "statement_1_en": "Keep it safe.",
    "statement_3_zh": "仅用于检定。",
    "statement_3_on": "verification",
}


@pytest.fixture
def page(shop):
    return Browser("manager").open("/design/")


def stored():
    return values_of(Laboratory.get())


def said_at(page, field):
    return page.html.get_element_by_id(f"div_id_{field}").text_content()


def pictures_in(pdf):
    widths = {width for width, _height in picture_sizes(pdf)}
    return {name for name, side in SIZES.items() if side in widths}


def scripted(page, **values):
    fields = fields_of(page.html.get_element_by_id("design"), values)
    return page.browser.client.post("/design/preview/", fields).json()


@pytest.mark.real_pdfs
def test_each_kind_of_document_prints_its_own_stamp_number_form_and_statements(shop, page):
    assert "Saved." in page.press("Save", TYPED | PICTURES).text
    calibration, verification, notice = (
        stored_pdf(issued(shop, "ZK-250", kind, wear=wear))
        for kind, wear in (("", 0.5), ("initial", 0.5), ("initial", 3))
    )
    # With no accredited scope entered, the mark does not print.
    assert pictures_in(calibration) == {"logo", "stamp"}
    assert pictures_in(verification) == pictures_in(notice) == {"logo", "verification_stamp"}
    texts = ("L-0001", "法计0002", "JL-11", "JL-12", "JL-13", "仅用于检定", "Keepitsafe")
    assert [
        [text for text in texts if text in words]
        for words in map(words_of, (calibration, verification, notice))
    ] == [
        ["L-0001", "JL-11", "Keepitsafe"],
        ["法计0002", "JL-12", "仅用于检定", "Keepitsafe"],
        ["法计0002", "JL-13", "仅用于检定", "Keepitsafe"],
    ]


@pytest.mark.real_pdfs
def test_a_later_change_alters_no_certificate_though_its_pdf_is_not_made_yet(shop, page):
    page = page.press("Save", TYPED | PICTURES)
    record = issued(shop, "ZK-250")
    removed = {f"{name}_remove": True for name in PICTURES}
    page.press("Save", removed, fax="010-9999", statement_1_zh="新的声明", english="False")
    assert stored()["fax"] == "010-9999" and not stored()["logo"]
    pdf = stored_pdf(record)
    assert "010-0003" in words_of(pdf) and "Keepitsafe" in words_of(pdf)
    assert "新的声明" not in words_of(pdf) and pictures_in(pdf) == {"logo", "stamp"}


def test_a_backup_misses_no_picture_of_the_design_or_of_a_certificate(shop, page, settings):
    page = page.press("Save", PICTURES)
    names = sorted(stored()[name] for name in PICTURES)
    issued(shop)
    page.press("Save", logo_remove=True)
    assert backups.lost_files() == []
    for name in names:
        (settings.MEDIA_ROOT / name).unlink()
    assert backups.lost_files() == names


@pytest.mark.real_pdfs
def test_a_trial_has_no_mark_even_within_the_scope(shop, page, monkeypatch):
    page.press("Save", TYPED | PICTURES)
    monkeypatch.setattr("calibration.signed.letterhead.claim", lambda *_: Claim(True, True))
    pdf = trial_pdf(measured(shop, "ZK-250").evaluation, Laboratory.get(), shop.people["manager"])
    assert pictures_in(pdf) == {"logo"} and "L-0001" not in words_of(pdf)


@pytest.mark.parametrize("kind", DocumentKind.values)
def test_a_specimen_is_a_complete_record_of_its_kind(shop, kind):
    evaluation = Evaluation.of(specimen(Laboratory.get(), kind)["record"])
    assert not evaluation.errors and not evaluation.missing
    assert evaluation.verdict == {"verification": "pass", "notice": "fail"}.get(kind)


@pytest.mark.real_pdfs
def test_the_specimen_shows_unsaved_values_and_stores_nothing(page, settings):
    with nothing_changes():
        calibration = page.press("Specimen PDF", TYPED | PICTURES).content
        notice = page.press("Specimen PDF", TYPED, kind="notice", long_names=True).content
        answer = scripted(page, **TYPED, **PICTURES)
    assert not list(settings.MEDIA_ROOT.glob("uploads/*"))
    assert pictures_in(calibration) == {"logo", "mark", "stamp"}
    assert "样张" in words_of(calibration) and "010-0003" in words_of(calibration)
    assert "检定结果通知书" in words_of(notice) and "第二分公司" in words_of(notice)
    assert len(answer["pages"]) >= 3 and not answer["errors"]
    assert answer["pictures"].keys() == PICTURES.keys()


@pytest.mark.parametrize(
    ("typed", "field", "said"),
    [
        ({"logo": PICTURES["logo"][:-30]}, "logo", "damaged"),
        ({"edge_stamp": drawn_picture((300, 300), "#ffe0e0")}, "edge_stamp", "too faint"),
        ({"name": ""}, "name", "required"),
        ({"email": "nobody"}, "email", "valid"),
        ({"statement_2_zh": "笑😀"}, "statement_2_zh", "can't be printed"),
        ({"statement_2_en": "English alone"}, "statement_2_zh", "in Chinese too"),
        ({"notice_form_no": "表" * 60, "notice_form_revision": "版" * 20}, "notice_form_no", "fit"),
        (
            {f"statement_{n}_zh": "声" * (490 + (n == 2)) for n in range(1, 6)},
            "statement_2_zh",
            "there is room for",
        ),
    ],
)
def test_bad_input_is_reported_at_its_field_and_the_design_stays(page, typed, field, said):
    with nothing_changes():
        assert said in " ".join(scripted(page, **typed)["errors"][field])
        answer = page.press("Save", typed, fax="010-0003")
    assert said in said_at(answer, field) and "the present design stays" in answer.text
    assert answer.value("fax") == "010-0003"


def test_a_chosen_picture_outlasts_the_refusal_of_another_field(page):
    with nothing_changes():
        page = page.press("Save", logo=PICTURES["logo"], stamp=b"not a picture")
        page = page.press("Save", logo=b"nor this")
    page.press("Save")
    assert storage.is_whole(stored()["logo"]) and not stored()["stamp"]


def test_a_lost_picture_is_reported_and_can_be_chosen_again(page, settings):
    page = page.press("Save", logo=PICTURES["logo"])
    (settings.MEDIA_ROOT / stored()["logo"]).unlink()
    assert "missing or damaged" in said_at(page.press("Preview"), "logo")
    page.press("Save", logo=PICTURES["logo"])
    assert storage.is_whole(stored()["logo"])


def test_a_second_tab_is_shown_what_the_first_saved_and_undoes_none_of_it(page):
    page.press("Save", fax="first", phone="first", english="False", logo=PICTURES["logo"])
    with nothing_changes():
        page = page.press("Save", phone="second", website="second.example")
    assert "Someone else changed the design" in page.text
    assert "They saved “first” here." in said_at(page, "phone")
    page.press("Save")
    now = stored()
    assert (now["fax"], now["phone"], now["website"]) == ("first", "second", "second.example")
    assert now["logo"] and not now["english"]


def test_the_service_refuses_a_stale_save_and_anyone_but_a_manager(people):
    before = stored()
    design_save(actor=people["manager"], values={"fax": "1"}, replacing=before)
    with refused("Someone else"):
        design_save(actor=people["manager"], values={"fax": "2"}, replacing=before)
    with refused():
        design_save(actor=people["supervisor"], values={"logo": Upload(PICTURES["logo"], ".png")})


def test_the_history_says_what_changed(page):
    page = page.press("Save", TYPED).press("Save", statement_1_zh="改过的声明", cover="modern")
    history = " ".join(page.html.xpath("//details[@class='panel']")[0].text_content().split())
    for words in ("Standing statements · 1 Chinese", "改过的声明", "Modern", "L-0001"):
        assert words in history
    assert "Time zone" not in history
