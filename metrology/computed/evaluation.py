"""Evaluates a record: its results, its verdict and its problems."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

from metrology.blocks import GRADE_CLASSES
from metrology.checked import completeness, omissions, slips
from metrology.checked.departures import departures
from metrology.computed.results import Results
from metrology.conditions import deviations
from metrology.declaration import ZERO_BLOCK, StageRecord
from metrology.figures import Figure, Finding
from metrology.problems import Code, NoResult, Problem, RecordError
from metrology.stages import BEFORE, Stage
from metrology.text import Text
from metrology.typed.reader import Reader
from metrology.typed.record_format import read_record
from metrology.typed.record_omitted import OMITTED
from metrology.typed.record_writer import write_record

P = TypeVar("P", bound=Problem)

CERTIFIED_BY_GRADE = Text(
    "量块按级使用，按标称值计算，未采用所填的实际长度。",
    "Blocks used by grade count at their nominal length, so this certified length was not used.",
)
ZERO_BY_GRADE = Text(
    "其他量块按级使用，而对零量块采用了所填的实际长度。",
    "The other blocks are used by grade, but the zeroing block counts at this certified length.",
)
NO_ROOM = Text(
    "U 不小于最大允许误差，没有可判为符合的余地。",
    "U is not below the MPE, which leaves no room to pass.",
)
NOTHING_BEFORE = Text("缺少调修前的结果。", "There is no result from before the adjustment.")


def evaluate(record: object, *, monte_carlo: bool = False) -> dict[str, Any]:
    """Returns the result of a record in the record format.

    Raises RecordError if it is bad or incomplete.
    """
    evaluation = Evaluation.of(record)
    if problems := evaluation.errors + evaluation.missing:
        if advice := evaluation.missing and omissions.how_to_omit(evaluation.record):
            problems.append(Problem(OMITTED, advice, code=Code.INCOMPLETE))
        raise RecordError(problems)
    result = evaluation.as_json()
    if monte_carlo:
        # Imported here, so that numpy is loaded only for a simulation.
        from metrology.computed.monte_carlo import simulate

        for index, point in evaluation.results.points.items():
            try:
                result["points"][index]["monte_carlo"] = simulate(point.budget).as_json()
            except NoResult as failure:
                raise RecordError([Problem(point.point.path, failure.message)]) from None
    return result


class Evaluation:
    """The results and problems of a record, which may be unfinished."""

    def __init__(
        self, record: StageRecord, before: StageRecord | None, errors: list[Problem]
    ) -> None:
        record, withheld = omissions.without_unfounded(record)
        before = before and omissions.without_unfounded(before)[0]
        self.record = record
        # The names of what is left out by agreement, and of the overall results that rest on it.
        self.omitted = {key: record.plan.omissible[key] for key in record.plan.omitted} | withheld
        self.errors = errors
        self.results = Results(record)
        self.before = Results(before) if before else None
        self.deviations = deviations(record.plan.room, record.environment)

    @classmethod
    def of(cls, document: object) -> "Evaluation":
        reader = Reader()
        return cls(*read_record(document, reader), reader.errors)

    @property
    def stages(self) -> dict[Stage, Results]:
        """Returns the results of each stage that the record has, as found first."""
        return ({Stage.AS_FOUND: self.before} if self.before else {}) | {
            Stage.AS_LEFT: self.results
        }

    @property
    def has_budgets(self) -> bool:
        return any(results.budgets for results in self.stages.values())

    @property
    def is_verification(self) -> bool:
        return self.record.verification is not None

    @cached_property
    def missing(self) -> list[Problem]:
        found = list(completeness.missing_particulars(self.record))
        if self.is_verification and self.results.outside:
            # A verification that has already failed may leave the remaining items and points
            # unmeasured.
            found += completeness.missing_in_points(self.record, started_only=True)
        else:
            found += completeness.missing_readings(self.record)
            if self.is_verification:
                found += completeness.uneven_series(self.record)
                found += self.results.undecided
        found += self.results.failures
        if self.before:
            found += _as_found(self.before.failures)
            found += _as_found(
                completeness.missing_in_points(self.before.record, started_only=True)
            )
            if not (self.before.points or self.before.figures or self.before.failures):
                found.append(Problem(BEFORE, NOTHING_BEFORE, code=Code.INCOMPLETE))
        contradicted = (m for each in self.stages.values() for m in omissions.contradictions(each))
        found += [Problem(OMITTED, message) for message in dict.fromkeys(contradicted)]
        if not found:
            found += omissions.too_little(self.results)
        refused = {error.field for error in self.errors}
        return [problem for problem in found if not _within(problem.field, refused)]

    @property
    def missing_to_submit(self) -> list[Problem]:
        found = self.missing + list(completeness.missing_to_submit(self.record))
        if self.before and self.record.procedure.certified_blocks_required:
            found += _as_found(completeness.uncertified_blocks(self.before.record))
        return found

    @cached_property
    def doubts(self) -> list[slips.Doubt]:
        found = list(slips.doubts(self.record))
        if self.before:
            found += _as_found(slips.doubts(replace(self.before.record, environment={})))
        return found

    @cached_property
    def warnings(self) -> list[Problem]:
        found = list(_warnings(self.results))
        found += [
            replace(p, code=Code.ADVICE) for p in self.results.undecided if p not in self.missing
        ]
        if not self.is_verification:
            found += completeness.uneven_series(self.record)
        return found + (_as_found(_warnings(self.before)) if self.before else [])

    @cached_property
    def every_deviation(self) -> list[Text]:
        """Returns all that is known to depart from the procedure. `deviations` has only the conditions."""
        return list(dict.fromkeys([*self.deviations.values(), *departures(self.stages)]))

    @property
    def verdict(self) -> str | None:
        if not self.is_verification or self.deviations or self.errors or self.missing:
            return None
        return "fail" if self.results.outside else "pass"

    def document(self) -> dict[str, Any]:
        return write_record(self.record, self.before.record if self.before else None)

    def as_json(self) -> dict[str, Any]:
        written = self.results.as_json() | {
            "deviations": sorted(self.deviations),
            "verdict": self.verdict,
            "warnings": [warning.as_json() for warning in self.warnings + self.doubts],
        }
        if self.omitted:
            written[OMITTED] = list(self.record.plan.omitted)
        if self.record.conformity:
            written["statement"] = self.results.statement
        if self.before:
            written[BEFORE] = self.before.as_json()
        return written


def _within(path: str, parents: set[str]) -> bool:
    parts = path.split(".")
    return any(".".join(parts[: n + 1]) in parents for n in range(len(parts)))


def _as_found(problems: Iterable[P]) -> list[P]:
    return [replace(problem, field=Stage.AS_FOUND.prefix + problem.field) for problem in problems]


def _warnings(results: Results) -> Iterator[Problem]:
    record = results.record
    yield from completeness.uncertified_blocks(record)
    yield from completeness.incomplete_sets(record)
    if record.blocks in GRADE_CLASSES and record.readings.has(ZERO_BLOCK):
        yield Problem(f"readings.{ZERO_BLOCK}", ZERO_BY_GRADE, code=Code.ADVICE)
    for point in record.points:
        if record.blocks in GRADE_CLASSES and point.block_mm not in (None, point.length_mm):
            yield Problem(f"{point.path}.block_mm", CERTIFIED_BY_GRADE, code=Code.ADVICE)
    for result in results.points.values():
        if result.mpe is not None and result.expanded >= result.mpe:
            yield Problem(result.point.path, NO_ROOM, code=Code.ADVICE)
    placed: list[tuple[str, Figure | Finding]] = [
        *((r.point.path, f) for r in results.points.values() for f in r.figures.values()),
        *((each.path, figure) for each in results.items for figure in each.figures),
    ]
    for path, figure in placed:
        if isinstance(figure, Figure) and figure.warning and figure.outside:
            yield Problem(path, figure.warning, code=Code.ADVICE)
