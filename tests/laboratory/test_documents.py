import io
import json
import re
from decimal import Decimal

import pypdfium2
import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from lxml import etree
from pyhanko.pdf_utils.reader import PdfFileReader

from accounts import services as accounts
from calibration.printed import documents
from calibration.services import adjustment, entry, review
from certificates import seal
from certificates.dcc_elements import NAMESPACES
from core.files.uploads import PictureField
from gaugebook import backups
from metrology import blocks, evaluate
from printing import pdf
from tests.laboratory.test_standards import picture
from tests.printing.pages import as_printed
from tests.support import issued, measured, pages_of, picture_sizes, retyped, stored_pdf, words_of

CALIBRATIONS = ["ZK-500", "MC-10", "MC-50", "NK-35", "HD-13"]


def assert_paged(document, number):
    pages = pages_of(document)
    for index, page in enumerate(pages, 1):
        assert number in page and f"第{index}页共{len(pages)}页" in page.replace(" ", "")
    assert "以下空白" in pages[-1] and "以下空白" not in "".join(pages[:-1])
    return pages


def assert_rows(document, points):
    """Each point's error and U follow its nominal value on one line of a table."""
    text = " ".join(pages_of(document))
    for point in points:
        nominal, error, expanded = (
            re.escape(as_printed(point[key])) for key in ("nominal_mm", "error", "U")
        )
        assert re.search(rf"(?<![\d.−]){nominal} (\S+ ){{0,2}}{error} {expanded}\b", text), point


@pytest.mark.parametrize("model", CALIBRATIONS)
def test_a_calibration_certificate_has_every_entry(shop, model):
    record = issued(shop, model)
    document = stored_pdf(record)
    assert len(assert_paged(document, record.number)) == 3
    assert_rows(document, record.result["points"])
    words, c = words_of(document), record.content
    entries = [
        "校准证书",
        "CalibrationCertificate",
        "批准人",
        "核验员",
        "校准员",
        "技术负责人",
        "签发日期",
        "仅对被校对象有效",
        "不得部分复制",
        "对校准规范的偏离",
        "20.4℃",
        "46%",
        "k=2",
    ]
    entries += [
        c["laboratory"]["name"],
        c["laboratory"]["address"],
        *c["customer"].values(),
        *c["instrument"].values(),
        c["specification"]["code"],
    ]
    entries += [c[role]["name"] for role in ("technician", "checker", "approver")]
    entries += [
        s["certificate"][key] for s in c["standards"] for key in ("number", "issuer", "valid_until")
    ]
    assert [entry for entry in entries if entry.replace(" ", "") not in words] == []
    assert not re.search("合格|符合|Pass|Fail|复校", words)


def test_the_verification_documents(shop):
    passed = issued(shop, verification="initial", wear=0.2)
    assert len(assert_paged(stored_pdf(passed), passed.number)) == 3
    words = words_of(stored_pdf(passed))
    assert (
        "检定证书" in words
        and "副标尺" in words
        and "弯曲度尺" not in words
        and "不合格" not in words
    )
    assert (
        "有效期至Validuntil{}年{}月{}日".format(*passed.content["valid_until"].split("-")) in words
    )

    failing = {
        "points.3.readings_mm.0": "400.504",
        "readings.flatness_mm.left_side.ends.0": "0.006",
    }
    failed = shop.issue(retyped(shop, measured(shop, verification="subsequent", wear=0.2), failing))
    pages = assert_paged(stored_pdf(failed), failed.number)
    listed = words_of(stored_pdf(failed)).split("检定不合格的项目和内容")[1]
    assert "检定结果通知书" in pages[0] and "有效期至" not in pages[0] and len(pages) == 3
    assert (
        "左、右支脚侧面测量面" in listed
        and "0.007mm≤0.005mm" in listed
        and "0.50(0.504)mm±0.5mm" in listed
    )


def test_a_verification_that_failed_at_once_is_issued_with_the_rest_left_out(shop):
    started = shop.start(shop.instrument("ZK-500"), "initial")
    record = retyped(
        shop,
        started,
        {
            "readings.appearance": "fail",
            "environment": {"temperature_c": "20", "humidity_pct": "50"},
        },
        particulars={"defect": "游标框松动"},
    )
    assert (
        "外观Appearance有缺陷" in words_of(stored_pdf(shop.issue(record))).split("不合格的项目")[1]
    )


def test_sixty_blocks_and_a_very_long_name_break_properly(shop, people):
    name, address = "很长的单位名称" * 28, "很长的地址" * 40
    sizes = sorted(shop.cast.standards["blocks"].newest_certificate.points, key=float)[-60:]
    instrument = shop.instrument("HD-13", properties={"sizes_mm": sizes})
    accounts.customer_save(
        actor=people["manager"],
        customer=instrument.customer,
        values={"name": name, "address": address},
    )
    record = shop.issue(shop.measure(shop.start(instrument)))
    document = stored_pdf(record)
    pages = assert_paged(document, record.number)
    assert_rows(document, record.result["points"])
    cover = pages[0].replace(" ", "")
    assert name in cover and address in cover and "扫码查验" in cover
    assert all("标称厚度" in page for page in pages[2:]) and len(pages) == 4
    for page in (
        *pypdfium2.PdfDocument(document),
        *pypdfium2.PdfDocument(documents.raw_record(record)),
    ):
        text = page.get_textpage()
        assert max(text.get_rect(n)[2] for n in range(text.count_rects())) < page.get_width() - 45


@pytest.mark.parametrize(
    ("model", "verification"), [*((model, "") for model in CALIBRATIONS), ("ZK-250", "in-service")]
)
def test_the_raw_record_has_every_reading(shop, model, verification):
    record = issued(shop, model, verification, wear=0.2)
    document = documents.raw_record(record)
    assert_paged(document, str(record))
    words = words_of(document)
    for point in record.data["points"]:
        readings = point.get("readings_mm") or point["centre_um"] + point["edges_um"]
        assert as_printed("".join(readings)) in words
    assert (
        "原始记录" in words
        and "PREVIEW" not in words
        and record.content["approver"]["name"].replace(" ", "") in words
    )


@pytest.mark.parametrize("blocks", range(11, 17))
def test_signatures_never_stand_alone_on_a_page(shop, blocks):
    sizes = {"sizes_mm": [str(size) for size in range(1, blocks + 1)]}
    record = shop.measure(shop.start(shop.instrument("HD-13", properties=sizes)))
    assert f" {blocks} " in pages_of(documents.raw_record(record))[-1]


def test_the_raw_record_shows_an_amended_reading_beside_the_original(shop, people):
    record = review.record_return(
        actor=people["supervisor"],
        record=shop.submit(retyped(shop, measured(shop), {"points.1.readings_mm.0": "200.15"})),
        reason="again",
    )
    words = words_of(
        documents.raw_record(
            retyped(shop, record, {"points.1.readings_mm.0": "200.45"}, reason="抄录有误")
        )
    )
    assert "200.15200.450.45" in words and "抄录有误" in words.split("修改记录")[1]


def test_a_preview_is_watermarked_on_every_page_and_has_no_number(shop, visit):
    pages = pages_of(
        visit("supervisor").get(f"/records/{shop.submit(measured(shop)).pk}/preview.pdf").content
    )
    assert len(pages) == 3 and all(
        "PREVIEW" in page.replace(" ", "") and "JZ" not in page for page in pages
    )


def test_before_and_after_adjustment_on_one_certificate(shop, people):
    found = measured(shop, "NK-35", wear=3)
    record = shop.issue(
        shop.measure(
            adjustment.record_mark_adjusted(
                actor=people["technician"], record=found, adjustment="更换测头"
            ),
            wear=0,
        )
    )
    before, after = pages_of(stored_pdf(record))[2:]
    assert "调修前" in before and "调修后" in after and "更换测头" in words_of(stored_pdf(record))
    assert (
        record.result["before_adjustment"]["points"]
        == found.result["points"]
        != record.result["points"]
    )
    assert_rows(stored_pdf(record), found.result["points"] + record.result["points"])


def test_conformity_deviation_and_interval_are_printed_when_there_are_any(shop):
    gauge = shop.instrument(
        "MC-50",
        mpe_mm={"indication": "0.02", "subdivision": "0.03"},
        print_interval=True,
        interval_months=18,
    )
    record = shop.measure(
        shop.start(gauge), wear=0, temperature="26", deviation_reason="空调检修", rule="non-binary"
    )
    words = words_of(
        stored_pdf(shop.issue(retyped(shop, record, {"points.3.readings_mm": ["50.02"] * 3})))
    )
    for entry_ in (
        "非二元判定",
        "500.020.01±0.02有条件符合",
        "结论（按最差的点）：有条件符合",
        "温度26℃（要求(20±5)℃）",
        "空调检修",
        "复校时间间隔为18个月",
    ):
        assert entry_ in words


@pytest.mark.parametrize("verification", ["", "initial"])
def test_a_long_figure_is_never_cut_in_two(shop, verification):
    record, long = measured(shop, verification=verification, wear=0), "00000000000001"
    index, point = next(p for p in enumerate(record.data["points"]) if p[1]["series"] == "bend")
    reading = f"{Decimal(point['nominal_mm']):.1f}{long}"
    record = shop.issue(retyped(shop, record, {f"points.{index}.readings_mm.0": reading}))
    assert as_printed(reading) in pages_of(stored_pdf(record))[-1]


def test_a_backup_checks_a_signature_picture_that_only_a_raw_record_still_needs(shop, people):
    signer = people["supervisor"]
    accounts.signature_set(actor=signer, picture=PictureField().read(picture("JPEG")))
    shop.approver.user.refresh_from_db()
    old = issued(shop).content["approver"]["signature"]
    accounts.signature_set(actor=signer, picture=None)
    assert old and backups.lost_files() == []
    default_storage.delete(old)
    assert backups.lost_files() == [old]
    default_storage.save(old, io.BytesIO(b"damaged"))
    assert backups.lost_files() == [old]
    accounts.signature_set(actor=signer, picture=PictureField().read(picture("JPEG")))
    assert backups.lost_files() == []


def test_signature_and_stamp_are_printed(shop, people):
    accounts.signature_set(actor=people["supervisor"], picture=PictureField().read(picture("JPEG")))
    accounts.laboratory_edit(
        actor=people["manager"], values={"stamp": PictureField().read(picture(size=(60, 60)))}
    )
    shop.approver.user.refresh_from_db()
    assert picture_sizes(stored_pdf(issued(shop))) == {(40, 20), (60, 60)}


def test_users_text_stays_text_and_odd_characters_have_glyphs(shop, people, caplog):
    name = '⌀10 𠮷㐀 10⁻⁶ <img src="file:///etc/hostname"> & <b>'
    instrument = shop.instrument("ZK-500", name=name)
    document = stored_pdf(shop.issue(shop.measure(shop.start(instrument))))
    assert 'Ø10𠮷㐀10−6<imgsrc="file:///etc/hostname">&<b>' in words_of(document)
    assert (
        etree.fromstring(seal.attachments(document)["dcc.xml"]).findtext(
            ".//dcc:item/dcc:name/dcc:content", namespaces=NAMESPACES
        )
        == name
    )
    assert not [
        record
        for record in caplog.records
        if record.name.startswith("weasyprint") and record.levelname != "INFO"
    ]


def test_only_our_own_fonts_are_used(shop):
    for page in pypdfium2.PdfDocument(stored_pdf(issued(shop))):
        used = {
            text.get_font().get_base_name().split("+")[-1]
            for text in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT])
        }
        assert used and all(name.lower().startswith("gaugebook") for name in used), used


def test_the_renderer_reads_nothing_but_our_own_assets(settings, tmp_path):
    (tmp_path / "own.png").write_bytes(picture())
    (tmp_path / "t.html").write_text(f'<h1>t</h1><img src="{(tmp_path / "own.png").as_uri()}">')
    settings.TEMPLATES = [settings.TEMPLATES[0] | {"DIRS": [tmp_path]}]
    with pytest.raises(PermissionError, match="may not fetch"):
        pdf.render("t.html", {})


def test_the_attached_record_gives_the_attached_result(shop):
    record = issued(shop, "HD-13")
    document = stored_pdf(record)
    attached = seal.attachments(document)
    assert (
        evaluate(json.loads(attached["record.json"]))
        == json.loads(attached["result.json"])
        == record.result
    )
    assert b'pdfaid:part="3"' in PdfFileReader(io.BytesIO(document)).root["/Metadata"].data


def test_the_uncertainty_report_and_the_budget_page(shop, visit):
    record, client = measured(shop), visit("technician")
    words = words_of(client.get(f"/records/{record.pk}/uncertainty.pdf").content)
    assert (
        "测量不确定度评定" in words
        and words.count("U=0.15mm(k=2,p≈95%)") == 5
        and "uc=72.436μm" in words
    )
    page = client.get(f"/records/{record.pk}/budget/points.4/").content.decode()
    assert (
        "72.169" in page and "99.3 %" in page and 'class="area"' in page and "±144.871 μm" in page
    )


def test_a_long_remark_starts_beneath_its_heading(shop):
    pages = pages_of(stored_pdf(issued(shop, remarks="\n".join(map("line {}".format, range(90))))))
    assert "备注 Remarks line 0 line 1" in pages[1]


def test_the_validation_report(tmp_path, monkeypatch):
    call_command("validate", tmp_path / "good.pdf")
    words = words_of(tmp_path / "good.pdf")
    assert "everyfigureisasexpected" in words and "3examplesdifferfromwhattheirtextsprint" in words
    assert "220.05mm129.1010.06mm" in words and "229.1010.06mm" in words and "0.021" in words
    assert "havenoexample" not in words
    monkeypatch.setattr(blocks.BlockTable, "te", lambda table, length: float(Decimal(3)))
    with pytest.raises(CommandError, match=r"do not agree.*dial-snap-gauge"):
        call_command("validate", tmp_path / "bad.pdf")
    assert "MISMATCH" in words_of(tmp_path / "bad.pdf")


@pytest.mark.parametrize(
    ("model", "procedure", "kind"),
    [
        ("ZK-500", "brick-caliper-calibration", ""),
        ("ZK-250", "brick-caliper-verification", "initial"),
        ("MC-50", "flush-gauge", ""),
        ("NK-35", "dial-snap-gauge", ""),
        ("HD-13", "thickness-block", ""),
    ],
)
def test_a_draft_of_version_1_is_still_finished_and_printed(shop, people, model, procedure, kind):
    draft = entry.record_create(
        actor=people["technician"],
        instrument=shop.instrument(model),
        procedure=procedure,
        verification=kind,
        version=1,
    )
    record = shop.issue(shop.measure(draft))
    assert record.data["procedure_version"] == 1
    for document in (stored_pdf(record), documents.raw_record(record)):
        assert all(
            as_printed(point["error"]) in words_of(document) for point in record.result["points"]
        )
    assert f"U={record.result['points'][0]['U']}" in words_of(documents.uncertainty_report(record))
