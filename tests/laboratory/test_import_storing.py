"""What an import previews and stores, once its file has been read."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from accounts.models import Customer
from instruments.models import Instrument, Standard
from jobs import queue
from tests.laboratory.test_import import ROWS, as_csv, with_cell, with_column
from tests.support import issued, nothing_changes, text_of


def test_importing_twice_makes_no_duplicates_and_later_details_update(db, tmp_path, capsys):
    def run(rows):
        (tmp_path / "r.csv").write_bytes(as_csv(rows))
        call_command("import_instruments", tmp_path / "r.csv")
        return capsys.readouterr().out.strip()

    assert run(with_cell(1, 3, "")) == "3 new, 0 changed, 0 unchanged"
    assert run(ROWS) == "0 new, 1 changed, 2 unchanged"
    with nothing_changes():
        assert run(ROWS) == run(with_cell(1, 3, "")) == "0 new, 0 changed, 3 unchanged"
    assert (Instrument.objects.count(), Customer.objects.count()) == (3, 2)
    call_command("verify_audit")


def through_the_page(client, page, content):
    preview = client.post(page, {"content": SimpleUploadedFile("r.csv", content)})
    if "upload" not in preview.context:
        return text_of(preview), None

    def confirm():
        outcome = client.post(preview.context["upload"].get_absolute_url())["Location"]
        assert "is being imported" in text_of(client.get(outcome))
        queue.run_due()
        return text_of(client.get(outcome))

    return text_of(preview), confirm


def test_the_page_previews_before_it_stores_and_an_export_imports_unchanged(shop, visit):
    client = visit("technician")
    said, confirm = through_the_page(
        client, "/imports/instruments/", as_csv(with_column("备注", "", "", ""))
    )
    assert (
        "New: 3" in said
        and "004512" in said
        and "not read: 备注" in said
        and not Instrument.objects.exists()
    )
    assert "has been imported. New: 3" in confirm()
    for kind in ("csv", "xlsx"):
        assert (
            "Unchanged: 3"
            in through_the_page(
                client,
                "/imports/instruments/",
                client.get(f"/instruments/?export={kind}").getvalue(),
            )[0]
        )


def test_standards_are_imported_with_their_certificates(shop, visit):
    rows = [
        ["名称", "编号", "测量范围", "准确度等级", "溯源机构", "证书编号", "检定日期", "有效期至"],
        ["量块", "B-1", "(0.5～100)mm", "四等 1级", "示例院", "C-1", "2026/1/5", "2027/1/4"],
        ["量块附件", "B-2", "", "MPE ±1 μm", "示例院", "C-2", "2026/1/5", "2027/1/4"],
        ["立式光学计", "B-3", "0-180", "MPE：±0.25μm", "示例院", "C-3", "2026/1/5", "2027/1/4"],
    ]
    client, before = visit("manager"), Standard.objects.count()
    with nothing_changes():
        assert (
            "Row 4, column “有效期至”: The validity ends before"
            in through_the_page(
                client, "/imports/standards/", as_csv(with_cell(3, 7, "2025/1/1", rows))
            )[0]
        )
    _said, confirm = through_the_page(client, "/imports/standards/", as_csv(rows))
    assert Standard.objects.count() == before and "New: 3" in confirm()
    made = [
        (s.kind, s.newest_certificate.rating.class_text.en)
        for s in Standard.objects.order_by("pk")[before:]
    ]
    assert made == [
        ("gauge-blocks", "order 4, grade 1"),
        ("block-accessories", ""),
        ("optical-comparator", "MPEV 0.25 μm"),
    ]
    assert "Unchanged: 3" in through_the_page(client, "/imports/standards/", as_csv(rows))[1]()


def test_an_import_shows_what_it_changes_of_a_customer(shop, visit):
    client, page = visit("technician"), "/imports/instruments/"
    through_the_page(client, page, as_csv(with_column("地址", "旧路 1 号", "", "")))[1]()
    with nothing_changes():
        twice = [*with_column("地址", "旧路 1 号", "", "")[:2], with_cell(1, 3, "9")[1] + ["别处"]]
        assert (
            "Row 2 gives this customer another" in through_the_page(client, page, as_csv(twice))[0]
        )
    said, confirm = through_the_page(client, page, as_csv(with_column("地址", "新路 9 号", "", "")))
    assert "Changed: 1" in said and "新路 9 号" in said and "Changed: 1" in confirm()
    assert Customer.objects.get(name=ROWS[1][0]).address == "新路 9 号"


def test_an_import_does_not_rewrite_a_certificate_that_was_used(shop, visit):
    edge, client = shop.cast.standards["straightedge"], visit("manager")
    held = edge.newest_certificate
    issued(shop)
    rows = [
        ["名称", "编号", "等级", "溯源机构", "证书编号", "校准日期", "有效期至"],
        [
            edge.name,
            edge.serial,
            "5 μm",
            held.issuer,
            held.number,
            str(held.calibrated_on),
            str(held.valid_until),
        ],
    ]
    with nothing_changes():
        said = through_the_page(client, "/imports/standards/", as_csv(rows))[0]
    assert "Row 2, column “等级”: This differs from the stored certificate" in said


def test_a_certificate_is_known_again_however_its_number_is_spelled(shop, visit):
    blocks, client = shop.cast.standards["blocks"], visit("manager")
    held = blocks.newest_certificate
    issued(shop)
    for number, words in ((held.number.lower(), "Unchanged: 1"), ("C-2", "approved records rest")):
        days = [str(held.calibrated_on), str(held.valid_until)]
        rows = [
            ["名称", "编号", "等级", "溯源机构", "证书编号", "校准日期", "有效期至"],
            [blocks.name, blocks.serial, "5 等 2 级", held.issuer, number, *days],
        ]
        assert words in through_the_page(client, "/imports/standards/", as_csv(rows))[0]
    assert blocks.certificates.get() == held


def test_an_import_keeps_an_interval_that_the_customer_has_printed(db, tmp_path):
    (tmp_path / "r.csv").write_bytes(as_csv(with_column("校准周期", "12", "12", "12")))
    call_command("import_instruments", tmp_path / "r.csv")
    Instrument.objects.update(interval_months=6)
    Instrument.objects.filter(pk=Instrument.objects.earliest("pk").pk).update(print_interval=True)
    call_command("import_instruments", tmp_path / "r.csv")
    assert [each.interval_months for each in Instrument.objects.order_by("pk")] == [6, 12, 12]


def test_a_sets_deviations_are_imported(shop, visit):
    certificate, client = shop.cast.standards["long-blocks"].newest_certificate, visit("manager")
    page, rows = (
        f"/standards/certificates/{certificate.pk}/import/",
        [["标称长度/mm", "中心长度偏差/μm"], ["125", "+0.3"], ["600", "−1.2"]],
    )
    with nothing_changes():
        assert (
            "Row 3, column “中心长度偏差/μm”"
            in through_the_page(client, page, as_csv(with_cell(2, 1, "600.001", rows)))[0]
        )
    said, confirm = through_the_page(client, page, as_csv(rows))
    assert "New: 1 Changed: 1 Removed: 7" in said and confirm()
    certificate.refresh_from_db()
    assert certificate.points == {"125": ["0.3", ""], "600": ["-1.2", ""]}
