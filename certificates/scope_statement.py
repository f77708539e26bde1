"""What a calibration certificate says of its results and the accredited scope."""

from calibration.checked.accreditation import ScopeOfResults, printed_claim
from calibration.signed.content import Content
from calibration.signed.copies import is_of_first_release
from metrology.computed.evaluation import Evaluation
from metrology.own_figures import SCOPE_SIGN
from metrology.text import COMMA, Text

ALL_WITHIN = Text(
    "本证书中给出测量不确定度的结果均在本实验室的认可范围内。",
    "All results that are stated with an uncertainty are within the laboratory's accredited scope.",
)
ALL_OUTSIDE = Text(
    "本证书的结果均不在本实验室的认可范围内。",
    "All results in this certificate are outside the laboratory's accredited scope.",
)
MARKED = Text(
    "标有 {sign} 的结果不在本实验室的认可范围内。",
    "Results marked {sign} are outside the laboratory's accredited scope.",
).format(sign=SCOPE_SIGN)
NAMED = Text(
    "以下结果不在本实验室的认可范围内：{names}。",
    "These results are outside the laboratory's accredited scope: {names}.",
)


def scope_statement(printed: Content, evaluation: Evaluation) -> Text | None:
    """Content that was frozen before certificates had a design says nothing of the scope."""
    scope = ScopeOfResults.of(evaluation)
    if is_of_first_release(printed) or not (scope.within or scope.beyond):
        return None
    if not scope.within:
        return ALL_OUTSIDE
    said = [MARKED] if scope.beyond else []
    said += [NAMED.format(names=COMMA.join(scope.unlisted))] if scope.unlisted else []
    if said:
        return Text("", " ").join(said)
    return ALL_WITHIN if printed_claim(printed) else None
