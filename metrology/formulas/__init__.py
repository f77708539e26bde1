"""The formula language of procedures and budgets, which docs/formulas.md describes.

`tokens` and `parser` read the text. `operators`, `logic` and `functions` compile it to `nodes`,
with the units resolved by `checks`. `arithmetic`, `statistics`, `rounding` and `tables` calculate.
`models` turns a formula into `terms`, for propagating uncertainty.
"""

from metrology.formulas.formula import Formula, compile_formula
from metrology.formulas.limits import MAX_STEPS, FormulaError, TooMuchWork, Work
from metrology.formulas.nodes import PURE, TEXT, TRUTH, Type, Value
from metrology.formulas.terms import Term
from metrology.formulas.tokens import NAME, RESERVED, names_in, usual_name

# Published procedures depend on each function's results. To change one, start a new version.
LANGUAGE = 1

__all__ = [
    "LANGUAGE",
    "MAX_STEPS",
    "NAME",
    "PURE",
    "RESERVED",
    "TEXT",
    "TRUTH",
    "Formula",
    "FormulaError",
    "Term",
    "TooMuchWork",
    "Type",
    "Value",
    "Work",
    "compile_formula",
    "names_in",
    "usual_name",
]
