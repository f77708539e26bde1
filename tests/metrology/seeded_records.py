"""Makes records of the five procedures from a seed: good, failing, unfinished and mistyped."""

import copy
import datetime
import random
from decimal import Decimal

from metrology.stages import BEFORE
from metrology.typed import paths

PROCEDURES = (
    "brick-caliper-calibration",
    "brick-caliper-verification",
    "dial-snap-gauge",
    "flush-gauge",
    "thickness-block",
)
TODAY = datetime.date(2026, 3, 2)
ODDITIES = (
    *("", None, "80,500", "1,000", "0,5", "１２。５", "1.2.3", "-1", "0", "-0.00", "1e3", "12 mm"),
    *("3 μm", "abc", "999", "1234567", "0.000000001", 5, 0.25, True, [], ["1"], {}, "fail"),
)
BRICK_FACES = ("bend", "left_side", "right_side", "left_base", "right_base")


class Maker(random.Random):
    def chance(self, probability):
        return self.random() < probability

    def pick(self, spaced):
        return self.choice(spaced.split())

    def near(self, centre, step, steps):
        """A whole number of steps from the centre, and now and then three times as many."""
        steps *= 3 if self.chance(self.wild) else 1
        return f"{Decimal(centre) + Decimal(step) * self.randint(-steps, steps):f}"

    def several(self, count, centre, step, steps):
        return [self.near(centre, step, steps) for _ in range(count)]

    def judged(self):
        return "fail" if self.chance(self.wild) else "pass"

    def stack(self, length):
        length = abs(Decimal(length))
        first = min(Decimal(self.pick("1 1.5 10 50 100 400")), length)
        return [f"{size:f}" for size in (first, length - first) if size]

    def point(self, series, nominal, readings=None, stacks=("stack_mm",)):
        point = {"series": series, "nominal_mm": str(nominal)}
        if readings:
            point["readings_mm"] = self.several(readings[0], nominal, *readings[1:])
        if Decimal(nominal):
            point |= {key: self.stack(nominal) for key in stacks if self.chance(0.3)}
            if self.chance(self.certified):
                point["block_mm"] = self.near(abs(Decimal(nominal)), "0.00001", 90)
        return point

    def spread(self, low, high, count):
        """Even points over the range, or sometimes any points in it."""
        low, span = Decimal(low), Decimal(high) - Decimal(low)
        shares = [Decimal(n) / (count - 1) for n in range(count)]
        if self.chance(0.3):
            shares = [Decimal(self.randint(0, 20)) / 20 for _ in shares]
        return [f"{low + round(span * share, 1):f}" for share in shares]

    def marks(self, *scales):
        return {scale: self.several(self.randint(3, 4), "0.13", "0.01", 2) for scale in scales}

    def flatness(self, *faces):
        def gaps():
            places = self.choice([["middle"], ["ends"], ["middle", "ends"]])
            return {at: self.several(self.randint(1, 2), "0.0015", "0.0005", 1) for at in places}

        return {face: gaps() for face in faces}

    def brick_caliper(self, verified):
        low, high = self.pick("0 0 45 90"), self.pick("250 250 500 500 100 200 300 333.3")
        count = 3 if Decimal(high) <= 250 else 5
        listed = {
            (False, "250"): "80 161.5 240",
            (False, "500"): "100 200 291.5 375 490",
            (True, "250"): "80 150 250",
            (True, "500"): "100 200 300 400 500",
        }.get((verified, high))
        main = listed.split() if listed and self.chance(0.8) else self.spread(low, high, count)
        bend = ("-10 10 30" if verified else "-2.2 -7.5 -12.8 9.2 18.5 29.8").split()
        bend = self.spread(-15, 30, 3) if self.chance(0.15) else bend
        repeats = 1 if self.chance(0.75) else 3
        readings = {
            "mark_widths_mm": self.marks("main", "bend", "vernier"),
            "roughness_um": self.several(self.randint(1, 3), "0.6", "0.1", 2),
            "flatness_mm": self.flatness(*BRICK_FACES),
            "zero_mark_mm": self.several(3, 0, "0.005", 2),
            "tail_mark_mm": self.several(3, 0, "0.01", 3),
        }
        if verified:
            readings["vernier_gap_mm"] = self.near("0.2", "0.05", 2)
        else:
            readings["main_zero_mm"] = self.several(1, 0, "0.01", 5)
        points = [self.point("main", nominal, (repeats, "0.1", 5)) for nominal in main]
        for nominal in bend:
            stacks = ("stack_mm", "second_stack_mm")[: 1 + (verified and Decimal(nominal) > 0)]
            points.append(self.point("bend", nominal, (repeats, "0.05", 2), stacks))
        instrument = {"lower_limit_mm": low, "upper_limit_mm": high}
        instrument |= {"division_mm": self.pick("0.5 0.1")} if self.chance(0.5) else {}
        return instrument, readings, points

    def flush_gauge(self):
        kind = self.pick("vernier digital")
        step = self.pick("0.02 0.05 0.1" if kind == "vernier" else "0.01 0.01 0.005 0.001")
        low, high = self.pick("-10~10 -50~50 0~30 -12.5~20 0~4 -200~500").split("~")
        readings = {
            "roughness_um": self.several(2, "0.4", "0.1", 1),
            "flatness_mm": self.flatness("base", "probe"),
            "parallelism_mm": self.several(3, 12, "0.002", 3),
        }
        instrument = {"kind": kind, "lower_limit_mm": low, "upper_limit_mm": high}
        scatter = (self.randint(3, 5), step, self.randint(0, 3))
        points = [self.point("indication", at, scatter) for at in self.spread(low, high, 4)]
        if self.chance(0.15):
            points += [
                self.point("indication", p["nominal_mm"], scatter) | {"position": "左"}
                for p in points
            ]
        if kind == "vernier":
            readings["mark_widths_mm"] = self.marks("main", "vernier")
            readings |= {
                key: self.several(2, 0, "0.01", 2) for key in ("zero_mark_mm", "tail_mark_mm")
            }
        else:
            instrument["auto_off"] = self.chance(0.3)
            readings |= {
                key: self.several(5, 20, step, 1) for key in ("repeatability_mm", "drift_mm")
            }
            points += [self.point("subdivision", at, scatter) for at in "12345"]
        return instrument | {"division_mm": step}, readings, points

    def snap_gauge(self):
        step = self.pick("0.005 0.01 0.02 0.05 0.1")
        low, span = Decimal(self.pick("0 10 35.5 135 400")), Decimal(self.pick("5 10 25 40 100"))
        instrument = {
            "kind": self.pick("pointer digital"),
            "jaws": self.pick("internal external"),
            "division_mm": step,
            "lower_limit_mm": str(low),
            "upper_limit_mm": str(low + span),
        }
        readings = {
            "roughness_um": self.several(2, "0.08", "0.01", 2),
            "force_n": self.several(2, "1.6", "0.1", 5),
            "variability_mm": self.several(5, low + 2, step, self.randint(0, 1)),
        }
        if self.chance(0.7):
            readings["travel_mm"] = self.near(span + Decimal("0.4"), "0.1", 1)
        if self.chance(0.4):
            readings["travel_by_hand"] = self.judged()
        if self.chance(0.4):
            readings["zero_stack_mm"] = self.stack(low)
        if self.chance(self.certified):
            readings["zero_block_mm"] = self.near(low, "0.0001", 9) if low else "0"
        scatter = (self.randint(1, 3), step, 3)
        points = [self.point("indication", low + span * n / 4, scatter) for n in (1, 2, 3, 4)]
        return instrument, readings, points

    def thickness_blocks(self):
        sizes = [self.pick("0.5 1 10 10.01 25 75 75.5 100 100.5 200") for _ in range(3)]
        points = []
        for size in sizes:
            centre = self.near(0, "0.5", 25)
            point = self.point("block", size) | {
                "centre_um": self.several(3, centre, "0.1", 3),
                "edges_um": self.several(4, centre, "0.5", 5),
            }
            ages = [
                int(self.pick("0 182 183 400 1643 1644 2009 2010"))
                for _ in range(self.randint(0, 3))
            ]
            point["history"] = [
                {
                    "date": str(TODAY - datetime.timedelta(age)),
                    "thickness_mm": self.near(size, "0.0001", 50),
                }
                for age in ages
            ]
            points.append(point | ({"serial": self.pick("A B")} if self.chance(0.4) else {}))
        instrument = self.choice(
            [{}, {"sizes_mm": sizes}, {"sizes_mm": ["1", "10"], "upper_limit_mm": "200"}]
        )
        return instrument, {}, points

    def laboratory(self, procedure):
        own = {}
        if self.chance(0.5):
            ranges = (("0", "20"), ("20", "300"))
            own["cmc"] = [
                {"from_mm": low, "to_mm": high, "cmc_um": self.pick("0.5 1.46 9.94 10 14 26 151")}
                for low, high in ranges
            ]
        if self.chance(0.5):
            own["block_table"] = {self.pick("te_um tv_um"): self.several(11, 4, "0.1", 10)}
        if procedure == "thickness-block" and self.chance(0.5):
            own["repeatability_um"] = {self.pick("comparator length_machine"): self.pick("0.1 0.9")}
        return own

    def spoil(self, record):
        """Removes or mistypes one value, or a whole item, point or section."""
        path = self.choice(
            [path for path in paths.flatten(record) if path not in ("format", "procedure")]
        )
        parts = path.split(".")
        *above, key = parts[: self.randint(1, len(parts))] if self.chance(0.3) else parts
        holder = paths.get(record, ".".join(above)) if above else record
        key = int(key) if isinstance(holder, list) else key
        # A soak can last over 1,000 minutes, so the versions read its commas differently.
        if self.chance(0.4) or key == "soak_min":
            del holder[key]
        else:
            holder[key] = copy.deepcopy(self.choice(ODDITIES))

    def record(self, procedure):
        verified, thickness = procedure == PROCEDURES[1], procedure == "thickness-block"
        self.wild = self.choice([0, 0, 0.03, 0.2])
        blocks = "grade-3" if verified else "order-5" if thickness else self.pick("grade-3 order-5")
        self.certified = 0.8 if blocks == "order-5" else 0.005 if verified else 0.05
        make = {
            "dial-snap-gauge": self.snap_gauge,
            "flush-gauge": self.flush_gauge,
            "thickness-block": self.thickness_blocks,
        }.get(procedure, lambda: self.brick_caliper(verified))
        state = self.getstate()
        instrument, readings, points = make()
        record = {
            "format": 1,
            "procedure": procedure,
            "date": str(TODAY),
            "instrument": instrument,
            "environment": {
                "temperature_c": self.near(20, "0.5", 11),
                "humidity_pct": self.pick("45 45 45 45 45 59.9 60 70 80 80.1"),
                "soak_min": self.pick("150 150 150 150 120 90 60 30 29"),
            },
            "blocks": self.pick("grade-3 order-5") if self.chance(0.03) else blocks,
            "readings": {"appearance": self.judged(), **readings},
            "points": points,
        }
        if verified:
            record["verification"] = self.pick("initial subsequent in-service")
        elif self.chance(0.5):
            limits = {p["series"]: self.pick("0.002 0.01 0.02 0.03 0.05 0.1 0.5") for p in points}
            rule = self.pick("simple guarded non-binary jjf1094")
            record["conformity"] = {"rule": rule, "mpe_mm": limits}
        if self.chance(0.3):
            record["laboratory"] = self.laboratory(procedure)
        if self.chance(0.15):
            # Start from the same state, so that the readings as found suit the same instrument.
            now = self.getstate()
            self.setstate(state)
            _instrument, readings, points = make()
            self.setstate(now)
            record[BEFORE] = {"readings": readings, "points": points[::2]}
        for _ in range(self.choice([0, 0, 0, 1, 1, 3])):
            self.spoil(record)
        return record


def seeded_record(procedure, seed):
    return Maker(f"{procedure} {seed}").record(procedure)
