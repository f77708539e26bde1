import datetime
import io
import json
import zipfile

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st

from accounts.models import Customer
from instruments.importing import cells, files, register
from instruments.importing.table import Table
from instruments.models import Instrument, Standard
from jobs import queue
from metrology.numbers import MM
from metrology.problems import Unreadable
from tests.support import issued, nothing_changes, text_of

ROWS = [
    [
        "委托单位",
        "器具名称",
        "型号规格",
        "出厂编号",
        "管理编号",
        "制造厂",
        "测量范围",
        "分度值",
        "上次校准日期",
    ],
    [
        "示例甲",
        "砖用卡尺",
        "ZK-1",
        "004512",
        "JC-031",
        "示例厂",
        "(45～250)mm",
        "0.5mm",
        "2026-03-14",
    ],
    [
        "示例甲",
        "数显面差规",
        "MC-50",
        "1E5042",
        "QC-117",
        "示例厂",
        "(-50～50)mm",
        "0.01",
        "2025-12-19",
    ],
    ["示例乙", "带表内卡规", "NK-35", "77120", "", "示例厂", "15~35 mm", "0.01", ""],
]
ENGLISH = [
    "Client",
    "Instrument name",
    "Model",
    "S/N",
    "Asset No.",
    "Maker",
    "Measuring range (mm)",
    "Resolution",
    "Last calibration date",
]


def as_csv(rows=ROWS, delimiter=",", encoding="utf-8"):
    return "\r\n".join(delimiter.join(row) for row in rows).encode(encoding)


def as_xlsx(rows=ROWS, touch=lambda sheet: None):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    touch(book.active)
    book.save(saved)
    return saved.getvalue()


def with_cell(row, column, value, rows=ROWS):
    changed = [list(cells_) for cells_ in rows]
    changed[row][column] = value
    return changed


def with_column(title, *values):
    return [[*row, value] for row, value in zip(ROWS, (title, *values), strict=True)]


def understood(content):
    return register.understand(Table(content, register.HEADINGS))


def native_cells(sheet):
    sheet["D2"], sheet["D4"], sheet["H3"], sheet["I2"], sheet["I3"] = (
        4512,
        77120,
        0.01,
        datetime.datetime(2026, 3, 14),
        46010,
    )
    sheet["D2"].number_format = "000000_ "
    sheet.merge_cells("A2:A3")
    sheet.merge_cells("F2:F4")


def test_the_dry_run_prints_what_was_understood_and_needs_no_database(tmp_path, capsys):
    (tmp_path / "r.csv").write_bytes(as_csv())
    call_command("import_instruments", tmp_path / "r.csv", "--dry-run")
    lines = list(map(json.loads, capsys.readouterr().out.splitlines()))
    assert lines[0] == {
        "customer": "示例甲", "name": "砖用卡尺", "model": "ZK-1", "manufacturer": "示例厂", "serial": "004512", "asset_no": "JC-031",
        "type": "brick-caliper", "properties": {"lower_limit_mm": "45", "upper_limit_mm": "250", "division_mm": "0.5"}, "last_calibrated": "2026-03-14",
    }  # fmt: skip
    assert (lines[1]["serial"], lines[1]["properties"]["kind"], lines[2]["properties"]["jaws"]) == (
        "1E5042",
        "digital",
        "internal",
    )


SAME = {
    **{
        encoding: as_csv(encoding=encoding)
        for encoding in ("utf-8-sig", "gb18030", "utf-16", "utf-16-le")
    },
    "semicolons": as_csv(with_cell(1, 7, "0,5"), ";"),
    "tabs": as_csv(delimiter="\t"),
    "title-and-gaps": as_csv(
        [
            ["器具台账，2026"],
            [],
            ROWS[0],
            [""] * 9,
            *ROWS[1:],
            [],
            ["合计", "3"],
            ["制表：甲", "", "审核：乙"],
        ]
    ),
    "reversed": as_csv([row[::-1] for row in ROWS]),
    "english": as_csv([ENGLISH, *ROWS[1:]]),
    "row-numbers": as_csv(with_column("编号", "1", "2", "3")),
    "repeated-row": as_csv([*ROWS, ROWS[0], ROWS[1]]),
    "kept-as-text": as_csv(with_cell(1, 3, '"=""004512""" ')),
    **{
        day: as_csv(with_cell(1, 8, day))
        for day in (
            "2026/3/14",
            "2026.3.14",
            "2026年3月14日",
            "20260314",
            "46095",
            "14/03/2026",
            "14-Mar-2026",
            "2026/3/14 0:00",
        )
    },
    **{
        span: as_csv(with_cell(1, 6, span))
        for span in ("45-250", "45--250", "（４５～２５０）ｍｍ", "45 mm to 250 mm", "45至250毫米")
    },
    **{span: as_csv(with_cell(2, 6, span)) for span in ("±50mm", "-50-50", "−50～+50")},
    "two-divisions": as_csv(with_cell(1, 7, "0.5/0.1")),
    "xlsx": as_xlsx(),
    "xlsx-native": as_xlsx(touch=native_cells),
}


@pytest.mark.parametrize("content", SAME.values(), ids=list(SAME))
def test_a_file_as_people_save_it_gives_the_same_result(content):
    assert understood(content) == understood(as_csv())


def test_an_interval_follows_its_headings_unit():
    assert [
        read["interval_months"]
        for read in understood(as_csv(with_column("校准周期（年）", "1", "6个月", "2")))
    ] == [12, 6, 24]


def second_sheet(sheet):
    other = sheet.parent.create_sheet("second")
    for row in ROWS:
        other.append(row[:8])


def bomb():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * (files.MAX_UNPACKED_BYTES + 1))
    return packed.getvalue()


BAD = {
    "Row 3, column “上次校准日期”: “03/04/2026” is ambiguous: either number could be the day": lambda: (
        as_csv(with_cell(2, 8, "03/04/2026"))
    ),
    "year has only two digits": lambda: as_csv(with_cell(2, 8, "26-Mar-14")),
    "Row 2, column “出厂编号”: Excel has turned this": lambda: as_csv(
        with_cell(1, 3, "2.02501E+10")
    ),
    "Row 4, column “测量范围”: The span must be": lambda: as_csv(with_cell(3, 6, "15~16")),
    "Row 4, column “测量范围”: .* is not a range": lambda: as_csv(with_cell(3, 6, "1~3 in")),
    "Row 4, column “器具名称”: Say whether it is External or Internal": lambda: as_csv(
        with_cell(3, 1, "带表内外卡规")
    ),
    "Row 2, column “器具名称”: This is none of the instruments": lambda: as_csv(
        with_cell(1, 1, "千分尺")
    ),
    "Row 3, column “委托单位”: Write the value out": lambda: as_csv(with_cell(2, 0, "同上")),
    "Row 4, column “出厂编号”: Give a serial": lambda: as_csv(with_cell(3, 3, "无编号")),
    "Row 2, column “型号规格”: .*at most 60": lambda: as_csv(with_cell(1, 2, "x" * 61)),
    "Row 5, .*Row 2 has the same instrument": lambda: as_csv([*ROWS, with_cell(1, 2, "other")[1]]),
    "Row 5, column “器具名称”: This is required": lambda: as_csv([*ROWS, ["共和建材"]]),
    "Row 2: It has a value under no heading": lambda: as_csv(with_cell(1, 8, "2026-03-14,x")),
    "Row 2, column “型号规格”: .*control": lambda: as_csv(with_cell(1, 2, "ZK\0-1")),
    "Row 3, column “型号规格”: .*control": lambda: as_csv(with_cell(2, 2, "\x1b[32mZK-1")),
    "Row 3 has a quotation mark": lambda: as_csv(with_cell(2, 2, '"open')),
    "“分度值\\(μm\\)” must be in mm": lambda: as_csv(with_cell(0, 7, "分度值(μm)")),
    "“制造厂” and “厂家” mean the same": lambda: as_csv(with_column("厂家", "a", "b", "c")),
    "No header row has the columns: Customer": lambda: as_csv([row[1:] for row in ROWS]),
    "More than one sheet": lambda: as_xlsx(touch=second_sheet),
    "Line 2 can't be read": lambda: as_csv(
        [ENGLISH, ["Müller GmbH", "Brick caliper", "", "1", "", "", "250"]], encoding="cp1252"
    ),
    "not an xlsx workbook": lambda: as_xlsx()[:900],
    "larger than 100 MB": bomb,
    "more than 100000 rows": lambda: as_csv() + b"\r\na,b" * 100_100,
    "is empty": lambda: b"\r\n",
}


@pytest.mark.parametrize("words", BAD, ids=range(len(BAD)))
def test_what_is_wrong_is_named_and_nothing_is_stored(db, tmp_path, words):
    (tmp_path / "r").write_bytes(BAD[words]())
    with nothing_changes(), pytest.raises(CommandError, match=words):
        call_command("import_instruments", tmp_path / "r")


@pytest.mark.parametrize("line", [1, 2, 3, 4])
@pytest.mark.parametrize("ending", ["\r\n", "\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding", "stray"),
    [
        ("", "utf-8", b"\xff"),
        ("", "utf-8", b"\xb5"),
        ("\ufeff", "utf-8", b"\xe4\xb8"),
        ("", "gb18030", b"\xff"),
        ("", "gb18030", b"\xb5"),
        ("\ufeff", "utf-16-le", b"\x00\xd8"),
        ("\ufeff", "utf-16-be", b"\xd8\x00"),
        ("", "utf-16-le", b"\x00\xdc"),
    ],
)
def test_a_stray_byte_is_named_by_its_line(mark, encoding, stray, ending, line):
    # 镕 is rare, but sound.
    lines = [",".join(row).encode(encoding) for row in with_cell(1, 5, "示例镕厂")]
    lines[line - 1] += stray
    with pytest.raises(files.ImportRefused, match=f"^Line {line} can't be read"):
        understood(mark.encode(encoding) + ending.encode(encoding).join(lines))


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


@given(st.text() | st.text("0123456789-~±.,/ m年月日()"))
def test_any_cell_gives_a_value_or_a_named_error(typed):
    for read in (lambda cell: cells.range_of(cell, MM), cells.date_of, cells.identifier_of):
        try:
            assert read(typed) is None or read(typed) == read(typed)
        except Unreadable as error:
            assert error.message.en


@given(
    st.binary(max_size=12),
    st.integers(0, 400),
    st.sampled_from([as_csv(), as_csv(encoding="utf-16"), as_xlsx()]),
)
def test_any_damage_to_a_file_gives_rows_or_a_named_error(noise, place, content):
    try:
        assert understood(content[:place] + noise + content[place + 2 :])
    except files.ImportRefused as refusal:
        assert refusal.errors
