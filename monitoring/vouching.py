"""Says why a pass is no good check of any standard."""

from django.utils.translation import gettext as _

from monitoring.judging import Verdict, judge, mean_of
from monitoring.models import REPEATABILITY, Result


def _tests_value(result: Result) -> bool:
    earlier = Result.objects.in_bulk(keys := result.frozen["earlier"])
    means = [mean_of(earlier[key].numbers) for key in keys]
    return judge(result.terms, result.numbers, means).tests_value


def why_no_good_check(result: Result) -> str:
    """Returns "" unless it is a standing pass that entered no standard's register."""
    if result.verdict != Verdict.PASSED or result.void_reason or result.effects.exists():
        return ""
    if result.frozen["kind"] == REPEATABILITY:
        return _(
            "A repeatability test shows how much readings scatter, not whether a standard's value is right."
        )
    if not _tests_value(result):
        return _(
            "Its criterion is one-sided, or looks only at scatter, so a standard whose value was far off could have passed too."
        )
    return _("No equipment was ticked as shown to be good when this result was saved.")
