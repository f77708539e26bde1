"""A verification whose roughness, flatness and zero mark were judged by comparison."""

from gaugebook.demo.readings import readings
from gaugebook.demo.workshop import Workshop

COMPARED = {"roughness_um": ["≤0.8"], "vernier_gap_mm": "<0.2", "zero_mark_mm": ["重合"]}


def tell(shop: Workshop) -> None:
    record = shop.start(shop.instrument("ZK-250"), "initial")
    values = readings(record, wear=0.3)
    faces = values["readings"]["flatness_mm"] | {"bend": {"middle": ["<0.001"], "ends": ["0.002"]}}
    values["readings"] |= COMPARED | {"flatness_mm": faces}
    shop.issue(shop.enter(record, values, days_ago=3))
