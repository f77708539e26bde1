"""Changes to the measurement standard's approval and to people's authorisations."""

from accounts.models import User, measurers
from instruments import services
from instruments.models import Activity, Approval, MeasurementStandard, Standard
from metrology import catalogue
from tests.competence import STATED
from tests.sequences.actions.catalogue import action, every
from tests.sequences.world import MANAGERS

LONG_AGO = 4000


def _until_there_is(table):
    return lambda rows: [] if rows.where(table) else [None]


@action(4, _until_there_is("MeasurementStandard"))
def enter_measurement_standard(step, _nothing):
    services.measurement_standard_save(
        actor=step.by(MANAGERS),
        standard=MeasurementStandard(),
        values=STATED,
        procedures=list(catalogue.newest()),
        equipment=Standard.objects.all(),
    )


def _unapproved(rows):
    valid = [each for each in rows.where("Approval") if each.valid_until >= rows.today]
    return [] if valid else rows.where("MeasurementStandard")


@action(8, _unapproved)
def renew_approval(step, standard):
    first = step.clock.ago(step.one_of(LONG_AGO, LONG_AGO, 1))
    values = step.note(number=f"A-{step.seed}", valid_from=first, valid_until=step.clock.ago(-900))
    services.approval_save(
        actor=step.by(MANAGERS),
        approval=Approval(measurement_standard_id=standard.id),
        values=values | {"issuer": "局"},
    )


@action(2.5, every("Approval"))
def end_approval_early(step, row):
    services.approval_save(
        actor=step.by(MANAGERS),
        approval=Approval.objects.get(pk=row.id),
        values=step.note(valid_until=step.clock.ago(step.one_of(1, 4))),
        reason="录入有误",
        recall=step.agrees_to_recall(),
    )


def _grant(step, people, activities):
    services.authorisations_grant(
        actor=step.by(MANAGERS),
        people=people,
        procedures=list(catalogue.newest()),
        activities=activities,
        valid_from=step.clock.ago(LONG_AGO),
        basis="培训记录",
        enforce=True,
    )


@action(4, _until_there_is("Authorisation"))
def authorise_everyone(step, _nothing):
    _grant(step, measurers(), list(Activity))


def _signing(rows):
    return [row for row in rows.where("Authorisation", ended_on=None) if row.activity != "measure"]


@action(1.2, _signing)
def end_authorisations(step, row):
    person = User.objects.get(pk=row.person_id)
    services.authorisations_end(
        actor=step.by(MANAGERS),
        person=person,
        authorisations=person.authorisations.filter(activity=row.activity, ended_on=None),
        reason="考核不合格",
        **step.note(ended_on=step.clock.ago(step.one_of(-1, 0, 3))),
        recall=step.agrees_to_recall(),
    )


def _ended(rows):
    held = {(row.person_id, row.activity) for row in rows.where("Authorisation", ended_on=None)}
    return [row for row in rows.where("Authorisation") if (row.person_id, row.activity) not in held]


@action(12, _ended)
def authorise_again(step, row):
    _grant(step, User.objects.filter(pk=row.person_id), [Activity(row.activity)])
