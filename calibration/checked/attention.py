"""What a reviewer should look at before signing."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from calibration.checked import accreditation, deviations, fitness
from calibration.checked.agreement import contradictions
from calibration.chronology import newest_first
from calibration.models import LARGE_FIELDS, Record
from calibration.signed.content import measured_in
from calibration.signed.letterhead import verification_lacks
from calibration.states import STANDING
from calibration.typed import naming
from core.language import say
from instruments.models import Retirement
from metrology import catalogue
from metrology.conformity import DECISIONS
from metrology.problems import Code
from metrology.text import COMMA


def _other_typists(record: Record) -> Iterator[str]:
    measurer = measured_in(record).technician
    if others := set(record.entered_by) - {measurer.pk}:
        names = ", ".join(map(str, User.objects.filter(pk__in=others).order_by("name")))
        message = _("%(others)s typed in it too, and %(name)s alone signs as having measured.")
        yield message % {"others": names, "name": measurer}


def _changes_of_order(record: Record) -> Iterator[str]:
    """Names each result that a replacement's new date reaches or passes, and says which is the later."""
    original = record.replaces
    if not (original and record.is_open and record.measured_on):
        return
    if record.measured_on == original.measured_on:
        return
    days = sorted((record.recency[0], original.recency[0]))
    between = record.instrument.records.filter(state__in=STANDING, measured_on__range=days)
    others = between.exclude(pk=original.pk).select_related("printed_names").defer(*LARGE_FIELDS)
    for other in newest_first(others):
        message = (
            _("With its new date, it counts as measured before %(number)s of %(day)s.")
            if record.recency < other.recency
            else _("With its new date, it counts as measured after %(number)s of %(day)s.")
        )
        yield message % {"number": other.number, "day": other.measured_on}


def _against_order(record: Record) -> list[str]:
    if not (record.line and (record.is_open or record.stands)):
        return []
    message = _("It does not agree with its order. %(message)s")
    return [message % {"message": each.message} for each in contradictions(record, record.line)]


def _of_its_version(record: Record) -> Iterator[str]:
    own, newest = record.declaration, catalogue.newest()[record.procedure]
    retired = catalogue.retired()
    if (own.id, own.version) in retired and (retirement := Retirement.of(own)):
        yield retirement.message
    if newest.version != own.version and (newest.id, newest.version) not in retired:
        message = _(
            "It follows version %(own)d of the procedure. New records take version %(newest)d."
        )
        yield message % {"own": own.version, "newest": newest.version}


def attention(record: Record, laboratory: Laboratory | None = None) -> list[str]:
    """A list of records passes its `laboratory`, which saves queries for each row."""
    laboratory = laboratory or Laboratory.get()
    evaluation, keys = record.evaluation, naming.StableKeys(record.data)

    def about(path: str, message: str) -> str:
        name = say(naming.name_of(evaluation.record, keys.of(path)))
        return _("%(name)s: %(message)s") % {"name": name, "message": message}

    found = [
        *deviations.notes(record),
        *fitness.notes(record),
        *accreditation.notes(record, laboratory),
    ]
    found += verification_lacks(laboratory) if record.verification and record.is_open else ()
    found += [*_against_order(record), *_other_typists(record), *_changes_of_order(record)]
    if record.is_open and record.instrument_corrected:
        found.append(
            _(
                "The instrument's details have been corrected. The record and its preview show the old ones until it is saved again. A submitted record must be returned first."
            )
        )
    found += _of_its_version(record) if record.is_open else ()
    if evaluation.results.points and not record.standards.all():
        found.append(_("No standard is ticked, so the certificate states no traceability."))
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
    return found + [
        about(w.field, say(w.message)) for w in evaluation.warnings if w.code is Code.ADVICE
    ]
