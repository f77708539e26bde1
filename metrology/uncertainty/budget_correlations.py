"""Reads a budget file's correlations, both stated ones and those of simultaneous readings."""

import itertools
import math
from collections.abc import Mapping, Sequence
from operator import mul

from metrology.text import Text
from metrology.uncertainty.budget_inputs import Entry
from metrology.uncertainty.budget_names import known_name
from metrology.uncertainty.budget_values import amount, blamed_on, read_list, refuse
from metrology.uncertainty.correlation import correlated_groups

MAX_CORRELATIONS = 5_000

NOT_A_TRIPLE = Text("相关性须写成 [名称, 名称, r]。", "Write a correlation as [name, name, r].")
WITH_ITSELF = Text("须给出两个不同的输入量。", "Name two different inputs.")
CONSTANT = Text(
    "{name} 没有不确定度，因此不能与其他量相关。",
    "{name} has no uncertainty, so it can't be correlated.",
)
PAST_ONE = Text("相关系数须在 −1 与 1 之间。", "A correlation coefficient must be from −1 to 1.")
TWO_COEFFICIENTS = Text(
    "{a} 与 {b} 已有另一个相关系数。", "{a} and {b} already have another correlation coefficient."
)
FROM_READINGS = Text(
    "{a} 与 {b} 是同时测得的，其相关系数由读数算出，不能另行给出。",
    "{a} and {b} are simultaneous, so their correlation comes from their readings and can't be stated.",
)
NOT_A_GROUP = Text(
    '每一组须是至少两个名称的列表，如 [["V", "I"]]。',
    'Each group must be a list of at least two names, as in [["V", "I"]].',
)
LISTED_TWICE = Text(
    "{name} 在 simultaneous 中只能出现一次。", "{name} may appear only once in “simultaneous”."
)
NEEDS_READINGS = Text(
    "{name} 须有至少两个读数，才能与其他量同时测得。",
    "{name} needs at least two readings to be simultaneous with another input.",
)
UNEQUAL = Text(
    "同时测得的输入量须有同样多的读数，但 {a} 有 {m} 个，{b} 有 {n} 个。",
    "Simultaneous inputs need equally many readings, but {a} has {m} and {b} has {n}.",
)


def read_simultaneous(value: object, entries: Mapping[str, Entry]) -> tuple[tuple[str, ...], ...]:
    groups: list[tuple[str, ...]] = []
    seen: set[str] = set()
    for place, typed in enumerate(read_list(value, "simultaneous", MAX_CORRELATIONS)):
        field = f"simultaneous.{place}"
        if not isinstance(typed, list) or len(typed) < 2:
            refuse(field, NOT_A_GROUP)
        names: list[str] = []
        for each in typed:
            if (name := known_name(each, field, entries)) in seen:
                refuse(field, LISTED_TWICE.format(name=name))
            seen.add(name)
            names.append(name)
            m, n = len(entries[names[0]].deviations), len(entries[name].deviations)
            if n < 2:
                refuse(field, NEEDS_READINGS.format(name=name))
            if m != n:
                refuse(field, UNEQUAL.format(a=names[0], m=m, b=name, n=n))
        groups.append(tuple(names))
    return tuple(groups)


def read_correlations(
    value: object, entries: Mapping[str, Entry], simultaneous: Sequence[Sequence[str]]
) -> tuple[tuple[str, str, float], ...]:
    """Returns the stated correlations, followed by those that simultaneous readings give."""
    observed = {pair: r for names in simultaneous for pair, r in _observed(names, entries).items()}
    stated: dict[tuple[str, str], float] = {}
    for place, typed in enumerate(read_list(value, "correlations", MAX_CORRELATIONS)):
        field = f"correlations.{place}"
        a, b, r = _stated(typed, field, entries)
        if (a, b) in observed:
            refuse(field, FROM_READINGS.format(a=a, b=b))
        if stated.setdefault((a, b), r) != r:
            refuse(field, TWO_COEFFICIENTS.format(a=a, b=b))
    correlations = tuple((a, b, r) for (a, b), r in (stated | observed).items())
    if stated:
        with blamed_on("correlations"):
            correlated_groups(correlations, entries)
    return correlations


def _stated(typed: object, field: str, entries: Mapping[str, Entry]) -> tuple[str, str, float]:
    if not isinstance(typed, list) or len(typed) != 3:
        refuse(field, NOT_A_TRIPLE)
    a, b = sorted(known_name(each, field, entries) for each in typed[:2])
    if a == b:
        refuse(field, WITH_ITSELF)
    for name in (a, b):
        if entries[name].source is None:
            refuse(field, CONSTANT.format(name=name))
    if not -1 <= (r := amount(typed[2], field)) <= 1:
        refuse(field, PAST_ONE)
    return a, b, float(r)


def _observed(names: Sequence[str], entries: Mapping[str, Entry]) -> dict[tuple[str, str], float]:
    """Returns the sample correlation of each pair. It is 0 if either's readings are all equal."""
    unit = {}
    for name in names:
        length = math.hypot(*entries[name].deviations) or 1.0
        unit[name] = [deviation / length for deviation in entries[name].deviations]
    return {
        (a, b): max(-1.0, min(1.0, math.fsum(map(mul, unit[a], unit[b]))))
        for a, b in itertools.combinations(sorted(names), 2)
    }
