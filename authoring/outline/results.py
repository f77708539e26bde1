"""The outline of a result, with its limit and its uncertainty budget."""

from dataclasses import replace

from authoring.outline.common import ASSUMED, FLAG, NAME, SYMBOL, UNIT, WHEN, code, only
from authoring.outline.parts import FORM, Kind, Part, Row, part


def _source(zh: str, en: str, form: str, **rest: str) -> Row:
    return {"source": zh, "source_en": en, FORM: form, **rest}


REPEATABILITY = _source(
    "测量重复性",
    "Repeatability",
    "normal",
    bound="STDEV({reading})",
    divisor="SQRT(COUNT({reading}))",
)
RESOLUTION = _source("分辨力", "Resolution", "rectangular", bound="{division} / 2")

BUDGET = part(
    "budget",
    Kind.ROWS,
    "不确定度分量 | Budget",
    "正态分布填标准不确定度，或填 U、s 及其除数；其他分布填半宽。灵敏系数由模型求出。 | "
    "For a normal distribution give u, or U or s with its divisor. For the others give the "
    "half-width. The sensitivities come from the model.",
    part("input", Kind.TEXT, "输入量 | Input", "模型中的符号。 | Its symbol in the model."),
    part("source", Kind.WORDS, "来源 | Source"),
    part(
        FORM,
        Kind.FORM,
        "分布 | Distribution",
        options={
            "rectangular": "均匀 | Rectangular",
            "normal": "正态 | Normal",
            "triangular": "三角 | Triangular",
            "arcsine": "反正弦 | Arcsine",
            "two-point": "两点 | Two-point",
        },
    ),
    part("bound", Kind.FORMULA, "半宽或 u | Half-width or u", stored_as=FORM),
    part(
        "unit",
        Kind.UNIT,
        "单位 | Unit",
        "半宽只写数字时须填。 | It is needed if the half-width is a bare number.",
    ),
    part("divisor", Kind.FORMULA, "除数 | Divisor", only=("normal",)),
    part(
        "dof",
        Kind.FORMULA,
        "自由度 | Degrees of freedom",
        "留空为无穷大。 | A blank is infinite.",
        more=True,
    ),
    part(
        "larger",
        Kind.SWITCH,
        "只取较大者 | Only the larger counts",
        "同一输入量的几行都勾选时，只计最大的一行，如重复性与分辨力。 | "
        "Of one input's ticked rows only the largest counts, as with repeatability and resolution.",
        more=True,
    ),
    WHEN,
    part(
        "length",
        Kind.FORMULA,
        "量块总长 | Length of the gauge blocks",
        "此行按 size = 总长计算，或按所记的每块计算，取较大者。 | "
        "The row is computed for size = this length, or for each recorded block if that gives more.",
        needs="gauge_blocks",
        more=True,
    ),
    part(
        "stacks",
        Kind.ROWS,
        "量块组合 | Stacks of gauge blocks",
        "",
        part("stack", Kind.FORMULA, "组合 | Stack", sample="stack_mm"),
        bare="stack",
        needs="gauge_blocks",
        more=True,
    ),
    *ASSUMED,
    presets={
        "分量 | Row": {},
        "重复性 | Repeatability": REPEATABILITY,
        "分辨力 | Resolution": RESOLUTION,
        "重复性与分辨力取大者 | The larger of those two": [
            row | {"larger": "true"} for row in (REPEATABILITY, RESOLUTION)
        ],
        "标准器的 MPE | The standard's MPE": _source(
            "标准器", "Standard", "rectangular", bound="{standard}.mpe"
        ),
        "标准器证书的 U | The standard's U": _source(
            "标准器的溯源",
            "Calibration of the standard",
            "normal",
            bound="BRACKETMAX(nominal, {standard}.nominal, {standard}.U)",
            divisor="{standard}.k",
        ),
    },
)

UNCERTAINTY = (
    part(
        "model",
        Kind.FORMULA,
        "测量模型 | Model",
        "写出结果的算式，并为每个不确定度来源加一个估计值为零的输入量，如 δ1。 | "
        "Write the result's formula, and add an input such as δ1, whose estimate is zero, for each "
        "source of uncertainty.",
    ),
    BUDGET,
    part("k", Kind.TEXT, "包含因子 k | Coverage factor k", "留空为 2。 | A blank means 2."),
    part(
        "round_U",
        Kind.FORMULA,
        "U 的修约 | Rounding of U",
        options={
            "": "两位有效数字 | Two digits",
            "SIGNIFICANTUP(U, 2)": "两位有效数字，只进不舍 | Two digits, rounded up",
            "SIGNIFICANTUP(U, 1)": "一位有效数字，只进不舍 | One digit, rounded up",
        },
    ),
    part(
        "p",
        Kind.TEXT,
        "包含概率 p | Coverage probability p",
        "代替 k，按有效自由度取 t 值。 | It takes the place of k, with Student's t.",
        sample="95 %",
        more=True,
    ),
    part("budget_unit", Kind.UNIT, "分量的单位 | Unit of the components", more=True),
    part(
        "order",
        Kind.CHOICE,
        "二阶项 | Second-order terms",
        options={
            "": "不可忽略时报错 | An error if they matter",
            "1": "略去 | Left out",
            "2": "计入 | Included",
        },
        more=True,
    ),
    part(
        "correlations",
        Kind.ROWS,
        "相关系数 | Correlations",
        "",
        part("one", Kind.TEXT, "输入量 | Input"),
        part("other", Kind.TEXT, "另一输入量 | Other input"),
        part("r", Kind.TEXT, "r"),
        positional=True,
        more=True,
    ),
)

LIMITS = (
    part("limit", Kind.FORMULA, "限值 | Limit"),
    part("limit_when", Kind.FORMULA, "限值的适用条件 | The limit applies when", more=True),
    part(
        "warning",
        Kind.WORDS,
        "超出时只提醒 | Only warn when outside",
        "写了提醒，超出限值就不算不合格。 | With a warning, a value beyond the limit fails nothing.",
        more=True,
    ),
    part(
        "deviation",
        Kind.SWITCH,
        "作为偏离列出 | State it as a deviation",
        "提醒将作为偏离印在证书上，并须说明原因。 | The warning prints as a deviation, and needs a reason.",
        more=True,
    ),
)

FORMS = {
    "value": "按公式计算 | By a formula",
    "model": "带不确定度 | With uncertainty",
    "fails": "合格与否 | Pass or fail",
}


def _within(section: str, parts: tuple[Part, ...]) -> tuple[Part, ...]:
    return tuple(replace(each, section=section) for each in parts)


def results(*forms: str) -> Part:
    """Returns the results of an item or a series, which may have these forms."""
    return part(
        "results",
        Kind.ROWS,
        "结果 | Results",
        "",
        NAME,
        SYMBOL,
        part(FORM, Kind.FORM, "类型 | Type", options={form: FORMS[form] for form in forms}),
        *only("value model", UNIT),
        part("value", Kind.FORMULA, "公式 | Formula", only=("value",)),
        part("fails", Kind.FORMULA, "不合格的条件 | It fails when", only=("fails",)),
        *only("value model", *_within("limits", LIMITS)),
        *only("model", *_within("uncertainty", UNCERTAINTY)),
        *only(
            "value model",
            part(
                "round",
                Kind.FORMULA,
                "修约间隔 | Round to",
                "留空时，带不确定度的结果与 U 的末位对齐，其他结果除不尽时取 6 位。 | A blank follows U's last place. With no U, the value is exact or has six digits.",
                sample="0.01 mm",
                more=True,
            ),
            part(
                "listed",
                Kind.CHOICE,
                "列出方式 | Listed",
                options={
                    "": "列出 | Yes",
                    "as detail": "作为明细 | As a detail",
                    "never": "不列出 | Never",
                },
                default="always",
                more=True,
            ),
            part("note", Kind.WORDS, "附注 | Note", more=True),
            part("note_when", Kind.FORMULA, "附注的条件 | The note is printed when", more=True),
        ),
        part(
            "up_to", Kind.FORMULA, "范围的上端 | Upper end of a range", only=("value",), more=True
        ),
        part(
            "choices",
            Kind.ROWS,
            "用文字给出的结果 | A result in words",
            '如等级。不填单位，公式给出代号，如 IFS(x < 1 μm, "c1", TRUE, "c2")。 | '
            'Such as a grade. Leave the unit blank, and let the formula give a code, as in IFS(x < 1 μm, "c1", TRUE, "c2").',
            NAME,
            code("c"),
            bare="name",
            only=("value",),
            more=True,
        ),
        WHEN,
        part("optional", Kind.SWITCH, "可以为空 | May be blank", more=True),
        FLAG,
        likes="results",
        presets={"结果 | Result": {}},
    )
