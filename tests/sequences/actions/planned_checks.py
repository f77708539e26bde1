"""Planned checks of standards, their results, and the voiding of a slip."""

from monitoring import services
from monitoring.methods import METHODS
from monitoring.models import Plan, Result
from tests.planned_checks import BAD, GOOD, USUAL
from tests.sequences.actions.catalogue import action, every
from tests.sequences.actions.standards import REASON, _in_use, _recently, _stored
from tests.sequences.world import SENIORS, STAFF


@action(1, _in_use)
def plan_checks(step, standard):
    method = METHODS[step.one_of("difference", "difference", "change")]
    values = {"formula": method.formula, "criterion": method.criterion}
    values |= USUAL | {"first_due_on": step.clock.today}
    services.plan_save(actor=step.by(SENIORS), plan=Plan(standard=_stored(standard)), values=values)


@action(3, every("Plan", ended_on=None))
def carry_out_plan(step, plan):
    typed = step.note(checked_on=_recently(step), readings=BAD if step.chance(0.15) else GOOD)
    typed = typed | {"plan": Plan.objects.get(pk=plan.id)}
    actor, seen = step.by(STAFF), services.result_try(**typed).digest
    services.result_save(actor=actor, conditions="20 ℃", seen=seen, **typed)


@action(2, every("Result", void_reason=""))
def void_result(step, result):
    services.result_void(
        actor=step.by(SENIORS),
        result=Result.objects.get(pk=result.id),
        reason=REASON,
        recall=step.agrees_to_recall(),
    )
