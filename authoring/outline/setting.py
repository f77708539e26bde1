"""The outline of what is settled before measuring: the instrument, conditions and standards."""

from dataclasses import replace

from authoring.outline.common import (
    COUNT,
    FLAG,
    IMPORT_WORDS,
    NAME,
    POSITIVE,
    POSSIBLE,
    SYMBOL,
    UNIT,
    USUAL,
    WHEN,
    code,
    folded,
    named,
    only,
)
from authoring.outline.parts import FORM, Kind, part
from metrology.blocks import CLASSES
from metrology.family import DIVISION, LOWER, SIZES, UPPER

CHOICES = part(
    "choices",
    Kind.ROWS,
    "选项 | Choices",
    '公式中这样比较：符号 = "代号"。 | A formula compares like this: symbol = "code".',
    NAME,
    code("c"),
    IMPORT_WORDS,
    part("weaker_words", Kind.LIST, "导入时的次要别名 | Weaker words for imports", more=True),
    part("formerly", Kind.LIST, "以前的代号 | Former codes", more=True),
    bare="name",
    only=("choices",),
)

PROPERTIES = part(
    "properties",
    Kind.ROWS,
    "器具的参数 | Properties",
    "登记每件器具时填写，如测量范围、分度值、准确度等级。 | "
    "These are entered for each instrument, such as its range, division and class.",
    NAME,
    SYMBOL,
    part(
        FORM,
        Kind.FORM,
        "类型 | Type",
        options={
            "unit": "数值 | Number",
            "choices": "选项 | Choice",
            "switch": "是或否 | Yes or no",
        },
        flags=("switch",),
    ),
    *only(
        "unit",
        UNIT,
        part(
            "is",
            Kind.CHOICE,
            "用作 | Serves as",
            "证书据此印出测量范围和分度值。 | The certificate prints the range and division from these.",
            options={
                "": "–",
                LOWER: "测量下限 | Lower limit",
                UPPER: "测量上限 | Upper limit",
                DIVISION: "分度值 | Division",
                SIZES: "各件规格 | Sizes of a set",
            },
        ),
        *folded(COUNT, POSSIBLE, POSITIVE),
    ),
    *only(
        "unit choices",
        part("default", Kind.TEXT, "默认值 | Default", more=True),
        part("optional", Kind.SWITCH, "可以不填 | Optional", more=True),
    ),
    CHOICES,
    presets={
        "参数 | Property": {},
        "测量下限 | Lower limit": named("测量下限", "Lower limit") | {"is": LOWER},
        "测量上限 | Upper limit": named("测量上限", "Upper limit") | {"is": UPPER},
        "分度值 | Division": named("分度值", "Division", positive="true") | {"is": DIVISION},
    },
)

INSTRUMENT = part(
    "instrument",
    Kind.GROUP,
    "器具 | Instrument",
    "",
    part("name", Kind.WORDS, "器具名称 | Name of the instrument"),
    PROPERTIES,
    part(
        "id",
        Kind.TEXT,
        "器具类型的代号 | Code of the type",
        "代号相同的方法共用台账中的器具。 | Procedures with the same code share the register's instruments.",
        more=True,
    ),
    IMPORT_WORDS,
    part(
        "checks",
        Kind.ROWS,
        "对参数的检查 | Checks of the properties",
        "不满足条件的器具不能登记。 | An instrument that fails a check can't be registered.",
        part("property", Kind.CHOICE, "参数 | Property", source="properties"),
        part("require", Kind.FORMULA, "须满足 | Must hold"),
        part("message", Kind.WORDS, "不满足时的提示 | Message otherwise"),
        more=True,
    ),
    part(
        "facts",
        Kind.ROWS,
        "固定的参数 | Fixed facts",
        "此类器具都相同的参数，如副标尺的测量范围。印在证书和原始记录上。 | What every such instrument has, such as a second scale's range. The certificate and the raw record print it.",
        NAME,
        part("text", Kind.WORDS, "内容 | Value"),
        more=True,
    ),
    section="instrument",
)

TEMPERATURE = named("温度", "Temperature", key="temperature_c", unit="℃")
HUMIDITY = named(
    "相对湿度", "Relative humidity", key="humidity_pct", unit="%", possible="0 ~ 100 %"
)

CONDITIONS = part(
    "conditions",
    Kind.ROWS,
    "环境条件 | Conditions",
    "要求写成 20 ℃ ± 5 ℃ 或 ≤ 80 %。超出要求的记录会带有偏离说明。 | "
    "Write a limit as 20 ℃ ± 5 ℃ or ≤ 80 %. A record outside it carries a deviation.",
    NAME,
    SYMBOL,
    UNIT,
    part("limit", Kind.FORMULA, "要求 | Limit"),
    part(
        "required",
        Kind.CHOICE,
        "是否必填 | Required",
        options={
            "": "必填 | Yes",
            "to submit": "提交时必填 | To submit",
            "false": "可以不填 | No",
        },
        default="true",
        more=True,
    ),
    POSSIBLE,
    USUAL,
    FLAG,
    presets={
        "条件 | Condition": {},
        "温度 | Temperature": TEMPERATURE,
        "湿度 | Humidity": HUMIDITY,
    },
    section="conditions",
)

KINDS = part(
    "kinds",
    Kind.ROWS,
    "标准器的类别 | Kinds of standard",
    "量块、平板等长度标准器已经自带。其他类别先在这里说明，再在下面选用；发布后即可在“标准器”中登记。 | "
    "Gauge blocks, surface plates and other length standards are built in. Declare any other kind "
    "here, and choose it below. After publishing, such standards can be registered.",
    NAME,
    part("unit", Kind.UNIT, "量程的单位 | Unit of its range"),
    part(
        "correction_unit",
        Kind.UNIT,
        "误差的单位 | Unit of its errors",
        "修正值、U 和 MPE 的单位，留空则同量程。 | Of its corrections, U and MPE. A blank means the range's.",
    ),
    part("mpe", Kind.SWITCH, "证书给出 MPE | Has an MPE"),
    part(
        "grades",
        Kind.LIST,
        "等级 | Grades",
        "从高到低，用逗号分隔。 | Best first, with commas between them.",
        sample="E2, F1, F2",
        more=True,
    ),
    part("pieces", Kind.SWITCH, "成套使用，如砝码 | A set of pieces, such as weights", more=True),
    IMPORT_WORDS,
    code("kind-", more=True),
    presets={"类别 | Kind": {"mpe": "true"}},
    section="standards",
)

RATING = (
    part("kind", Kind.CHOICE, "类别 | Kind", source="kinds"),
    part(
        "mpe",
        Kind.FORMULA,
        "MPE 不大于 | MPE at most",
        "可以是数值，或只含器具参数的公式。留空表示不限。 | A number, or a formula of the instrument's properties. A blank asks nothing.",
    ),
    part(
        "grade",
        Kind.FORMULA,
        "级别不低于 | Grade at least",
        '填级别，如 F1；随器具而变时填公式，如 IF(d < 1 mg, "E2", "F1")。 | '
        'A grade such as F1, or a formula such as IF(d < 1 mg, "E2", "F1").',
        more=True,
    ),
    part("order", Kind.FORMULA, "等别不低于 | Order at least", more=True),
)

STANDARDS = part(
    "standards",
    Kind.ROWS,
    "所用标准器 | Standards used",
    "公式可以读取当日证书上的值，如 符号.mpe、符号.correction、符号.U。 | "
    "Formulas read the certificate of the day, as in symbol.mpe, symbol.correction and symbol.U.",
    RATING[0],
    SYMBOL,
    *RATING[1:],
    replace(NAME, more=True),
    WHEN,
    part("above", Kind.FORMULA, "仅用于大于此值的点 | Only for points above", more=True),
    part("up_to", Kind.FORMULA, "仅用于不大于此值的点 | Only for points up to", more=True),
    part(
        "segment",
        Kind.FORMULA,
        "分段测量时每段的长度 | Length of a segment",
        "更长的点分段测量，标准器的量程只须覆盖一段。各段的累加须写在测量模型中。 | "
        "A longer point is measured in segments, so the standard need only cover one. "
        "The model must add them up.",
        more=True,
    ),
    part("or", Kind.ROWS, "可代用的类别 | Other kinds that will do", "", *RATING, more=True),
    presets={"标准器 | Standard": {}},
    section="standards",
)

GAUGE_BLOCKS = part(
    "gauge_blocks",
    Kind.GROUP,
    "以量块为标准 | Gauge blocks as the standard",
    "",
    part(
        "classes",
        Kind.TICKS,
        "可用的量块 | Classes that may be used",
        options=CLASSES,
    ),
    part("certified", Kind.SWITCH, "须使用实际尺寸 | Certified lengths are required"),
    part("zeroed_at", Kind.FORMULA, "对零尺寸 | Zeroed at"),
    section="standards",
    more=True,
)
