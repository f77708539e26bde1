"""Runs every example that there is on each published version of each procedure."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from metrology import catalogue
from metrology.checked import examples as printed_examples
from metrology.checked.worked_examples import Outcome, run
from metrology.declaration import Procedure
from metrology.examples import Example

# The paths of a result by which an example shows each thing that validation must cover.
_COVERING = {
    "errors": r"points\.\d+\.error",
    "limits": r".*_limit|outside",
    "uncertainty": r".*[._](U|uc|uc_um)",
    "verdicts": r"verdict|statement|.*\.decision",
}


@dataclass(frozen=True)
class Validated:
    procedure: Procedure
    printed: tuple[printed_examples.Example, ...]
    outcomes: tuple[Outcome, ...]

    @property
    def examples(self) -> int:
        return len(self.printed) + len(self.outcomes)

    @property
    def failed(self) -> list[str]:
        names = [each.name for each in self.printed if not each.passed]
        names += [each.example.name for each in self.outcomes if not each.passed]
        return [
            f"{self.procedure.id} version {self.procedure.version}: {name.en}" for name in names
        ]

    @property
    def figures(self) -> dict[str, int]:
        """Returns how many figures of each sort were compared."""
        paths = [each.path for outcome in self.outcomes for each in outcome.comparisons]
        if not self.procedure.verifications:
            paths = [path for path in paths if path != "verdict"]
        counts = {
            sort: sum(bool(re.fullmatch(pattern, path)) for path in paths)
            for sort, pattern in _COVERING.items()
        }
        counts["uncertainty"] += sum(1 + bool(each.printed_uc_um) for each in self.printed)
        return counts


def _examples(procedure: Procedure, versions: Sequence[Procedure]) -> list[Example]:
    """Returns its own examples or, for a Python procedure, those of the definition that follows it."""
    if procedure.examples or procedure.definition:
        return list(procedure.examples)
    later = (each for each in versions if each.version > procedure.version and not each.digest)
    borrowed = next((each.examples for each in later if each.examples), ())
    return [example for example in borrowed if example.since <= procedure.version]


def _printed(procedure: Procedure) -> Iterator[printed_examples.Example]:
    # A later version in Python is a laboratory's own, and may depart from the text on purpose.
    if not procedure.digest and (procedure.version == 1 or procedure.definition):
        for example in printed_examples.EXAMPLES:
            if example.record["procedure"] == procedure.id:
                yield example.on(procedure.version)


def validate() -> list[Validated]:
    """Returns the shipped versions and then the laboratory's, each in order of id and version."""
    published = catalogue.every_version().values()
    ordered = sorted(published, key=lambda each: (bool(each.digest), each.id, each.version))
    found = []
    for procedure in ordered:
        examples = _examples(procedure, [each for each in ordered if each.id == procedure.id])
        outcomes = tuple(run(procedure, example) for example in examples)
        found.append(Validated(procedure, tuple(_printed(procedure)), outcomes))
    return found
