"""The limits that keep every formula quick, and the errors that a formula may raise."""

from metrology.text import Text

MAX_LENGTH = 2_000
MAX_NESTING = 40
MAX_DIGITS = 500
MAX_LIST = 5_000
MAX_SEQUENCE = 1_000
MAX_EXPONENT = 1_000
MAX_STEPS = 400_000
# These two bound the tree of operations, which grows when formulas are put into one another.
MAX_NODES = 5_000
MAX_DEPTH = 200
# How many names are searched for the one that a mistyped name may mean.
MAX_SUGGESTED = 400

TOO_MUCH_WORK = Text(
    "计算量过大。请缩短列表或简化公式。",
    "This takes too much calculation. Use shorter lists or simpler formulas.",
)
TOO_COMPLEX = Text(
    "公式连同它引用的公式过于复杂，请简化。",
    "The formula, with the formulas that it uses, is too complex. Simplify it.",
)
LIST_TOO_LONG = Text("列表最多可有 {most} 个值。", "A list may have at most {most} values.").format(
    most=MAX_LIST
)


class FormulaError(ValueError):
    """A formula can't be compiled or evaluated. `column` counts its characters from 1."""

    def __init__(self, message: Text, column: int | None = None) -> None:
        super().__init__(message.en)
        self.message = message
        self.column = column


class TooMuchWork(FormulaError):
    """The evaluations that share one `Work` have used up its steps."""


class Work:
    """A meter that many evaluations share. A step is about one operation on ordinary numbers."""

    __slots__ = ("left",)

    def __init__(self, steps: int = MAX_STEPS) -> None:
        self.left = steps

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise TooMuchWork(TOO_MUCH_WORK)
