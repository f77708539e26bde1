"""The demo's laboratory, people and standards. Every name says that it is a demo."""

import datetime
import random
from dataclasses import dataclass
from decimal import Decimal

from accounts import services as accounts
from accounts.models import Customer, Laboratory, User
from core.dates import add_months
from gaugebook.demo import letterhead
from instruments import services
from instruments.models import Standard, StandardCertificate
from metrology import catalogue
from metrology.numbers import numbers, trimmed
from metrology.stacks import USUAL_SETS, Stack

PASSWORD = "gaugebook-demo"
YEARS = 6
ACCOUNTS: dict[str, tuple[str, dict[str, object]]] = {
    "technician": ("演示校准员 Technician", {"is_technician": True}),
    "technician2": ("演示校准员二 Technician 2", {"is_technician": True}),
    "supervisor": ("演示主管 Supervisor", {"is_supervisor": True, "title": "技术负责人"}),
    "supervisor2": ("演示主管二 Supervisor 2", {"is_supervisor": True, "title": "授权签字人"}),
    "manager": ("演示负责人 Manager", {}),
    "customer": ("演示客户 Customer", {}),
    "customer2": ("演示客户二 Customer 2", {}),
}
CUSTOMERS = {
    "customer": ("演示建材与管业检测中心", "演示省演示市演示路 18 号"),
    "customer2": ("演示汽车部件有限公司", "演示省演示市演示工业园 7 号"),
}
PROVINCE, CITY = "演示省计量科学研究院", "演示市计量测试所"
SET_83, _, _, LONG_SET = USUAL_SETS.values()
# Each demo standard's kind, range and issuer, and the fields of its certificates.
STANDARDS: dict[str, tuple[str, str, str, dict[str, object]]] = {
    "blocks": ("gauge-blocks", "0.5 200", PROVINCE, {"grade": "2", "order": "5"}),
    "long-blocks": ("gauge-blocks", "125 500", PROVINCE, {"grade": "3", "order": "5"}),
    "accessories": ("block-accessories", "", CITY, {"uncertainty": "MPE ±1 μm"}),
    "plate": ("surface-plate", "", CITY, {"grade": "1"}),
    "microscope": ("tool-microscope", "0 200", PROVINCE, {"mpe": Decimal(3)}),
    "specimens": (
        "roughness-specimens",
        "0.025 6.3",
        PROVINCE,
        {"uncertainty": "MPE +12%～−17%"},
    ),
    "straightedge": ("straightedge", "0 175", CITY, {"mpe": Decimal(1)}),
    "feeler": ("feeler-gauge", "0.02 1", CITY, {"mpe": Decimal(8)}),
    "micrometer": ("inside-micrometer", "5 30", CITY, {"mpe": Decimal(5)}),
    "force": ("force-gauge", "0 10", CITY, {"mpe": Decimal("0.1")}),
    "comparator": ("optical-comparator", "0 180", PROVINCE, {"mpe": Decimal("0.25")}),
    "machine": ("length-machine", "0 1000", PROVINCE, {"mpe": Decimal("0.25")}),
}
# Those of the demo's own procedures. Most of their kinds exist only once these are published.
OWN_STANDARDS: dict[str, tuple[str, str, str, dict[str, object]]] = {
    "micrometer-blocks": ("gauge-blocks", "5.12 25", PROVINCE, {"grade": "2", "order": "4"}),
    "outside-micrometer": ("outside-micrometer", "0 25", CITY, {"mpe": Decimal(4)}),
    "optical-flat": ("optical-flat", "0 30", CITY, {"grade": "1"}),
    "pressure-standard": ("pressure-standard", "0 2.5", PROVINCE, {"mpe": Decimal("1.25")}),
}
# Each set's sizes and model.
SETS: dict[str, tuple[Stack, str]] = {
    "blocks": (SET_83, "83 块组"),
    "long-blocks": (LONG_SET, "大八块"),
    "micrometer-blocks": (numbers("5.12 10.24 15.36 21.5 25"), "千分尺专用量块"),
}


@dataclass(frozen=True)
class Cast:
    people: dict[str, User]
    customers: dict[str, Customer]
    standards: dict[str, Standard]
    today: datetime.date


def _deviations(sizes: Stack, year: int) -> dict[str, list[str]]:
    """Returns a set's certified deviations.

    Each block has its own offset, and wears a little each year.
    """
    return {
        trimmed(size): [
            f"{random.Random(float(size)).uniform(-0.4, 0.6) - 0.03 * year + 1e-9:z.2f}",
            "",
        ]
        for size in sizes
    }


def add_standard(
    manager: User, name: str, serial: str, *, years: int, last_on: datetime.date
) -> Standard:
    kind, span, issuer, stated = (STANDARDS | OWN_STANDARDS)[name]
    sizes, model = SETS.get(name, ((), ""))
    ends = dict(zip(("range_from", "range_to"), map(Decimal, span.split()), strict=False))
    values = {
        "name": catalogue.kinds()[kind].name.zh,
        "serial": serial,
        "model": model,
        "manufacturer": "演示量仪厂",
        **ends,
    }
    standard = services.standard_save(actor=manager, standard=Standard(kind=kind), values=values)
    for year in range(years):
        day = add_months(last_on, 12 * (year + 1 - years))
        certified = {
            "issuer": issuer,
            "number": f"DEMO-{day.year}-{standard.pk:03}",
            "calibrated_on": day,
            "valid_until": add_months(day, 12),
            "points": _deviations(sizes, year),
        }
        services.standard_certificate_save(
            actor=manager,
            certificate=StandardCertificate(standard=standard),
            values=certified | stated,
        )
    return standard


def assemble(url: str, *, years: int = YEARS, is_demo: bool = True) -> Cast:
    laboratory = {
        "name": "演示计量校准实验室",
        "name_en": "Demo Metrology and Calibration Laboratory",
        "address": "演示省演示市计量路 1 号",
        "address_en": "1 Metrology Road, Demo City",
        "email": "laboratory@demo.example",
        "site_url": url,
        "is_demo": is_demo,
    }
    manager = accounts.laboratory_set_up(
        laboratory=laboratory,
        manager={"username": "manager", "name": ACCOUNTS["manager"][0]},
        password=PASSWORD,
    )
    customers = {
        key: accounts.customer_save(
            actor=manager, customer=Customer(), values={"name": name, "address": address}
        )
        for key, (name, address) in CUSTOMERS.items()
    }
    people = {"manager": manager}
    for username, (name, roles) in ACCOUNTS.items():
        if username not in people:
            values = {
                "username": username,
                "name": name,
                "customer": customers.get(username),
                **roles,
            }
            people[username] = accounts.person_save(actor=manager, person=User(), values=values)
            accounts.password_set(person=people[username], password=PASSWORD)
    if is_demo:
        letterhead.draw_up(people)
    today = Laboratory.get().today
    for number, procedure in enumerate(catalogue.newest().values(), 1):
        code = procedure.code or f"演示代号 DEMO-{number}"
        services.specification_save(actor=manager, procedure=procedure.id, values={"code": code})
    standards = {}
    for number, name in enumerate(STANDARDS, 1):
        # The force gauge is about to expire, to show the warning.
        age = datetime.timedelta(days=345 if name == "force" else 100 + 9 * number)
        standards[name] = add_standard(
            manager, name, f"DEMO-S{number:02}", years=years, last_on=today - age
        )
    return Cast(people, customers, standards, today)
