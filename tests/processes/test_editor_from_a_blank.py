"""In Chromium and in Chinese: the tutorial's pressure gauge, from a blank to the customer's PDF."""

import datetime
import re

from GTC import type_b, uncertainty, ureal
from playwright.sync_api import expect

from tests.processes import test_defined_procedures as registers
from tests.processes.editing import add, box, field, fill, new_draft, paste, section, stored
from tests.processes.test_browser import cell, download, saved, sign, wait_for_entry_page
from tests.support import pages_of

NAME = "一般压力表检定"
# In kPa: a tenth of a division of 0.05 MPa, and the standard's MPE.
UC = uncertainty(ureal(0, type_b.uniform(5)) - ureal(0, type_b.uniform(1.25))) / 1000
READINGS = {
    "environment.temperature_c": "21",
    "environment.humidity_pct": "50",
    **{f"points.{n}.升压": text for n, text in enumerate(["0.40", "0.79", "1.21", "1.60"])},
    **{f"points.{n}.降压": text for n, text in enumerate(["0.41", "0.80", "1.22", "1.60"])},
}


def describe(page):
    fill(
        page,
        {"name": NAME, "specification": "压力表检定方法（练习）", "code": "LX-001", "form": "检定"},
    )
    add(page, "verification.kinds", "首次检定")
    section(page, "instrument")
    fill(page, {"instrument.name": "一般压力表"})
    for label in ("测量下限", "测量上限", "分度值", "参数"):
        add(page, "instrument.properties", label)
    fill(page, {"3.name": "准确度等级"}, "instrument.properties.")
    paste(page, "instrument.properties.0.unit", "MPa\r\nMPa\r\nMPa\r\n1\r\n")
    expect(field(page, "instrument.properties.3.key")).to_have_value("准确度等级")
    section(page, "conditions")
    paste(page, "conditions.0.limit", "20±5\r\n≤85\r\n")
    section(page, "standards")
    add(page, "kinds", "类别")
    fill(page, {"name": "精密压力表", "unit": "MPa", "correction_unit": "kPa"}, "kinds.0.")
    add(page, "standards", "标准器")
    fill(page, {"standards.0.kind": "精密压力表"})


def measure(page):
    section(page, "measuring")
    add(page, "items", "外观")
    fill(page, {"name": "示值误差", "unit": "MPa", "range": "测量下限 ~ 测量上限"}, "series.0.")
    paste(page, "series.0.points.0.point", "0.4\t0.8\t1.2\t1.6\r\n")
    paste(page, "series.0.readings.0.name", "升压\t\tMPa\r\n降压\t\tMPa\t\t是\r\n")
    add(page, "series.0.results", "结果")
    fill(page, {"0.unit": "MPa", "1.name": "回程误差", "1.unit": "MPa"}, "series.0.results.")
    fill(page, {"series.0.results.1.value": "ABS(降压 - 升压)"})
    add(page, "let", "行")
    fill(page, {"let.0.key": "允差"})
    stored(page)

    # A name is completed from its first characters, though the draft is half written.
    formula = field(page, "let.0.formula")
    formula.press_sequentially("准确")
    expect(page.get_by_role("listbox")).to_contain_text("准确度等级")
    page.keyboard.press("Tab")
    formula.press_sequentially(" * 1 % * (测量上线 - 测量下限)")
    expect(box(page, "let.0.formula").locator("mark")).to_have_text("测量上线")
    expect(box(page, "let.0")).to_contain_text("是否应为“测量上限”")
    formula.fill("准确度等级 * 1 % * (测量上限 - 测量下限)")
    expect(box(page, "let.0.formula").locator(".gives")).to_have_text("MPa")

    section(page, "limits")
    paste(page, "series.0.results.0.limit", "± 允差\r\n≤ 允差\r\n")


def budget(page):
    section(page, "uncertainty")
    result = "series.0.results.0"
    fill(page, {f"{result}.model": "MAXABS(升压 - nominal, 降压 - nominal) + δ1 - δ2"})
    expect(box(page, result).locator("math")).to_contain_text("示值误差")
    page.get_by_role("button", name="为 δ1, δ2 添加不确定度分量").click()
    rows = "估读\t均匀分布\t分度值 / 10\r\n标准器\t矩形\t精密压力表.mpe\r\n"
    paste(page, f"{result}.budget.0.source", rows)
    expect(page.locator("#editor-problems")).to_have_text("待处理 1 处")


def try_it(page):
    trial = page.locator("#editor-trial")
    for label, text in {
        "测量下限": "0",
        "测量上限": "1.6",
        "分度值": "0.05",
        "准确度等级": "1.6",
        "MPE": "1.25",
    }.items():
        trial.get_by_label(label).fill(text)
    for name, text in READINGS.items():
        cell(page, name).fill(text)
    expect(trial.locator('[id="points.2:error"]')).to_contain_text("0.0200")
    trial.locator('[id="points.2:U"] a').click()
    expect(trial.locator("dialog")).to_contain_text("蒙特卡洛")
    page.keyboard.press("Escape")
    trial.get_by_role("button", name="存为算例").click()
    trial.locator("[name='example.name']").fill("旧表格的一张记录")
    trial.get_by_label("示值误差 · 1.2 MPa · U", exact=True).fill(f"{2 * UC:.4f}")
    trial.get_by_label("示值误差 · 1.2 MPa", exact=True).fill("0.0200")
    trial.locator("[value='keep:new']").click()
    expect(page.locator("#editor-problems")).to_have_text("没有待处理的问题")


def save(page, values):
    registers.fill(page, values)
    page.get_by_role("button", name="保存").click()
    expect(page.get_by_role("status").first).to_contain_text("已保存")


def test_from_a_blank_to_the_customers_pdf(open_as):
    page = new_draft(open_as, "technician")
    for step in (describe, measure, budget, try_it):
        step(page)
    page.get_by_role("link", name="去发布").click()
    expect(page.locator("#publish")).to_contain_text("须由他人发布")
    expect(page.locator("[name=password]")).to_have_count(0)

    manager = open_as("manager", "zh-CN", page.url)
    expect(manager.locator("main")).to_contain_text("精密压力表.mpe")
    sign(manager, "发布")
    manager.goto("/standards/new/")
    manager.get_by_role("link", name="精密压力表").click()
    registers.fill(manager, {"serial": "P-1", "range_from": "0", "range_to": "2.5"})
    manager.get_by_role("button", name="保存").click()
    today = datetime.date.today()
    days = {
        "calibrated_on": str(today - datetime.timedelta(30)),
        "valid_until": str(today + datetime.timedelta(300)),
    }
    save(manager, {"issuer": "演示市计量测试所", "number": "DEMO-P-1", "mpe": "1.25", **days})
    registers.take_up(manager, re.compile(f"^{NAME}$"), verification=True)

    page.goto("/instruments/new/")
    page.get_by_role("link", name="一般压力表").click()
    page.select_option("[name=customer]", label=registers.CUSTOMER)
    save(
        page,
        {
            "serial": "YB-1",
            "测量下限": "0",
            "测量上限": "1.6",
            "分度值": "0.05",
            "准确度等级": "1.6",
        },
    )
    page.goto("/orders/new/")
    page.select_option("[name=customer]", label=registers.CUSTOMER)
    page.get_by_role("button", name="继续").click()
    page.get_by_role("row").filter(has_text="YB-1").get_by_role("checkbox").check()
    page.get_by_role("button", name="收样").click()
    page.get_by_role("button", name="开始记录").click()
    wait_for_entry_page(page)
    page.locator("[name=standards]").check()
    registers.fill(page, {"readings.外观": "pass", **READINGS})
    saved(page)
    page.get_by_role("button", name="提交审核").click()

    desk = open_as("supervisor")
    desk.get_by_role("row", name="YB-1 ").get_by_role("link").click()
    sign(desk)
    expect(desk.get_by_role("link", name="Download the PDF")).to_be_visible()
    portal = open_as("customer", "zh-CN")
    link = portal.get_by_role("row", name="YB-1 ").get_by_role("link", name="PDF")
    text = " ".join(pages_of(download(portal, link)))
    assert f"1.2 0.0200 {2 * UC:.4f} ±0.0256 0.01" in text
    assert "检定证书" in text.replace(" ", "") and "LX-001" in text
