"""Makes a record of what was typed in a trial, and computes it as the entry page would."""

import json
from contextlib import suppress
from functools import cached_property
from typing import Any

from authoring.trial import registers
from authoring.trial.typed import Cells, TypedCells
from calibration.checked.readiness import Obstacle
from calibration.computed.available_blocks import AvailableBlocks
from calibration.computed.computation import Computation
from calibration.computed.registers import Registers
from calibration.computed.roles import FilledRoles
from calibration.computed.unstored import unstored_record
from calibration.typed.posted_sheet import PostedSheet
from core.digests import digest
from metrology.checked.worked_examples import evaluated
from metrology.computed.evaluation import Evaluation
from metrology.conformity import RULES
from metrology.declaration import Plan, Procedure
from metrology.problems import RecordError
from metrology.stages import BEFORE, Stage
from metrology.typed.record_standards import STANDARDS

# The parts of an example's record that have no cells. They stay as they were opened.
CARRIED = ("laboratory", BEFORE)


def computation_of(evaluation: Evaluation, confirmed: list[str]) -> Computation:
    """Returns a record that is never stored, with the typed certificates for its standards."""
    measured = evaluation.record
    record = unstored_record(evaluation).with_values(confirmed=confirmed)
    roles = FilledRoles(measured.procedure.roles, (), None)
    roles.certified = dict(measured.standards)
    return Computation(
        record,
        Registers(record.data["instrument"], {}, (), (), ()),
        evaluation,
        dict.fromkeys(Stage, AvailableBlocks((), None)),
        dict.fromkeys(Stage, roles),
        {},
        (),
    )


class Trial:
    """One request's trial. It has a plan once the procedure can take the instrument."""

    def __init__(self, procedure: Procedure, typed: TypedCells) -> None:
        self.procedure, self.typed = procedure, typed
        self.errors: list[Obstacle] = []
        self.instrument = registers.read_instrument(procedure, typed, self.errors)
        self.plan = self._plan()
        self.standards = registers.read_standards(procedure, typed, self.errors)
        if self.plan:
            typed.fit(self.plan)
            classes = procedure.block_classes
            if classes and typed.get("blocks") not in classes:
                typed.cells["blocks"] = classes[0]

    def _plan(self) -> Plan | None:
        unreadable = {error.field for error in self.errors}
        try:
            plan = evaluated(self.procedure, self.instrument).record.plan
        except RecordError as refusal:
            self.errors += [Obstacle.of(p) for p in refusal.problems if p.field not in unreadable]
        return None if self.errors else plan

    @property
    def drawn_for(self) -> str:
        """A digest of all that decides which cells the sheet has."""
        return digest([self.procedure.digest, self.plan and self.instrument])

    @cached_property
    def sheet(self) -> PostedSheet:
        assert self.plan
        sheet = PostedSheet({}, self.plan, Stage.AS_LEFT)
        sheet.take(self.typed.as_form)
        return sheet

    def rearrange(self, action: str, target: str) -> str:
        """Does what one of the sheet's buttons asks. Returns the name of the cell to go to."""
        sheet, focus = self.sheet, ""
        before = list(zip(sheet.part["points"], self.typed.rows, strict=True))
        if action == "add":
            focus = sheet.add_point(target)
        elif action == "remove":
            sheet.remove_point(target)
        elif action == "more":
            focus = sheet.add_cell(target)
        elif action == "suggest":
            sheet.use_suggested_blocks(self.computed())
        rows = {id(point): row for point, row in before}
        self.typed.rows = [rows.get(id(p), {"series": p["series"]}) for p in sheet.part["points"]]
        return focus

    def _conformity(self) -> dict[str, Any]:
        assert self.plan
        rule, key = self.typed.get("conformity.rule"), self.procedure.mpe_key
        if self.procedure.verifications or rule not in RULES:
            return {}
        limits = {s.key: self.typed.get(f"conformity.{key}.{s.key}") for s in self.plan.series}
        return {"conformity": {"rule": rule, key: limits}}

    def _with_history(self, point: dict[str, Any], row: Cells) -> dict[str, Any]:
        earlier = registers.read_history(self.procedure, row.get("history", ""))
        return point | ({"history": earlier} if earlier and self.procedure.history_days else {})

    @property
    def document(self) -> dict[str, Any]:
        """The record as an example states it, with a point for every row."""
        typed = self.sheet.as_document(None)
        rows = zip(typed["points"], self.typed.rows, strict=True)
        typed["points"] = [self._with_history(point, row) for point, row in rows]
        standards = {STANDARDS: self.standards} if self.standards else {}
        document = self.instrument | standards | self._conformity() | typed
        for key in CARRIED:
            with suppress(ValueError, RecursionError):
                document[key] = json.loads(self.typed.get(f"carried.{key}"))
        return document

    def computed(self) -> Computation:
        confirmed = self.typed.get("confirmed").splitlines()
        return computation_of(evaluated(self.procedure, self.document), confirmed)
