"""Which measurement standard (计量标准装置) a record rests on, and whether it was approved on the day."""

import datetime
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from calibration.models import Record
from instruments.models import Approval, MeasurementStandard, Standard
from instruments.models.measurement_standard import measurement_standards
from metrology.stages import Stage

# The key of the frozen content that holds the citation. Older content lacks it.
CITED = "measurement_standard"


class Citation(NamedTuple):
    """The approval that a record's documents cite, or why they can cite none."""

    approval: Approval | None = None
    # Empty where the record needs none: a calibration that none serves, or any record of a
    # laboratory that has entered none.
    why_not: str = ""


def _listed(rows: Sequence[object]) -> str:
    return ", ".join(map(str, rows))


def _best_equipped(
    serving: Sequence[MeasurementStandard], used: set[Standard]
) -> list[MeasurementStandard]:
    """Drops each one whose share of the used standards another has too, with more besides."""
    shares = {each: used & set(each.equipment.all()) for each in serving}
    return [
        each for each, own in shares.items() if not any(own < other for other in shares.values())
    ]


def _unapproved(standard: MeasurementStandard, day: datetime.date) -> str:
    names: dict[str, object] = {"name": standard, "day": day}
    last = standard.last_approval
    if gap := next((gap for gap in standard.gaps if gap[0] <= day <= gap[1]), None):
        names |= {"first": gap[0], "last": gap[1]}
        message = _(
            "“%(name)s” had no valid approval on %(day)s: there is a gap from %(first)s to %(last)s."
        )
    elif last and last.valid_until < day:
        names |= {"number": last.number, "until": last.valid_until}
        message = _(
            "“%(name)s” had no valid approval on %(day)s: its approval %(number)s ended on %(until)s."
        )
    else:
        message = _("No approval of “%(name)s” that was valid on %(day)s has been entered.")
    return message % names


def citation(record: Record, standards: Sequence[Standard]) -> Citation:
    if not (day := record.measured_on):
        return Citation()
    every, used = measurement_standards(), set(record.serving(Stage.AS_LEFT, standards))
    serving = [each for each in every if record.procedure in each.procedures]
    if not (serving := [each for each in serving if each.in_use_on(day)]):
        # A row that an upgrade carried over has no name until someone enters it.
        if record.verification and any(each.name for each in every):
            message = _("No measurement standard served this procedure on %(day)s.")
            return Citation(why_not=message % {"day": day})
        return Citation()
    equipped = _best_equipped(serving, used)
    if not (valid := [found for each in equipped if (found := each.approval_on(day))]):
        return Citation(why_not=" ".join(_unapproved(each, day) for each in equipped))
    valid = [each for each in valid if each.measurement_standard.name] or valid
    if len(valid) > 1:
        message = _("The standards used do not show which measurement standard it was: %(names)s.")
        names = _listed([each.measurement_standard for each in valid])
        return Citation(why_not=message % {"names": names})
    standard = valid[0].measurement_standard
    if used and standard.name and used.isdisjoint(standard.equipment.all()):
        message = _("None of the standards used is equipment of “%(name)s”.")
        return Citation(why_not=message % {"name": standard})
    return Citation(valid[0])


def obstacles(record: Record, standards: Sequence[Standard]) -> Iterator[str]:
    if record.verification and (why_not := citation(record, standards).why_not):
        advice = _(
            "A verification needs a measurement standard with a valid approval (计量标准考核证书). Check the date and the standards used, or have a manager complete “Measurement standards”."
        )
        yield f"{why_not} {advice}"


def notes(record: Record, standards: Sequence[Standard]) -> Iterator[str]:
    approval, why_not = citation(record, standards)
    if approval is None:
        if why_not and not record.verification:
            yield f"{why_not} " + _("The certificate will cite no measurement standard.")
        elif record.verification and record.measured_on and not why_not:
            yield _(
                "The laboratory has entered no measurement standard, so this verification cites no approval (计量标准考核证书)."
            )
        return
    standard = approval.measurement_standard
    names = {"name": standard, "number": approval.number}
    if not (standard.name and approval.valid_from):
        message = _(
            "The approval %(number)s lacks its first day or the name of its measurement standard. Make sure that it was valid on the day, and have a manager complete “Measurement standards”."
        )
        yield message % names
    equipment = standard.equipment.all()
    others = [each for each in record.serving(Stage.AS_LEFT, standards) if each not in equipment]
    if standard.name and others:
        message = _("These were used, but are not equipment of “%(name)s”: %(others)s.")
        yield message % (names | {"others": _listed(others)})


def of_standing(record: Record) -> Iterator[tuple[str, str]]:
    """Yields a key and a message if what an approved record cited no longer holds for its day.

    One that cited nothing is not held to measurement standards that were entered after it.
    """
    day, every = record.measured_on, measurement_standards()
    if not (day and every and record.content):
        return
    if CITED not in record.content:
        yield from _of_older(record, day, every)
    elif cited := record.content[CITED]:
        standard = next(each for each in every if each.pk == cited["id"])
        if not (record.procedure in standard.procedures and standard.in_use_on(day)):
            message = _("“%(name)s” did not serve this procedure on %(day)s.")
            yield f"unserved {standard.pk}", message % {"name": standard, "day": day}
        elif not standard.approval_on(day):
            yield f"unapproved {standard.pk}", _unapproved(standard, day)


def _of_older(
    record: Record, day: datetime.date, every: Sequence[MeasurementStandard]
) -> Iterator[tuple[str, str]]:
    """Holds a record from before the register to the rule of its time: its approval had not ended."""
    for standard in every:
        for approval in standard.approvals.all():
            ended = record.procedure in approval.carried_over_from and approval.valid_until < day
            if ended and not standard.approval_on(day):
                names = {"number": approval.number, "until": approval.valid_until}
                message = _("The laboratory's approval %(number)s ended on %(until)s.")
                yield f"approval {approval.valid_until}", message % names
