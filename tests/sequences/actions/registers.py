"""Changes to instruments, customers and the laboratory's figures, and the passing of days."""

import datetime

from accounts.models import Customer
from accounts.services import customer_save
from instruments import services
from instruments.models import Instrument
from tests.sequences.actions.catalogue import action, every
from tests.sequences.actions.importing import import_file
from tests.sequences.world import CUSTOMERS, MANAGERS, PROPERTIES, STAFF, mpe_of, properties_of

MOST_INSTRUMENTS = 5


def _measured_instruments(rows):
    return [rows.instruments[record.instrument_id] for record in rows.records.values()]


def _edit(step, row, **values):
    instrument = Instrument.objects.get(pk=row.id)
    services.instrument_save(
        actor=step.by(STAFF), instrument=instrument, values=step.note(**values)
    )


@action(1, _measured_instruments)
def edit_serial(step, row):
    _edit(step, row, serial=f"X-{step.seed}")


@action(0.5, _measured_instruments)
def edit_properties(step, row):
    _edit(step, row, properties=properties_of(row.family, step.dice))


@action(0.3, lambda rows: [i for i in _measured_instruments(rows) if i.family != "thickness-block"])
def import_instrument(step, row):
    properties = step.note(**properties_of(row.family, step.dice))
    cells = {
        "Customer": step.before.customers[row.customer_id].name,
        "Instrument": row.name,
        "Type": row.family,
        "Serial no.": row.serial,
        "Range": f"{properties['lower_limit_mm']}~{properties['upper_limit_mm']}",
        "Division": properties["division_mm"],
        "Kind": properties.get("kind", ""),
        "Jaws": properties.get("jaws", ""),
    }
    step.by(STAFF)
    import_file(step, "instruments", [cells.keys(), cells.values()])


@action(0.6, _measured_instruments)
def edit_mpe(step, row):
    _edit(step, row, mpe_mm=mpe_of(row.family, step.one_of("0.005", "0.02", "1")))


def _unused_and_others(rows):
    """Only an instrument with no history may change hands, so those are given more often."""
    used = {row.instrument_id for row in [*rows.records.values(), *rows.lines.values()]}
    every_one = rows.where("Instrument")
    return every_one + [each for each in every_one if each.id not in used] * 10


@action(1, _unused_and_others)
def change_owner(step, row):
    _edit(step, row, customer=Customer.objects.exclude(pk=row.customer_id).get())


@action(0.5, every("Instrument"))
def choose_interval(step, row):
    owners = [name for name in CUSTOMERS if step.world.people[name].customer_id == row.customer_id]
    services.interval_choose(
        actor=step.by(owners),
        instrument=Instrument.objects.get(pk=row.id),
        **step.note(months=step.one_of(None, 3, 24), printed=step.chance(0.3)),
    )


@action(0.6, lambda rows: rows.where("Customer") * (len(rows.instruments) < MOST_INSTRUMENTS))
def api_register_instrument(step, customer):
    family = step.one_of(*PROPERTIES)
    body = {"customer": customer.id, "type": family, "name": "量具", "serial": f"A-{step.seed}"}
    step.by(STAFF)
    step.api("post", "/instruments", body | {"properties": properties_of(family, step.dice)})


def _set_retired(step, row, retired):
    customer = Customer.objects.get(pk=row.id)
    customer_save(actor=step.by(STAFF), customer=customer, values={"retired": retired})


@action(0.4, every("Customer", retired=False))
def retire_customer(step, row):
    _set_retired(step, row, True)


@action(3, every("Customer", retired=True))
def bring_customer_back(step, row):
    _set_retired(step, row, False)


@action(1, every("Record"))
def set_figures(step, record):
    capability = {"from_mm": "0", "to_mm": "500", "cmc_um": step.one_of("0.1", "30", "400")}
    table = {"te_um": [step.one_of("1.0", "9.0")] * 11, "tv_um": [step.one_of("0.5", "6")] * 11}
    procedure, typed = step.one_of(
        (record.procedure, {"cmc": [capability]}),
        (record.procedure, {}),
        ("", {"block_table": table}),
    )
    services.figures_set(
        actor=step.by(MANAGERS),
        basis="评定报告",
        **step.note(procedure=procedure, effective_on=step.clock.ago(step.one_of(-1, 0, 3, 30))),
        **step.note(typed=typed),
        recall=step.agrees_to_recall(),
    )


@action(0.2, every("Record"))
def edit_specification(step, record):
    values = step.note(code=f"JJF {step.seed}")
    services.specification_save(actor=step.by(MANAGERS), procedure=record.procedure, values=values)


@action(4)
def let_days_pass(step, _nothing):
    step.clock.now += datetime.timedelta(**step.note(days=step.one_of(1, 1, 1, 1, 2, 7)))
