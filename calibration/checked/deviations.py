"""How a record departs from its specification."""

from django.utils.translation import gettext as _

from calibration.models import Record
from core.language import say


def notes(record: Record) -> list[str]:
    """Returns what a reviewer should know of the record's deviations."""
    texts = record.evaluation.deviations.values()
    return [_("Deviation: %(what)s") % {"what": say(text)} for text in texts]
