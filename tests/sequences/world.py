"""The laboratory in which the walks take place: its clock, its people and its instruments."""

import copy
import datetime
import itertools

from django.test import Client

from accounts.services import token_make
from harness import seed
from tests.sequences.rows import Rows

# Late in a year, so that a walk passes into the next series of numbers.
START = datetime.datetime(2026, 12, 20, 2, tzinfo=datetime.UTC)

TECHNICIANS = ("technician", "technician2")
SUPERVISORS = ("supervisor", "supervisor2")
# A name that is given twice is chosen twice as often.
MEASURERS = (*TECHNICIANS, *TECHNICIANS, "supervisor")
MANAGERS = ("manager",)
SENIORS = (*MANAGERS, *SUPERVISORS)
STAFF = (*TECHNICIANS, *SENIORS)
CUSTOMERS = ("customer", "customer2")


def _ranged(low, high, division, **more):
    return {"lower_limit_mm": low, "upper_limit_mm": high, "division_mm": division, **more}


# The properties that an instrument of each type is registered with, or corrected to.
PROPERTIES = {
    "brick-caliper": [_ranged("50", "500", "0.5"), _ranged("45", "250", "0.5")],
    "flush-gauge": [
        _ranged("-10", "10", "0.05", kind="vernier"),
        _ranged("-10", "10", "0.01", kind="digital"),
        _ranged("-20", "20", "0.05", kind="vernier"),
    ],
    "dial-snap-gauge": [
        _ranged("15", "35", "0.01", kind="pointer", jaws="internal"),
        _ranged("20", "40", "0.01", kind="pointer", jaws="internal"),
        _ranged("0", "20", "0.005", kind="digital", jaws="external"),
    ],
    "thickness-block": [{"sizes_mm": ["2", "5", "10"]}, {"sizes_mm": ["2", "5", "10", "150"]}],
}
SERIES = {
    "brick-caliper": ("main", "bend"),
    "flush-gauge": ("indication", "subdivision"),
    "dial-snap-gauge": ("indication",),
    "thickness-block": ("block",),
}


def properties_of(family, dice):
    return copy.deepcopy(dice.choice(PROPERTIES[family]))


def mpe_of(family, limit="0.3"):
    return dict.fromkeys(SERIES[family], limit)


class Clock:
    """Stands in for `timezone.now`. Each reading is a millisecond after the one before."""

    def __init__(self):
        self.now = START

    def __call__(self):
        self.now += datetime.timedelta(milliseconds=1)
        return self.now

    def ago(self, days):
        return self.now.date() - datetime.timedelta(days)

    @property
    def today(self):
        return self.ago(0)


class World:
    """Built once. Each walk starts from it, and is rolled back."""

    def __init__(self, clock):
        self.clock = clock
        shop = seed.workshop(years=2)
        self.people = shop.people
        self.clients = {name: self._client_of(person) for name, person in self.people.items()}
        models = ("ZK-500", "MC-10", "NK-35", "HD-13")
        for model, family, owner in zip(models, PROPERTIES, itertools.cycle(CUSTOMERS)):
            shop.instrument(model, owner, properties=PROPERTIES[family][0], mpe_mm=mpe_of(family))
        self.first_rows, self.opened_at = Rows(clock.today), clock()

    @staticmethod
    def _client_of(person):
        client = Client(
            headers={"Authorization": f"Bearer {token_make(actor=person, name='walk')}"}
        )
        client.force_login(person)
        return client
