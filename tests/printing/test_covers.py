"""The three covers, the margins of the pages, and the text that does not fit."""

import pytest

from certificates.documents import TITLES
from certificates.fit import misfits
from metrology.typed import paths
from tests.printing.designed import COVERS, KINDS, dressed, issued_as, pdf_of, position
from tests.printing.test_readers import assert_readable
from tests.support import issued, pages_of, picture_sizes, words_of


def unspaced_pages(document):
    return [page.replace(" ", "") for page in pages_of(document)]


@pytest.mark.parametrize(("cover", "kind"), list(zip(COVERS, KINDS, strict=True)))
def test_a_cover_states_everything_and_reads_alike_in_four_readers(shop, cover, kind):
    record = issued_as(shop, kind)
    printed = dressed(record, cover=cover) | {"replaces": {"number": "旧-1", "reason": "更正"}}
    document = pdf_of(printed)
    first, *_ = pages = unspaced_pages(document)
    for fact in (
        *("L-12345", "710000", "029-00000001", "本文件替代旧-1", "扫码查验", printed["link"]),
        *(printed[role]["name"] for role in ("approver", "checker", "technician")),
        *(*printed["customer"].values(), *printed["instrument"].values()),
    ):
        assert fact.replace(" ", "") in first
    assert TITLES[kind].zh in pages_of(document)[0]
    for index, page in enumerate(pages, 1):
        counted, name = f"第{index}页共{len(pages)}页", printed["laboratory"]["name"]
        for fact in (record.number, str(record), "QR-78-01", "B/2", counted, name):
            assert fact.replace(" ", "") in page
    assert "异议请在十五日内提出。Objectwithin15days." in "".join(pages[1:])
    assert len(picture_sizes(document)) == (5 if kind == "calibration" else 4)
    roles = ("Approved", "Checked", "Calibrated" if kind == "calibration" else "Verified")
    approver, checker, technician = (position(document, f"{role} by")[1] for role in roles)
    assert checker - approver == pytest.approx(technician - checker, abs=0.2)
    assert_readable(document)


@pytest.mark.parametrize("cover", COVERS)
def test_the_longest_names_stay_whole_on_one_page(shop, cover):
    printed = dressed(issued_as(shop, "verification"), cover=cover)
    lengths = {
        **dict.fromkeys(("customer.name", "customer.address", "laboratory.address"), 200),
        **dict.fromkeys(("instrument.name", "instrument.manufacturer", "laboratory.name"), 100),
        **dict.fromkeys(("instrument.model", "instrument.serial", "instrument.asset_no"), 60),
        **dict.fromkeys(("approver.name", "approver.title", "checker.name"), 40),
    }
    for (path, length), character in zip(lengths.items(), "甲乙丙丁戊己庚辛壬癸子丑", strict=True):
        paths.put(printed, path, character * length)
    printed["replaces"] = {"number": "旧-1", "reason": "更正"}
    document = pdf_of(printed)
    first, second, *_ = unspaced_pages(document)
    assert all(paths.get(printed, path) in first for path in lengths)
    assert "检定依据" in second and "甲" not in second
    # The last line of the particulars is above the signatures, so none is hidden.
    assert position(document, "Conclusion")[1] < 195


def test_content_from_before_designs_keeps_its_facts(shop):
    printed = dressed(issued_as(shop, "verification"))
    del printed["design"]
    first = unspaced_pages(pdf_of(printed))[0]
    assert "认可或授权编号Accreditation：L-12345" in first and "有效期至Validuntil" in first


def test_only_an_approved_certificate_or_a_specimen_is_stamped(shop):
    printed = dressed(issued(shop), logo="", mark="")
    del printed["approver"]
    assert picture_sizes(pdf_of(printed)) == set()
    specimen = pdf_of(printed | {"specimen": True})
    assert len(picture_sizes(specimen)) == 2 and "样张SPECIMEN" in words_of(specimen)


@pytest.mark.parametrize("cover", COVERS)
def test_ordinary_texts_fit(shop, cover):
    printed = dressed(issued(shop), cover=cover, website="www.example.org")
    printed["laboratory"] |= {
        "name": "某某省计量科学研究院（西北国家计量测试中心）长度计量检定校准实验室",
        "name_en": "Length Laboratory of the Example Provincial Institute of Metrology Science",
    }
    assert misfits(printed) == []


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("laboratory.name", "长" * 100),
        ("laboratory.accreditation", "L1234 " * 16),
        ("laboratory.address", "长" * 200),
        ("design.form_no", "表" * 60),
        ("design.statements", [{"zh": "声明" * 200, "en": "Statement " * 40}] * 4),
    ],
    ids=lambda value: value if "." in value else "",
)
def test_a_text_that_does_not_fit_is_named(shop, path, text):
    printed = dressed(issued(shop), cover="modern")
    printed["laboratory"] |= {"name_en": "Long name " * 8, "address_en": "Long road " * 18}
    paths.put(printed, path, text)
    assert [found for found, _message in misfits(printed)] == [path]
