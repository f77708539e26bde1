"""What the entry page shows beside the cells: results, errors and questions, by element id.

The page and its live updates both draw from here, so that the two can't differ.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.utils.html import format_html, format_html_join
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from calibration.checked.readiness import Obstacle
from calibration.computed.computation import Computation
from calibration.typed import naming
from calibration.typed.figure_html import (
    budget_link,
    decision_html,
    figure_html,
    figures_html,
    joined,
    value_html,
)
from calibration.typed.sheet import item_id
from core.language import say
from metrology import comparisons
from metrology.blocks import ORDER_CLASSES
from metrology.checked.slips import Doubt
from metrology.computed.lengths import lengths, loads
from metrology.declaration import Plan
from metrology.numbers import MM, Unit, plain, read_number, trimmed
from metrology.problems import Code, Unreadable
from metrology.stages import BEFORE, Stage
from metrology.text import DOT, Text
from metrology.typed import paths

LIMIT = Text("允差", "Limit")
CONDITIONS = ("date", "blocks", "environment")


def _number_at(document: Mapping[str, Any], path: str, unit: Unit = MM) -> Decimal | None:
    try:
        return read_number(paths.get(document, path), unit)
    except Unreadable:
        return None


def _keys_as_shown(shown: Mapping[str, Any], plan: Plan) -> naming.StableKeys:
    """Returns keys that name each point by the number in its cell, even if that is out of range."""
    named: dict[str, Any] = {}
    fields = {series.key: series.nominal_field for series in plan.series}
    for listed in (f"{stage.prefix}points" for stage in Stage):
        for index, point in enumerate(paths.get(shown, listed) or ()):
            field = fields.get(point["series"])
            nominal = _number_at(point, field.key, field.unit) if field else None
            text = "" if nominal is None else plain(nominal)
            paths.put(named, f"{listed}.{index}", {"series": point["series"], "nominal": text})
    return naming.StableKeys(named)


def _note_html(kind: str, text: str) -> str:
    return format_html('<p class="note {}">{}</p>', kind, text)


class Feedback:
    def __init__(
        self,
        computed: Computation,
        stage: Stage,
        shown: Mapping[str, Any],
        *,
        errors: Sequence[Obstacle],
        obstacles: Sequence[Obstacle],
        submitting: bool,
        labels: Mapping[str, object],
    ) -> None:
        """`shown` is the document whose text is in the page's cells."""
        self.computed, self.stage, self.shown, self.labels = computed, stage, shown, labels
        self.evaluation = computed.evaluation
        self.results = self.evaluation.stages[stage]
        self.keys = _keys_as_shown(shown, self.results.record.plan)
        self.html: dict[str, str] = {}
        self.marks: dict[str, str] = {}
        self.placeholders: dict[str, str] = {}
        self._results()
        self._hints()
        self._failures(submitting)
        self._blocks()
        errors = [error for error in errors if error.code is not Code.FOLLOW_ON]
        self._notes(errors, obstacles, submitting)
        self.html["readiness"] = self._readiness(
            [*errors, *(o for o in obstacles if o not in errors)]
        )

    @property
    def layout(self) -> str:
        """Names the optional columns to show. Stacks and certified lengths are hidden when unused."""
        used = list(lengths(self.results.record, self.stage))
        marked = " ".join(self.marks)
        stacks = (
            self.computed.available[self.stage].sizes
            or any(any(each.stacks) for each in used)
            or "stack_mm" in marked
            or self.results.record.plan.pieces
        )
        certified = (
            self.results.record.blocks in ORDER_CLASSES
            or any(each.typed_mm for each in used)
            or "block_mm" in marked
        )
        return " ".join(
            name for name, needed in (("stacks", stacks), ("certified", certified)) if needed
        )

    def as_json(self) -> dict[str, Any]:
        return {
            "html": self.html,
            "marks": self.marks,
            "placeholders": self.placeholders,
            "layout": self.layout,
        }

    def _results(self) -> None:
        record, prefix = self.computed.record, self.stage.prefix
        for index, result in enumerate(self.results.items):
            shown = figures_html(result.visible_figures, record, prefix)
            self.html[f"{item_id(index, self.stage)}:result"] = shown
        for point in self.results.points.values():
            row, error = f"{self.stage.prefix}{point.point.path}", point.error
            self.html[f"{row}:error"] = value_html(error)
            self.html[f"{row}:U"] = budget_link(record, row, error)
            limit = (
                format_html('<span class="limit">{} {}</span> ', say(LIMIT), error.limit)
                if error.limit
                else ""
            )
            others = (
                figure_html(f, budget_link(record, f"{row}.{f.key}", f))
                for f in point.visible_figures
            )
            self.html[f"{row}:more"] = joined([limit, decision_html(point), *others])

    def _hints(self) -> None:
        """Says where a result by comparison may be typed. A series says it at its first point."""
        record, prefix = self.results.record, self.stage.prefix
        fields = [(f"readings.{f.key}", f) for item in record.plan.items for f in item.fields]
        firsts = {point.series.key: point for point in reversed(record.points)}
        fields += [(point.path, f) for point in firsts.values() for f in point.series.fields]
        said = set()
        for path, field in fields:
            if not field.by_comparison:
                continue
            text = comparisons.hint(field)
            if path.startswith("points"):
                text = DOT.join([field.label, text])
            if (hint := (self._place(prefix + path), text)) not in said:
                said.add(hint)
                self._add(prefix + path, format_html('<p class="form-text m-0">{}</p>', say(text)))

    def _failures(self, submitting: bool) -> None:
        """Says why a result is missing. That is usual while typing, so it is an error only at submission."""
        for failure in self.results.failures:
            note = _note_html("error" if submitting else "advice", say(failure.message))
            self._add(self.stage.prefix + failure.field, note)

    def _blocks(self) -> None:
        available = self.computed.available[self.stage]
        self.placeholders |= {path: plain(length) for path, length in self.computed.filled.items()}
        for load in loads(self.results.record, self.stage):
            if pieces := not load.pieces and self.computed.roles[self.stage].suggest(load):
                self.placeholders[load.path] = "+".join(pieces)
        for length in lengths(self.results.record, self.stage) if available.sizes else ():
            if any(length.stacks):
                continue
            if suggested := available.suggest(length):
                texts = ("+".join(map(trimmed, stack)) for stack in suggested)
                self.placeholders |= dict(zip(length.stack_paths, texts, strict=True))
            elif available.all_listed:
                self._note(
                    length.stack_paths[0], "advice", _("The chosen sets can't make this length.")
                )

    def _place(self, path: str) -> str:
        """Returns the id of the row or section that shows the notes about this path."""
        if path.split(".")[0] in CONDITIONS:
            return "conditions"
        if path in self.labels:
            return path
        rest = path.removeprefix(self.stage.prefix)
        if not path.startswith(self.stage.prefix) or rest.startswith(BEFORE):
            return "other"
        kind, _dot, key = rest.partition(".")
        if kind == "points":
            return f"{self.stage.prefix}points.{key.split('.')[0]}" if key else "points"
        for index, item in enumerate(self.results.record.plan.items):
            if kind == "readings" and any(
                f"{key}.".startswith(f"{f.key}.") or f.key.startswith(f"{key}.")
                for f in item.fields
            ):
                return item_id(index, self.stage)
        return "other"

    def _name(self, path: str) -> str:
        if path in self.labels or not path:
            return str(self.labels.get(path, ""))
        name = naming.name_of(self.results.record, self.keys.of(path))
        if self.stage.is_as_found and Stage.AS_LEFT.holds(path):
            name = DOT.join([Stage.AS_LEFT.label, name])
        return say(name)

    def _sentence(self, path: str, message: str) -> str:
        name = self._name(path)
        return _("%(name)s: %(message)s") % {"name": name, "message": message} if name else message

    def _add(self, path: str, html: str) -> None:
        key = f"{self._place(path)}:notes"
        self.html[key] = joined([self.html.get(key, ""), html])

    def _note(self, path: str, kind: str, message: str) -> None:
        text = message if path in self.labels else self._sentence(path, message)
        self._add(path, _note_html(kind, text))

    def _question(self, doubt: Doubt) -> str:
        """A question names the whole length, so a cell that holds a dial's figure is explained first."""
        origin, figure = self.results.record.plan.origin_mm, _number_at(self.shown, doubt.field)
        if not origin or figure is None or plain(figure + origin) != doubt.value:
            return say(doubt.message)
        return _("%(figure)s on the dial means %(length)s mm. %(question)s") % {
            "figure": plain(figure),
            "length": doubt.value,
            "question": say(doubt.message),
        }

    def _notes(
        self, errors: Sequence[Obstacle], obstacles: Sequence[Obstacle], submitting: bool
    ) -> None:
        for error in errors:
            self._note(error.field, "error", error.message)
            self.marks[error.field] = "invalid"
        if self.computed.earlier_errors:
            message = _("The tab “%(tab)s” still has a wrong value. Correct it before you submit.")
            self._note("", "error", message % {"tab": say(self.stage.other.label)})
        for doubt in self.evaluation.doubts:
            confirmed = doubt.token in self.computed.record.confirmed
            box = format_html(
                '<label class="note doubt"><input type="checkbox" class="form-check-input" name="confirmed" '
                'id="confirm:{}" value="{}" data-step{}> {} <b>{}</b></label>',
                doubt.field,
                doubt.token,
                mark_safe(" checked" if confirmed else ""),
                self._sentence(doubt.field, self._question(doubt)),
                _("Tick if it is right as typed."),
            )
            self._add(doubt.field, box)
            if not confirmed:
                self.marks.setdefault(doubt.field, "doubted")
        for warning in (*self.evaluation.warnings, *self.computed.objections):
            if warning.code is Code.UNCERTIFIED_BLOCK:
                self.placeholders[warning.field] = _("nominal")
            else:
                self._note(warning.field, "advice", say(warning.message))
        for problem in self.results.undecided:
            if problem in self.evaluation.missing:
                self._note(problem.field, "error" if submitting else "advice", say(problem.message))
        for deviation in self.evaluation.deviations.values():
            self._note("environment", "advice", say(deviation))
        for obstacle in obstacles if submitting else ():
            self.marks.setdefault(obstacle.field, "missing")
            if obstacle.field in self.labels:
                self._note(obstacle.field, "error", obstacle.message)

    def _listed(self, obstacle: Obstacle) -> str:
        path, message = obstacle.field, obstacle.message
        if obstacle.code is Code.NO_RESULT and path.startswith(f"{self.stage.prefix}readings."):
            # The path is only that of the item's first reading, and the message names the result.
            return message
        if obstacle.code is Code.DOUBTFUL:
            message = self._question(next(d for d in self.evaluation.doubts if d.field == path))
        return self._sentence(path, message)

    def _complete(self) -> str:
        return _("Complete. It can be submitted.")

    def _readiness(self, obstacles: Sequence[Obstacle]) -> str:
        if not obstacles:
            verdict = {"pass": _("Verdict: pass"), "fail": _("Verdict: fail")}.get(
                self.evaluation.verdict or "", ""
            )
            tone = "error" if self.evaluation.verdict == "fail" else "ready"
            return format_html(
                '<p class="note {}">{} <b>{}</b></p>', tone, self._complete(), verdict
            )
        blanks = [
            o
            for o in obstacles
            if o.code is Code.BLANK and ("readings" in o.field or "points" in o.field)
        ]
        # One cause, such as a standard that is not ticked, may stop every point. List it once.
        first = {o.message: o for o in reversed(obstacles) if o.code is Code.NO_RESULT}
        repeats = [o for o in obstacles if o.code is Code.NO_RESULT and first[o.message] is not o]
        listed = [(o.field, self._listed(o)) for o in obstacles if o not in (*blanks, *repeats)]
        if len(blanks) > 3:
            count = ngettext(
                "%(count)d value is still missing.",
                "%(count)d values are still missing.",
                len(blanks),
            )
            listed.insert(0, (blanks[0].field, count % {"count": len(blanks)}))
        else:
            listed[:0] = [(o.field, self._sentence(o.field, o.message)) for o in blanks]
        return format_html(
            '<ul class="obstacles">{}</ul>',
            format_html_join("", '<li data-field="{}">{}</li>', listed),
        )
