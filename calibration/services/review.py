"""What a supervisor does with a record."""

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.identity import Signer
from accounts.models import Laboratory, User
from accounts.services import require_reason
from audit import trail
from calibration.checked import authorised, readiness
from calibration.computed.computation import Computation
from calibration.models import PrintedNames, Record
from calibration.services.corrections import ended_without_certificate, update_instrument_dates
from calibration.services.rechecks import earlier_result_changing
from calibration.services.transitions import current, move, require_state
from calibration.signed import content
from calibration.states import IN_REVIEW, State
from core.digests import digest
from core.web.access import SUPERVISORS
from instruments.models import Activity
from instruments.models.authorisation import Competence


def _with_lapsed_check(checked: QuerySet[Record], laboratory: Laboratory) -> list[int]:
    """Returns the keys of the records that must be checked again."""
    return [
        record.pk
        for record in checked.select_related("instrument", "customer", "technician")
        if not is_checked(record, digest(content.live(record, laboratory)))
    ]


def waiting_for(person: User, laboratory: Laboratory) -> QuerySet[Record]:
    """Returns the records in review that this supervisor may sign next, oldest first."""
    in_review = Record.objects.filter(state__in=IN_REVIEW)
    # SQLite can't look inside a JSON list, so Python finds the records that the person typed in.
    typists = in_review.values_list("pk", "entered_by")
    waiting = in_review.exclude(pk__in=[key for key, people in typists if person.pk in people])
    anything = Q(pk__isnull=False)
    # The checker of a record may not approve it where three people are required.
    approvable = ~Q(checked_by=person) if laboratory.three_people else anything
    to_check = anything
    if (competence := Competence(person.authorisations.all())).enforced:
        to_check, to_approve = (
            Q(procedure__in=competence.procedures(person.pk, activity, laboratory.today))
            for activity in (Activity.CHECK, Activity.APPROVE)
        )
        approvable &= to_approve
    if competence.enforced or laboratory.three_people:
        # For someone who may do only one of the two, it matters whether a check still holds.
        either = (to_check & ~approvable) | (approvable & ~to_check)
        lapsed = _with_lapsed_check(waiting.filter(either, state=State.CHECKED), laboratory)
        unchecked = Q(state=State.SUBMITTED) | Q(pk__in=lapsed)
        waiting = waiting.filter((unchecked & to_check) | (~unchecked & approvable))
    return waiting.select_related("instrument", "customer", "technician").order_by("pk")


def why_not_signable(record: Record, person: User, laboratory: Laboratory) -> list[str]:
    if person.pk in record.entered_by:
        return [_("Nobody checks or approves their own readings.")]
    computed = Computation.of_stored(record)
    reasons = [obstacle.message for obstacle in readiness.obstacles(computed, laboratory)]
    recomputed = computed.evaluation.document()
    if recomputed.get("laboratory") != record.data.get("laboratory"):
        reasons.append(
            _(
                "The laboratory's figures or accredited scope for its day have changed since it was submitted. Return it to be recomputed. Its technician need only submit it again."
            )
        )
    elif recomputed != record.data:
        reasons.append(
            _(
                "The instrument, its earlier results, a block's certificate or the laboratory's figures have changed since it was submitted. Return it to be recomputed."
            )
        )
    return reasons + list(
        content.unprintable({"approver": content.signature_of(person, None, laboratory)})
    )


def is_checked(record: Record, shown: str) -> bool:
    """Returns whether this content was checked, by someone whose authorisation for it stands."""
    if not (record.checked_digest == shown and record.checked_by_id and record.checked_at):
        return False
    competence = authorised.competence_in(record.procedure)
    return authorised.signed_with_authority(
        competence, record, record.checked_by_id, Activity.CHECK, record.checked_at
    )


def unauthorised(record: Record, person: User, laboratory: Laboratory) -> dict[Activity, str]:
    """Returns each kind of signature that the person may not give today, with the reason."""
    competence, today = authorised.competence_in(record.procedure), laboratory.today
    return {
        activity: authorised.lacking(person, record.procedure, activity, today)
        for activity in (Activity.CHECK, Activity.APPROVE)
        if not competence.allows(person.pk, record.procedure, activity, today)
    }


def _signable(
    signer: Signer, record: Record, shown: str, laboratory: Laboratory
) -> tuple[Record, content.Content]:
    # Read the signer again, since a batch may reach this record after the role was taken away.
    SUPERVISORS.require(User.objects.get(pk=signer.user.pk))
    record = current(record)
    require_state(record, *IN_REVIEW)
    printed = content.live(record)
    if digest(printed) != shown:
        raise ValidationError(
            _("Something that it prints has changed since it was shown to you. Read it again.")
        )
    if reasons := why_not_signable(record, signer.user, laboratory):
        raise ValidationError(list(reasons))
    return record, printed


def _check(person: User, record: Record, shown: str) -> Record:
    record.checked_by, record.checked_at, record.checked_digest = person, timezone.now(), shown
    return move(person, record, State.CHECKED, digest=shown)


@trail.writing()
def record_check(*, signer: Signer, record: Record, shown: str) -> Record:
    """Signs the record as checked. `shown` is the digest of the content on the signer's page."""
    laboratory = Laboratory.get()
    record, _printed = _signable(signer, record, shown, laboratory)
    if reason := unauthorised(record, signer.user, laboratory).get(Activity.CHECK):
        raise ValidationError(reason)
    if is_checked(record, shown):
        raise ValidationError(_("It has been checked already."))
    return _check(signer.user, record, shown)


def record_approve(*, signer: Signer, record: Record, shown: str, issue: content.Issue) -> Record:
    """Freezes the content. Call it inside `trail.writing()`, since `issue` takes a number."""
    laboratory, person = Laboratory.get(), signer.user
    record, printed = _signable(signer, record, shown, laboratory)
    checked, lacking = is_checked(record, shown), unauthorised(record, person, laboratory)
    if checked:
        lacking.pop(Activity.CHECK, None)
    if lacking:
        raise ValidationError(list(lacking.values()))
    if laboratory.three_people and (not checked or record.checked_by == person):
        raise ValidationError(
            _("This laboratory requires three people: another supervisor must check it first.")
        )
    if not checked:
        _check(person, record, shown)
    assert record.checked_by
    printed["checker"] = content.signature_of(record.checked_by, record.checked_at, laboratory)
    printed["approver"] = content.signature_of(person, timezone.now(), laboratory)
    certified = content.gives_certificate(record)
    if certified:
        number, additions = issue(record)
        printed |= {"number": number, **additions}
    record.content = printed
    if reasons := list(content.unprintable(record.content)):
        raise ValidationError(list(reasons))
    PrintedNames.objects.create(record=record, **PrintedNames.values_in(printed))
    with earlier_result_changing(person, record, record.replacement_reason):
        move(
            person,
            record,
            State.ISSUED if certified else State.SIGNED,
            digest=shown,
            content=digest(record.content),
        )
        if record.replaces and record.replaces.stands:
            move(person, record.replaces, State.REPLACED, record.replacement_reason)
            if not certified:
                ended_without_certificate.send(Record, record=record.replaces)
    update_instrument_dates(record.instrument)
    return record


@trail.writing()
def record_return(*, actor: User, record: Record, reason: str) -> Record:
    SUPERVISORS.require(actor)
    record = current(record)
    record.checked_by, record.checked_at, record.checked_digest = None, None, ""
    record.version += 1
    return move(actor, record, State.RETURNED, require_reason(reason))
