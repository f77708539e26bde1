"""The statements that say what the expanded uncertainty covers."""

from metrology.budget import Budget
from metrology.computed.evaluation import Evaluation
from metrology.text import DOT, SEMICOLON, Text

FIXED_K = Text(
    "扩展不确定度由合成标准不确定度乘以包含因子 k = {k} 得出。",
    "The expanded uncertainty is the combined standard uncertainty multiplied by the coverage factor k = {k}.",
)
OWN_K = Text(
    "扩展不确定度由合成标准不确定度乘以各结果旁注明的包含因子 k 得出。",
    "The expanded uncertainty is the combined standard uncertainty multiplied by the coverage factor k that is stated with each result.",
)
COVERS = Text(
    "按有效自由度由 t 分布得出的包含概率约为 {p} %。",
    " By the t-distribution at the effective degrees of freedom, its coverage probability is about {p} %.",
)
COVERS_MOST = Text(
    "除下列结果外，按有效自由度由 t 分布得出的包含概率约为 {p} %。",
    " By the t-distribution at the effective degrees of freedom, its coverage probability is about {p} %, except for the results below.",
)
EXCEPTION = Text(
    "以下各点（项）的包含概率约为 {p} %（有效自由度 {dof}）：{names}。",
    "It is about {p} %, with {dof} effective degrees of freedom, for these points or items: {names}.",
)


def _budgets(evaluation: Evaluation) -> list[tuple[Text, Budget]]:
    return [
        (DOT.join([stage.label, name]) if evaluation.before else name, figure.budget)
        for stage, results in evaluation.stages.items()
        for name, figure in results.budgets.values()
        if figure.budget
    ]


def _factor(budgets: list[Budget]) -> Text:
    factors = {budget.k_text for budget in budgets}
    return OWN_K if len(factors) > 1 else FIXED_K.format(k=min(factors, default="2"))


def factor_alone(evaluation: Evaluation) -> Text:
    """Returns the statement of a certificate that was signed without a coverage probability."""
    return _factor([budget for _name, budget in _budgets(evaluation)])


def _exception(results: list[tuple[Text, Budget]]) -> Text:
    budgets = sorted((budget for _name, budget in results), key=lambda budget: budget.dof)
    ends = dict.fromkeys(budget.dof_text or "∞" for budget in (budgets[0], budgets[-1]))
    return EXCEPTION.format(
        p=budgets[0].covered_percent,
        dof=Text("～".join(ends), " to ".join(ends)),
        names=SEMICOLON.join(name for name, _budget in results),
    )


def coverage(evaluation: Evaluation) -> list[Text]:
    """Returns k and the usual coverage probability, and then each other probability with its results."""
    if not (named := _budgets(evaluation)):
        return []
    by_percent: dict[str, list[tuple[Text, Budget]]] = {}
    for name, budget in sorted(named, key=lambda each: -each[1].covered):
        by_percent.setdefault(budget.covered_percent, []).append((name, budget))
    usual = max(by_percent, key=lambda percent: len(by_percent[percent]))
    del by_percent[usual]
    covers = (COVERS_MOST if by_percent else COVERS).format(p=usual)
    first = Text.same("").join([_factor([budget for _name, budget in named]), covers])
    return [first, *map(_exception, by_percent.values())]
