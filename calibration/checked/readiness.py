"""What stands between a record and its submission or signature."""

import dataclasses
from collections.abc import Iterator

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import Laboratory
from calibration.checked import deviations, fitness, holds
from calibration.checked.agreement import Subject, contradictions
from calibration.computed.computation import Computation
from calibration.models import Record
from calibration.signed import content
from calibration.typed import naming
from core.language import say
from instruments.models import Specification
from metrology.problems import Code, Problem
from orders.models import Line
from printing.validation import validate_printable


@dataclasses.dataclass(frozen=True)
class Obstacle:
    """A problem in the reader's language. Two with the same field and message are one obstacle."""

    field: str
    message: str
    code: Code = dataclasses.field(default=Code.INVALID, compare=False)

    @classmethod
    def of(cls, problem: Problem) -> "Obstacle":
        return cls(problem.field, say(problem.message), problem.code)


def obstacles(computed: Computation, laboratory: Laboratory) -> list[Obstacle]:
    record, evaluation = computed.record, computed.evaluation
    unconfirmed = [doubt for doubt in evaluation.doubts if doubt.token not in record.confirmed]
    problems = [
        # A follow-on error would mislead, and the error that caused it is listed anyway.
        *(error for error in evaluation.errors if error.code is not Code.FOLLOW_ON),
        *evaluation.missing_to_submit,
        *unconfirmed,
        *computed.objections,
    ]
    specification = Specification.of(record.procedure)
    printed = content.build(record, laboratory, computed.standards, specification)
    found = [
        *map(Obstacle.of, problems),
        *_in_particulars(computed, laboratory),
        *(Obstacle(*pair) for pair in fitness.obstacles(record, evaluation, computed.standards)),
        *(
            Obstacle("standards", text)
            for text in holds.refusals(record, evaluation, computed.standards)
        ),
        *(Obstacle("", text) for text in _in_registers(computed, specification)),
        *(Obstacle("", text) for text in content.unprintable(printed | {"particulars": None})),
    ]
    return list(dict.fromkeys(found))


def _in_particulars(computed: Computation, laboratory: Laboratory) -> Iterator[Obstacle]:
    record, evaluation = computed.record, computed.evaluation
    day = evaluation.record.date
    if day and day > laboratory.today:
        yield Obstacle("date", _("This date is in the future."))
    found_on = evaluation.before and record.found_on
    if day and found_on and found_on > day:
        yield Obstacle("found_on", _("This is after the date of measurement."))
    if day and record.received_on and record.received_on > (found_on or day):
        yield Obstacle("received_on", _("It was received after it was measured."))
    for name in record.PRINTED:
        try:
            validate_printable(getattr(record, name))
        except ValidationError as refusal:
            yield Obstacle(name, refusal.messages[0])
    if not record.place:
        yield Obstacle("place", _("This is required."), Code.BLANK)
    if evaluation.before and not record.adjustment:
        yield Obstacle("adjustment", _("This is required."), Code.BLANK)
    if record.line:
        yield from _against_order(record, record.line)
    if record.rule and not evaluation.record.conformity:
        yield Obstacle("rule", _("Enter the customer's MPE on the instrument's page first."))
    yield from (Obstacle(*each) for each in deviations.unexplained(record))


def _against_order(record: Record, line: Line) -> Iterator[Obstacle]:
    advice = _("Correct the date or the order, or use “Change the order”.")
    for subject, message in contradictions(record, line):
        dated = subject in (Subject.MEASURED_ON, Subject.FOUND_ON)
        yield Obstacle(subject.value, f"{message} {advice}" if dated else message)


def _in_registers(computed: Computation, specification: Specification) -> Iterator[str]:
    for problem in computed.record.misfits:
        name = naming.name_of(computed.evaluation.record, problem.field)
        yield _(
            "This record's version of the procedure can't take the instrument as it is now registered (%(name)s: %(message)s). Correct the instrument, or start a new record."
        ) % {"name": say(name), "message": say(problem.message)}
    if not specification.code_for(computed.record.declaration):
        yield _("A manager must enter this procedure's document code, under Procedures.")
    if not computed.record.customer.address:
        yield _("The customer has no address, and a certificate must print one.")
