"""The outline of what is measured: items, series of points, and results across the points."""

from dataclasses import replace

from authoring.outline.common import (
    COUNT,
    LET,
    NAME,
    POSITIVE,
    POSSIBLE,
    SYMBOL,
    UNIT,
    USUAL,
    WHEN,
    code,
    named,
    only,
)
from authoring.outline.parts import FORM, Kind, part
from authoring.outline.results import results
from authoring.outline.setting import CHOICES

BY_COMPARISON = (
    part(
        "bounds",
        Kind.SWITCH,
        "可填写界限，如 ≤0.8 | May be a bound, such as ≤0.8",
        "用于与样块、塞尺比较或以光隙法得到的结果。 | For a comparison with a specimen, a feeler gauge or a light gap.",
        more=True,
    ),
    part(
        "words",
        Kind.ROWS,
        "可填写的用语，如“重合” | Words that it may be, such as “coincident”",
        "证书上打印用语本身，并按它所表示的范围判定。范围留空则不作判定。 | "
        "Documents print the word, and limits judge the range that it means. With no range, it decides nothing.",
        NAME,
        part("means", Kind.FORMULA, "表示的范围 | Range that it means", sample="± 0.005 mm"),
        bare="name",
        more=True,
        presets={"用语 | Word": {}},
    ),
)
NUMERIC_READING = (
    POSSIBLE,
    USUAL,
    part(
        "scatter",
        Kind.FORMULA,
        "通常的分散 | Usual scatter",
        "离中位数更远的读数须确认。 | A reading further from the median must be confirmed.",
        more=True,
    ),
    POSITIVE,
    part("indication", Kind.SWITCH, "是被测器具的示值 | Shown by the instrument itself", more=True),
    part(
        "captions",
        Kind.ROWS,
        "各格的标题 | Captions of the cells",
        "",
        part("caption", Kind.WORDS, "标题 | Caption"),
        bare="caption",
        more=True,
    ),
    *BY_COMPARISON,
)
STANDARDS = part(
    "standards",
    Kind.TICKS,
    "所用标准器 | Standards used",
    "记录中须有这些标准器。公式读到的标准器不必勾选。 | A record must have these. One that a formula reads needs no tick.",
    source="roles",
)

APPEARANCE = named(
    "外观",
    "Appearance",
    readings=[{"key": "外观", FORM: "judged"}],
    results=[named("外观", "Appearance", key="外观", form="fails", fails='外观 = "fail"')],
)

ITEMS = part(
    "items",
    Kind.ROWS,
    "项目 | Items",
    "不按测量点进行的项目，如外观、平面度、重复性。 | "
    "What is not measured at points, such as appearance, flatness or repeatability.",
    NAME,
    STANDARDS,
    part(
        "readings",
        Kind.ROWS,
        "读数 | Readings",
        "",
        NAME,
        SYMBOL,
        part(
            FORM,
            Kind.FORM,
            "类型 | Type",
            options={
                "unit": "数值 | Number",
                "judged": "合格与否 | Pass or fail",
                "choices": "选项 | Choice",
                "pieces": "所用标准件 | Pieces used",
                "stack": "对零的量块 | Zeroing stack",
            },
            flags=("judged",),
            default="stack",
        ),
        *only("unit", UNIT),
        *only("unit judged choices", COUNT),
        part(
            "pieces",
            Kind.CHOICE,
            "成套的标准器 | The set",
            source="roles",
            only=("pieces",),
            more=True,
        ),
        CHOICES,
        *only(
            "unit judged choices stack",
            part("row", Kind.WORDS, "行标题 | Heading of its row", more=True),
            part("same_row", Kind.SWITCH, "与上一读数同行 | In the row above", more=True),
        ),
        *only("unit", *NUMERIC_READING),
        likes="readings",
        presets={"读数 | Reading": {}},
    ),
    results("value", "model", "fails"),
    WHEN,
    part(
        "required",
        Kind.FORMULA,
        "是否必测 | Required",
        options={"": "必测 | Yes", "to submit": "提交时必测 | To submit", "FALSE": "可以不测 | No"},
        more=True,
    ),
    part(
        "measured_with",
        Kind.TICKS,
        "实测时才需要的标准器 | Standards needed only to measure",
        "读数全部为“重合”等用语时，不需要这些标准器。 | A record whose readings here are all words, such as “coincident”, can do without these.",
        source="roles",
        more=True,
    ),
    part("interval_min", Kind.TEXT, "读数间隔 / min | Timer between readings / min", more=True),
    cards=True,
    presets={"项目 | Item": {"readings": [{}], "results": [{}]}, "外观 | Appearance": APPEARANCE},
)

POINTS = part(
    "points",
    Kind.ROWS,
    "测量点 | Points",
    "可以从 Excel 粘贴一行或一列。不带单位的数按上面的单位。 | "
    "Paste a row or a column from Excel. A bare number is in the unit above.",
    part("point", Kind.FORMULA, "测量点 | Point"),
    bare="point",
    only=("list",),
    presets={"点 | Point": {}},
)

NEW_SERIES = {
    "readings": [{"indication": "true"}],
    "results": [named("示值误差", "Indication error", key="error", form="model")],
}

SERIES = part(
    "series",
    Kind.ROWS,
    "按点测量的项目 | Series of points",
    "在若干点上测量误差。公式用 nominal 表示该点的标称值。 | "
    "The error is measured at several points. A formula reads the point's value as nominal.",
    NAME,
    part("unit", Kind.UNIT, "测量点的单位 | Unit of the points"),
    part(
        "range",
        Kind.FORMULA,
        "测量点的范围 | Range of the points",
        "写成 a ~ b，两端可以是器具的参数。 | Write a ~ b. An end may be a property of the instrument.",
    ),
    part(
        FORM,
        Kind.FORM,
        "测量点的来源 | The points are",
        options={
            "list": "逐点列出 | Listed",
            "formula": "按公式得出 | Given by a formula",
            "free": "由技术员选定 | Chosen by the technician",
        },
    ),
    *only(
        "list formula",
        part(
            "prescribed",
            Kind.FORMULA,
            "是否必测 | Required",
            options={"": "仅为建议 | Only suggested", "true": "每点必测 | Every point"},
        ),
    ),
    POINTS,
    part(
        "points_formula",
        Kind.FORMULA,
        "测量点的公式 | Formula of the points",
        "给出一个列表，如 上限 * [0, 0.25, 0.5, 0.75, 1]。 | "
        "It gives a list, such as upper * [0, 0.25, 0.5, 0.75, 1].",
        stored_as="points",
        only=("formula",),
    ),
    STANDARDS,
    part(
        "readings",
        Kind.ROWS,
        "每点的读数 | Readings at each point",
        "",
        NAME,
        SYMBOL,
        UNIT,
        COUNT,
        part(
            "falling",
            Kind.SWITCH,
            "回程 | Return stroke",
            "从最后一点往回输入。 | It is typed from the last point back.",
        ),
        *NUMERIC_READING,
        likes="readings",
        presets={"读数 | Reading": {"indication": "true"}},
    ),
    replace(
        results("value", "model"),
        label=part("", Kind.TEXT, "每点的结果 | Results at each point").label,
    ),
    code("s", more=True),
    WHEN,
    part("min_points", Kind.FORMULA, "最少点数 | Fewest points", more=True),
    part("spread_evenly", Kind.SWITCH, "各点须均匀分布 | Evenly spread", more=True),
    part(
        "ends",
        Kind.FORMULA,
        "须测到的两端 | Ends to be reached",
        "a ~ b：须有一点不大于 a，一点不小于 b。 | a ~ b: one point at or below a, and one at or above b.",
        more=True,
    ),
    part(
        "plausible",
        Kind.FORMULA,
        "可疑的偏离 | Plausible distance",
        "示值离测量点更远时须确认，以防输错。 | An indication further from its point must be confirmed.",
        more=True,
    ),
    part(
        "printed_reading",
        Kind.FORMULA,
        "证书上的示值 | Reading on the certificate",
        "留空则取第一种读数的平均值。 | A blank means the mean of the first reading.",
        more=True,
    ),
    part(
        "pieces",
        Kind.CHOICE,
        "每点记录所用的标准件 | Each point lists pieces of",
        source="roles",
        more=True,
    ),
    part(
        "stacks",
        Kind.CHOICE,
        "每点的量块组合 | Stacks of gauge blocks",
        options={"": "不用量块 | None", "1": "一组 | One", "2": "两组 | Two"},
        default="0",
        needs="gauge_blocks",
        more=True,
    ),
    part(
        "whole_set", Kind.SWITCH, "成套器具，每件一点 | A point for each piece of a set", more=True
    ),
    part(
        "tag",
        Kind.GROUP,
        "区分同值的点 | Telling equal points apart",
        "",
        part(
            "key",
            Kind.CHOICE,
            "依据 | By",
            options={"": "–", "serial": "编号 | Serial", "position": "位置 | Position"},
        ),
        NAME,
        more=True,
    ),
    replace(LET, more=True),
    cards=True,
    likes="series",
    presets={"按点测量的项目 | Series": NEW_SERIES},
)

OVERALL = part(
    "overall",
    Kind.ROWS,
    "综合各点的结果 | Results across the points",
    "各点测完后计算，如最大误差 MAXABS(s1.error)。 | "
    "These are computed once every point is complete, as in MAXABS(s1.error).",
    NAME,
    results("value", "model", "fails"),
    WHEN,
    cards=True,
    presets={"综合结果 | Overall result": {"results": [{}]}},
)

HISTORY = part(
    "history",
    Kind.GROUP,
    "成套器具的历次结果 | Earlier results of a set's pieces",
    "",
    part("result", Kind.CHOICE, "结果 | Result", source="point results"),
    part("days", Kind.TEXT, "追溯的天数 | Days to look back"),
    more=True,
)
