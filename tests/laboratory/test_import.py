import datetime
import io
import json
import re
import zipfile

import openpyxl
import pytest
from django.core.management import CommandError, call_command
from hypothesis import example, given
from hypothesis import strategies as st

from instruments.importing import cells, files, register
from instruments.importing.table import ImportedTable
from metrology.numbers import MM
from metrology.problems import Unreadable
from tests.support import nothing_changes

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
    return register.parse_rows(ImportedTable(content, register.HEADINGS))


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


def range_as_text(ends):
    return "~".join(f"{end:f}" for end in ends if end is not None)


@given(st.text() | st.text("0123456789-~±.,/ m年月日()"))
@example("(-50～50)mm")
@example("2026年3月14日")
def test_any_cell_gives_a_named_error_or_a_value_that_reads_the_same_when_written_plainly(typed):
    for read, write in (
        (lambda cell: cells.range_of(cell, MM), range_as_text),
        (cells.date_of, lambda day: day.isoformat() if day else ""),
        (cells.identifier_of, str),
    ):
        try:
            value = read(typed)
        except Unreadable as error:
            assert error.message.en and error.message.zh
        else:
            assert read(write(value)) == value
            # A cell with a digit in it is never taken for an empty one.
            assert write(value) or not re.search("[0-9]", typed)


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
