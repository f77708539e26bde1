"""Imports of the types and kinds that definitions declare."""

from decimal import Decimal

import pytest

from instruments.models import Instrument, Standard
from tests.laboratory.test_defined_registers import (
    THERMOMETER,
    certificate,
    certify,
    saved,
    standard,
    with_properties,
)
from tests.laboratory.test_defined_registers import client as client
from tests.laboratory.test_import import ROWS, as_csv
from tests.laboratory.test_import_storing import through_the_page
from tests.support import nothing_changes, published

INSTRUMENTS, STANDARDS = "/imports/instruments/", "/imports/standards/"
WEIGHING = {"Division": "0.01", "e_g": "0.1"}
PRESSURE = {"Division": "0.02", "accuracy": "1.6"}
HEAT = {"Range": "-20~100", "Division": "0.1"}


def imported(client, page, rows):
    said, confirm = through_the_page(client, page, as_csv(rows))
    assert confirm, said
    assert "has been imported" in confirm()
    return said


def refusal(client, page, rows):
    with nothing_changes():
        said, confirm = through_the_page(client, page, as_csv(rows))
    assert not confirm, said
    return said


def one(name, columns):
    return [
        ["Customer", "Instrument", "Serial no.", *columns],
        ["甲厂", name, "1", *columns.values()],
    ]


def test_one_register_holds_every_type(client):
    rows = [
        [
            "委托单位",
            "器具名称",
            "编号",
            "测量范围",
            "分度值",
            "分辨力",
            "检定分度值 e",
            "准确度等级",
        ],
        ["甲厂", "电子分析天平", "1", "0～2.2kg", "10 mg", "", "0.1g", ""],
        ["甲厂", "耐震压力表", "2", "(0～600) kPa", "20KPa", "", "", "1.6级"],
        ["甲厂", "Digital thermometer", "3", "-20℃-100℃", "", "0.10", "", ""],
        ["甲厂", "砖用卡尺", "4", "45-250", "", "0.5/0.1", "", ""],
    ]
    assert "not read" not in imported(client, INSTRUMENTS, rows)
    assert [each.properties for each in Instrument.objects.order_by("serial")] == [
        {"max_g": "2200", "d_g": "0.01", "e_g": "0.1"},
        {"upper": "0.6", "division": "0.02", "accuracy": "1.6"},
        {"lower": "-20", "upper": "100", "resolution": "0.10"},
        {"lower_limit_mm": "45", "upper_limit_mm": "250", "division_mm": "0.5"},
    ]
    rows[3][5] = "0.1"
    assert "Unchanged: 4" in imported(client, INSTRUMENTS, rows)
    assert "New: 3" in imported(client, INSTRUMENTS, ROWS)


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Range", "0-1.6"),
        ("Range (kPa)", "0~1600"),
        ("Range / kPa", "1600"),
        ('"Range, bar"', "0 to 16"),
        ("Range kPa", "1600"),
        ("range_kPa", "1600"),
        ("量程kPa", "1600"),
        ("量程（单位：千帕）*", "1600"),
        ("测量范围 Range [kPa]", "1.6e3"),
        ("测量范围(kPa) Range", "1600"),
        ("测量范围(必填)", "1.6"),
        ("测量范围/mm", "0 kPa～1.6 MPa"),
        ("Upper limit / kPa", "1600"),
        ("测量上限 Upper limit", "1600（kPa）"),
        ("upper", '"1,6"'),
    ],
)
def test_a_unit_in_a_title_or_cell_is_converted(client, title, cell):
    imported(client, INSTRUMENTS, one("压力表", {title: cell} | PRESSURE))
    assert Instrument.objects.get().properties["upper"] == "1.6"


@pytest.mark.parametrize(
    ("name", "columns", "words"),
    [
        ("压力表", {"Range (psi)": "0-100"} | PRESSURE, "“psi” can't be converted to MPa"),
        ("压力表", {"量程 psi": "0-100"} | PRESSURE, "“psi” can't be converted"),
        ("压力表", {"Range (mm)": "0-1.6"} | PRESSURE, "“mm” can't be converted"),
        ("压力表", {"Range": "0-1.6 mPa"} | PRESSURE, "“mPa” can't be converted"),
        ("压力表", {"Range": '"0-1,600 kPa"'} | PRESSURE, "ambiguous"),
        ("压力表", {"Range": "1.6", "upper": "2.5"} | PRESSURE, "“Range” gives another value"),
        ("压力表", {"Range": "1.6"} | PRESSURE | {"accuracy": "160 %"}, "has no unit"),
        ("压力表", {"Range": "1.6", "Division": "0.02"}, "“Accuracy class”: This is required"),
        ("天平", {"Range": "220g/0.1mg"} | WEIGHING, "can't be converted"),
        ("天平", {"Range": "±220"} | WEIGHING, "only one limit"),
        ("天平", {"Range": "220", "division_mm": "0.01", "e_g": "0.1"}, "“mm” can't be"),
        ("天平", {"Range": "220", "Division": "1", "e_g": "0.1"}, "“e_g”: The verification"),
        ("温度计", HEAT | {"Range": "273~373 K"}, "“K” can't be converted"),
        ("温度计", HEAT | {"Range": "-50--20"}, "could be a sign"),
        ("温度计", HEAT | {"Range": "100"}, "both ends"),
        ("砖用卡尺", {"Range (kPa)": "45-250"}, "must be in mm"),
    ],
)
def test_what_is_unclear_is_refused(client, name, columns, words):
    assert words in refusal(client, INSTRUMENTS, one(name, columns))


def test_the_most_specific_clue_wins_and_a_tie_is_refused(shop, client):
    text = THERMOMETER.replace("example-thermometer", "vernier").replace(
        "温度计, thermometer", "卡尺, caliper"
    )
    published(shop, text.replace("数字温度计 | Digital thermometer", "游标卡尺 | Vernier caliper"))
    for name, columns, family in [
        ("砖用卡尺", {"Range": "45-250", "Type": "卡尺"}, "brick-caliper"),
        ("Brick caliper", {"Range": "45-250"}, "brick-caliper"),
        ("游标卡尺", HEAT, "vernier"),
        ("天平卡尺", HEAT | {"Type": "Digital thermometer"}, "example-thermometer"),
    ]:
        imported(client, INSTRUMENTS, one(name, columns))
        assert Instrument.objects.latest("pk").family == family
    for name in ("天平卡尺", "Brick vernier caliper"):
        assert "This could be" in refusal(client, INSTRUMENTS, one(name, HEAT))


def test_choices_and_switches_are_read_by_their_names(shop, client):
    choices = "{pt: {name: 铂电阻 | Platinum, words: [pt 100]}, tc: 热电偶 | Thermocouple}"
    added = [
        f"sensor: {{name: 传感器 | Sensor, choices: {choices}, optional: true}}",
        "logs: {name: 带记录 | Logger, switch: true}",
    ]
    published(shop, with_properties(added, 2))
    for name, columns, expected in [
        ("温度计", {}, (None, None)),
        ("Pt100 温度计", {"带记录": "是"}, ("pt", True)),
        ("温度计", {"Sensor": "thermocouple", "Logger": ""}, ("tc", True)),
        ("温度计", {"传感器": "铂电阻", "logs": "No"}, ("pt", None)),
    ]:
        imported(client, INSTRUMENTS, one(name, HEAT | columns))
        assert tuple(map(Instrument.objects.get().properties.get, ("sensor", "logs"))) == expected
    assert "Platinum or Thermocouple" in refusal(
        client, INSTRUMENTS, one("温度计", HEAT | {"Sensor": "NTC"})
    )
    assert "yes or no" in refusal(client, INSTRUMENTS, one("温度计", HEAT | {"Logger": "maybe"}))


def test_a_row_can_set_a_lower_limit_back_to_zero(client):
    for typed in ("-0.1~1.6", "0~1.6"):
        imported(client, INSTRUMENTS, one("压力表", {"Range": typed} | PRESSURE))
    assert Instrument.objects.get().range == "(0～1.6) MPa"


def standards(*rows, titles=("测量范围", "准确度等级")):
    header = ["名称", *titles, "编号", "溯源机构", "证书编号", "检定日期", "有效期至"]
    return [header, *([*row, "N-1", "示例院", "C-1", "2026/1/5", "2027/1/4"] for row in rows)]


def test_standards_of_defined_kinds(client):
    rows = standards(
        ["F1 等级砝码", "1mg～500g", "f1等级"],
        ["数字压力计", "(-100～2500) kPa", "MPE：±500 Pa"],
        ["标准温度计", "-40～0", "U=0.02 ℃ (k=2)"],
        ["恒温槽", "±80 ℃", "10 mK"],
        ["量块", "0.5-100", "四等 1级"],
    )
    said = imported(client, STANDARDS, rows)
    for words in (
        "(0.001～500) g grade F1",
        "(-0.1～2.5) MPa MPEV 0.5 kPa",
        "(-40～0) ℃ U=0.02 ℃ (k=2)",
        "(-80～80) ℃ MPEV 0.01 ℃",
    ):
        assert words in said
    assert "Unchanged: 5" in imported(client, STANDARDS, rows)


def test_a_kind_with_a_grade_and_an_mpe_needs_both(shop, client):
    graded = "  dry-block: {name: 干体炉 | Dry block, unit: ℃, mpe: true, grades: ['0.05', '1']}\n  bath: {n"
    published(shop, with_properties([], 2).replace("  bath: {n", graded))
    assert "Give its MPE" in refusal(client, STANDARDS, standards(["干体炉", "0~600", "0.05级"]))
    said = imported(client, STANDARDS, standards(["干体炉", "0~600", "0.05 级，±1 ℃"]))
    assert "grade 0.05, MPEV 1 ℃" in said


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (standards(["砝码", "", "F3"]), "not a grade of this kind: E1, E2"),
        (standards(["数字压力计", "0~6", "0.05%FS"]), "can't be converted to kPa"),
        (standards(["数字压力计", "0~6", "0.05级"]), "can't be converted to kPa"),
        (standards(["测力计", "0~6", "0.1"], titles=("量程/kN", "等级")), "must be in N"),
    ],
)
def test_a_standard_that_is_unclear_is_refused(client, rows, words):
    assert words in refusal(client, STANDARDS, rows)


def test_certified_values_of_a_defined_kind(shop, client):
    found = standard(client, "weights")
    saved(client, certify(found), **certificate(shop, grade="F1", k="", table="1\n200"))
    page = f"/standards/certificates/{found.newest_certificate.pk}/import/"
    assert page in client.get(found.get_absolute_url()).content.decode()
    rows = [["500 mg", "-12", "0.02"], ["200", "300", "0.3"], ["200 g*", "-100", "0.3"]]
    for titles, words in [
        (["Nominal", "Correction / μg", "U"], "Give the coverage factor"),
        (["Nominal", "Deviation", "U (k=2)"], "No header row has the columns: Correction"),
        (["Nominal", "Correction (oz)", "U (k=2)"], "“oz” can't be converted to mg"),
    ]:
        assert words in refusal(client, page, [titles, *rows])
    said = imported(client, page, [["标称值/g", "Correction / μg", "U / mg (k=2)"], *rows])
    assert "New: 2" in said and "Changed: 1" in said and "Removed: 1" in said
    stored = Standard.objects.get(pk=found.pk).newest_certificate
    assert stored.k == Decimal(2)
    assert stored.points == {
        "0.5": ["-0.012", "0.02"],
        "200": ["0.3", "0.3"],
        "200*": ["-0.1", "0.3"],
    }
    assert "give: 2, 3" in refusal(client, page, [["标称值", "修正值", "U", "k"], [*rows[1], "3"]])
