"""What must be said of a record's deviations, omissions and defects, and what a reviewer is told."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from calibration.models import Record
from core.language import say
from metrology.figures import Finding
from metrology.text import COMMA, SEMICOLON


def unexplained(record: Record) -> Iterator[tuple[str, str]]:
    """Yields the field and message of each thing that stops a submission."""
    yield from _of_verification(record) if record.verification else _of_calibration(record)


def _of_calibration(record: Record) -> Iterator[tuple[str, str]]:
    evaluation = record.evaluation
    if evaluation.every_deviation and not record.deviation_reason.strip():
        message = _("Say why the results stand despite: %(deviations)s.")
        listed = say(SEMICOLON.join(evaluation.every_deviation))
        yield "deviation_reason", message % {"deviations": listed}
    if evaluation.omitted and not record.omission_agreement.strip():
        yield "omission_agreement", _("Say who agreed to leave items out, or in which document.")
    elif record.omission_agreement and not evaluation.omitted:
        yield "omission_agreement", _("Nothing is left out. Tick what is, or clear this field.")


def _of_verification(record: Record) -> Iterator[tuple[str, str]]:
    evaluation = record.evaluation
    if room := list(evaluation.deviations.values()):
        message = _("A verification outside its conditions can't be issued: %(deviations)s.")
        yield "environment", message % {"deviations": say(COMMA.join(room))}
    if others := [text for text in evaluation.every_deviation if text not in room]:
        message = _("A verification that departs from its regulation can't be issued: %(what)s.")
        yield "", message % {"what": say(SEMICOLON.join(others))}
    if record.deviation_reason.strip():
        message = _(
            "A verification with a deviation can't be issued. Repeat it as the regulation asks and clear this field, or do a calibration."
        )
        yield "deviation_reason", message
    failed = [name for name, f in evaluation.results.beyond_limits if isinstance(f, Finding)]
    if failed and not record.defect.strip():
        message = _("The notice must say what is wrong with: %(items)s.")
        yield "defect", message % {"items": say(COMMA.join(failed))}
    elif record.defect and not failed:
        yield "defect", _("No pass-or-fail item has failed. Mark the item, or clear this field.")


def notes(record: Record) -> list[str]:
    """Returns what a reviewer should know of the record's deviations."""
    evaluation, deviation = record.evaluation, _("Deviation: %(what)s")
    found = [deviation % {"what": say(text)} for text in evaluation.every_deviation]
    if record.deviation_reason:
        said = _("The technician's reason: %(what)s") if found else deviation
        found.append(said % {"what": record.deviation_reason})
    if evaluation.omitted:
        names = say(COMMA.join(evaluation.omitted.values()))
        found.append(_("Left out by agreement: %(what)s") % {"what": names})
    return found
