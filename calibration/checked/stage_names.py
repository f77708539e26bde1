from django.utils.translation import gettext as _

from core.language import say
from metrology.stages import Stage


def of_stage(stage: Stage, message: str) -> str:
    named = _("%(name)s: %(message)s") % {"name": say(stage.label), "message": message}
    return named if stage.is_as_found else message
