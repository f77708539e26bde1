"""What a reviewer should look at before signing."""

from django.utils.translation import gettext as _

from accounts.models import User
from calibration.models import Record
from calibration.typed import naming
from core.language import say
from metrology.conformity import DECISIONS
from metrology.problems import Code
from metrology.text import COMMA


def attention(record: Record) -> list[str]:
    evaluation, keys = record.evaluation, naming.StableKeys(record.data)

    def about(path: str, message: str) -> str:
        name = say(naming.name_of(evaluation.record.plan, keys.of(path)))
        return _("%(name)s: %(message)s") % {"name": name, "message": message}

    found = [
        _("Deviation: %(what)s") % {"what": say(text)} for text in evaluation.deviations.values()
    ]
    if not record.replaces_id and (others := set(record.entered_by) - {record.technician_id}):
        names = ", ".join(map(str, User.objects.filter(pk__in=others).order_by("name")))
        found.append(
            _("%(others)s typed in it too, and %(name)s alone signs as having measured.")
            % {"others": names, "name": record.technician}
        )
    if outside := [name for name, _figure in evaluation.results.beyond_limits]:
        found.append(
            _("Beyond the procedure's limits: %(what)s") % {"what": say(COMMA.join(outside))}
        )
    if (statement := evaluation.results.statement) not in (None, "pass"):
        found.append(
            _("Statement of conformity: %(what)s") % {"what": say(DECISIONS[statement or ""])}
        )
    for doubt in evaluation.doubts:
        answer = (
            _("The technician confirmed it.")
            if doubt.token in record.confirmed
            else _("Not yet confirmed.")
        )
        found.append(about(doubt.field, f"{say(doubt.message)} {answer}"))
    if nominal := [w for w in evaluation.warnings if w.code is Code.UNCERTIFIED_BLOCK]:
        found.append(
            _(
                "Blocks are used by order, but nominal lengths were used for %(count)d of the points."
            )
            % {"count": len(nominal)}
        )
    return found + [about(w.field, say(w.message)) for w in evaluation.warnings if w not in nominal]
