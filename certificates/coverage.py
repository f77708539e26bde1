"""The sentence that says what the expanded uncertainty covers."""

from metrology.computed.evaluation import Evaluation
from metrology.text import Text

FIXED_K = Text(
    "扩展不确定度由合成标准不确定度乘以包含因子 {way} 得出。",
    "The expanded uncertainty is the combined standard uncertainty multiplied by the coverage factor {way}.",
)
FROM_DOF = Text(
    "扩展不确定度由合成标准不确定度乘以包含因子 k 得出；k 按有效自由度由 t 分布确定，包含概率 {way}。",
    "The expanded uncertainty is the combined standard uncertainty multiplied by the coverage factor k, from the t-distribution at the effective degrees of freedom, for a coverage probability {way}.",
)
OWN_K = Text(
    "扩展不确定度由合成标准不确定度乘以各结果旁注明的包含因子 k 得出。",
    "The expanded uncertainty is the combined standard uncertainty multiplied by the coverage factor k that is stated with each result.",
)


def coverage(evaluation: Evaluation) -> Text:
    stated = (each for results in evaluation.stages.values() for each in results.budgets.values())
    budgets = [figure.budget for _title, figure in stated if figure.budget]
    ways = {f"p = {b.percent} %" if b.probability else f"k = {b.k_text}" for b in budgets}
    way = ways.pop() if len(ways) == 1 else "k = 2" if not ways else ""
    return (FIXED_K if way.startswith("k") else FROM_DOF if way else OWN_K).format(way=way)
