"""What happens to the laboratory's standards and their certificates."""

import datetime
from decimal import Decimal

from calibration.services import recalls
from instruments import services
from instruments.models import Standard, StandardCertificate
from tests.sequences.actions.catalogue import action
from tests.sequences.actions.importing import import_file
from tests.sequences.world import SENIORS, STAFF

REASON = "核查"
BLOCK_SET = "gauge-blocks"
# Sizes that many stacks hold, and one that none does.
OFTEN_USED = ("2", "5", "10", "20", "50", "1.49", "125", "200")
STATED = (
    "issuer",
    "calibrated_on",
    "valid_until",
    "grade",
    "order",
    "mpe",
    "uncertainty",
    "points",
)


def _in_use(rows):
    """Gives a standard once for each record that names it, so that actions collide."""
    return [rows.standards[usage.standard_id] for usage in rows.tables["Usage"].values()]


def _sets_in_use(rows):
    return [standard for standard in _in_use(rows) if standard.kind == BLOCK_SET]


def _away(rows):
    return [standard for standard in rows.standards.values() if standard.status != "in-service"]


def _faulty(rows):
    return [
        rows.standards[o.standard_id] for o in rows.where("Outage", status="faulty", ended_on=None)
    ]


def _checked_last(rows):
    """The standards that are away, and whose last check was passed today."""
    passed = {
        check.standard_id: check.passed for check in rows.where("Check", checked_on=rows.today)
    }
    return [standard for standard in _away(rows) if passed.get(standard.id)]


def _stored(row):
    return Standard.objects.get(pk=row.id)


def _recently(step):
    return step.clock.ago(step.one_of(0, 0, 0, 1, 2, 6))


def _newest(rows, standard):
    return rows.certificate_on(standard.id, datetime.date.max)


def _stated(certificate):
    return {name: getattr(certificate, name) for name in STATED}


def _a_block(step, certificate):
    return step.one_of(*[size for size in OFTEN_USED if size in certificate.points] or ["2"])


def _other_points(step, certificate):
    size, deviation = _a_block(step, certificate), step.one_of("4.00", "-3.00", "0.10", "")
    step.note(block=size, deviation=deviation)
    return certificate.points | {size: [deviation, ""]}


def _other_statement(step, certificate):
    """Returns one change to what a certificate states, which may or may not matter to a record."""
    if certificate.points and step.chance(0.6):
        return {"points": _other_points(step, certificate)}
    changes = [
        {"valid_until": step.clock.ago(step.one_of(1, 3, -30))},
        {"calibrated_on": _recently(step)},
        {"issuer": "另一计量院"},
    ]
    changes += [{"mpe": round(certificate.mpe * n / 2, 4)} for n in (1, 20) if certificate.mpe]
    changes += [{"grade": step.one_of("0", "3")}] if certificate.grade else []
    changes += [{"order": step.one_of("4", "")}] if certificate.order else []
    return step.note(**step.dice.choice(changes))


def _enter_certificate(step, standard, values):
    services.standard_certificate_save(
        actor=step.by(SENIORS),
        certificate=StandardCertificate(standard=_stored(standard)),
        values=values | {"number": f"N-{step.seed}"},
        recall=step.agrees_to_recall(),
    )


def _correct_certificate(step, certificate, values):
    step.note(certificate=certificate.id)
    services.standard_certificate_save(
        actor=step.by(SENIORS),
        certificate=StandardCertificate.objects.get(pk=certificate.id),
        values=values,
        reason=REASON,
        recall=step.agrees_to_recall(),
    )


def _edit(step, standard, values):
    services.standard_save(
        actor=step.by(SENIORS),
        standard=_stored(standard),
        values=step.note(**values),
        recall=step.agrees_to_recall(),
    )


@action(1, _in_use)
def edit_standard(step, standard):
    if standard.range_to and step.chance(0.7):
        _edit(step, standard, {"range_to": standard.range_to / step.one_of(2, 8)})
    else:
        _edit(step, standard, {"serial": f"S-{step.seed}"})


@action(1, _in_use)
def new_certificate(step, standard):
    newest, day = _newest(step.before, standard), _recently(step)
    values = _stated(newest) | step.note(calibrated_on=day, valid_until=step.clock.ago(-365))
    values |= _other_statement(step, newest) if step.chance(0.5) else {}
    _enter_certificate(step, standard, values)


@action(1, lambda rows: _in_use(rows) + _sets_in_use(rows) * 3)
def reissue_certificate(step, standard):
    """Enters the institute's corrected certificate as a new one, of the same day."""
    newest = _newest(step.before, standard)
    _enter_certificate(step, standard, _stated(newest) | _other_statement(step, newest))


@action(1.5, lambda rows: _in_use(rows) + _sets_in_use(rows) * 3)
def correct_certificate(step, standard):
    certificate = step.before.certificate_on(
        standard.id, step.clock.ago(step.one_of(0, 0, 20, 200))
    )
    certificate = certificate or _newest(step.before, standard)
    _correct_certificate(step, certificate, _other_statement(step, certificate))


@action(1, _sets_in_use)
def import_certified_values(step, standard):
    newest = _newest(step.before, standard)
    lines = [(size, stated[0]) for size, stated in _other_points(step, newest).items()]
    step.by(SENIORS)
    import_file(step, "blocks", [("Nominal / mm", "Deviation / μm"), *lines], newest.id)


@action(
    0.7, lambda rows: [s for s in _in_use(rows) if s.kind == BLOCK_SET or s.kind == "straightedge"]
)
def import_standard(step, standard):
    newest = _newest(step.before, standard)
    cells = {
        "Standard": standard.name,
        "Serial no.": standard.serial,
        "Range": f"{standard.range_from}~{standard.range_to / step.one_of(1, 1, 2)}",
        "Class": step.one_of("1", "50") if newest.mpe else "3级 5等",
        "Issued by": newest.issuer,
    }
    if step.chance(0.6):
        dates = newest.number, newest.calibrated_on, newest.valid_until
    else:
        dates = f"I-{step.seed}", _recently(step), step.clock.ago(-365)
    cells |= zip(("Certificate no.", "Calibrated on", "Valid until"), dates, strict=True)
    step.note(row=" ".join(map(str, cells.values())))
    step.by(SENIORS)
    import_file(step, "standards", [cells.keys(), cells.values()])


def _spoiled(rows):
    """The standards that are no longer as fit as when the walk began."""

    def fitness(rows, standard):
        newest = _newest(rows, standard)
        blank = [size for size, stated in newest.points.items() if not stated[0]]
        lasts = newest.valid_until > rows.today
        return (
            standard.range_to,
            newest.grade,
            newest.order,
            newest.mpe,
            len(newest.points),
            blank,
            lasts,
        )

    first = rows.first
    return [
        s
        for s in rows.standards.values()
        if fitness(rows, s) != fitness(first, first.standards[s.id])
    ]


@action(8, _spoiled, each=True)
def put_standard_right(step, standard):
    first = step.before.first
    if standard.range_to != (range_to := first.standards[standard.id].range_to):
        _edit(step, standard, {"range_to": range_to})
        return
    values = _stated(_newest(first, standard)) | {"valid_until": step.clock.ago(-365)}
    del values["calibrated_on"]
    _correct_certificate(step, _newest(step.before, standard), values)


def _check(step, standard, **found):
    recalls.check_add(
        actor=step.by(STAFF), standard=_stored(standard), notes=REASON, **step.note(**found)
    )


@action(0.7, _in_use)
def pass_check(step, standard):
    _check(step, standard, passed=True, checked_on=_recently(step))


@action(6, _faulty, each=True)
def pass_check_after_fault(step, standard):
    _check(step, standard, passed=True, checked_on=step.clock.today)


@action(0.3, _in_use)
def fail_check(step, standard):
    _check(step, standard, passed=False, checked_on=_recently(step))


def _find_faulty(step, standard, **found):
    found |= {"noted_on": _recently(step), "since": step.one_of(None, None, step.clock.ago(250))}
    recalls.recall_open(
        actor=step.by(STAFF), standard=_stored(standard), reason=REASON, **step.note(**found)
    )


@action(0.5, _in_use)
def find_faulty(step, standard):
    _find_faulty(step, standard)


@action(0.6, _sets_in_use)
def find_block_faulty(step, standard):
    _find_faulty(step, standard, block_mm=Decimal(_a_block(step, _newest(step.before, standard))))


@action(0.8, _in_use)
def take_out(step, standard):
    since = step.clock.ago(step.one_of(0, 0, 0, 1, 3))
    taken = step.note(status=step.one_of("suspended", "suspended", "retired"), since=since)
    services.standard_take_out(
        actor=step.by(SENIORS), standard=_stored(standard), reason=REASON, **taken
    )


@action(5, lambda rows: _away(rows) + _checked_last(rows) * 3, each=True)
def restore(step, standard):
    services.standard_restore(actor=step.by(SENIORS), standard=_stored(standard), reason=REASON)
