"""Forms for the laboratory's own figures. Fields are named by their paths in the record format."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext_lazy as _

from core.digests import digest
from core.language import say
from core.pages.forms import DayField, lines
from instruments.accreditation import at_ends, capabilities, series_label
from instruments.cmc_doubts import doubt_about
from instruments.forms import RecallConsent, with_unit
from metrology.blocks import UP_TO_MM, BlockTable
from metrology.declaration import Procedure
from metrology.numbers import plain
from metrology.typed.paths import flatten, nest
from metrology.typed.record_options import BLOCK_TABLE
from metrology.typed.record_scope import SERIES, capability_fields

SPARE_ROWS = 3


class Row(NamedTuple):
    name: object
    cells: list[forms.BoundField]
    # What its formula gives at the ends of its range, and why that is doubtful.
    ends: str = ""
    doubt: str = ""


class FiguresForm(RecallConsent):
    effective_on = DayField(
        label=_("In force from"), help_text=_("For records measured on this day or later.")
    )
    basis = forms.CharField(
        label=_("Basis"),
        max_length=500,
        widget=lines(2),
        help_text=_("The report or schedule that they come from."),
    )
    # The digest of the new formulas whose values the page showed.
    seen = forms.CharField(required=False, widget=forms.HiddenInput)
    meant = forms.BooleanField(label=_("These large values are the schedule's"), required=False)

    def __init__(
        self, *, procedure: Procedure | None, current: Mapping[str, Any], **options: Any
    ) -> None:
        super().__init__(**options)
        self.singles: list[forms.BoundField] = []
        self.rows: list[Row] = []
        self._new_formulas: list[dict[str, str]] = []
        self._unreadable = self.doubtful = False
        if procedure:
            self.singles = [self._add(own.key, with_unit(own)) for own in procedure.own_figures]
            self._add_scope(procedure, current.get("cmc", []))
        else:
            usual = BlockTable()
            table = {key: list(map(plain, getattr(usual, key))) for key in ("te_um", "tv_um")}
            current = {"block_table": table, **current}
            self.headings = ["L ≤ / mm", *map(with_unit, BLOCK_TABLE)]
            self.rows = [
                Row(
                    length,
                    [self._add(f"{f.key}.{row}", f"{with_unit(f)} {length}") for f in BLOCK_TABLE],
                )
                for row, length in enumerate(UP_TO_MM)
            ]
        self.initial = {**self.initial, **flatten(current)}

    def _add_scope(self, procedure: Procedure, stored: list[Mapping[str, Any]]) -> None:
        columns, keys = capability_fields(procedure), list(procedure.series_names)
        self.mixed_units = any(procedure.cmc_units_of(key) != procedure.cmc_units for key in keys)
        # A series that only an earlier version has stays a choice, so that its row is seen.
        named = [row[SERIES.key] for row in stored if SERIES.key in row]
        offered = dict.fromkeys(["", *(keys if len(keys) > 1 else ()), *named])
        choices = [(key, self._series_choice(procedure, key)) for key in offered]
        labels = [say(f.label) if self.mixed_units else with_unit(f) for f in columns]
        self.headings = ["", *([say(SERIES.label)] if len(choices) > 1 else []), *labels]
        for row in range(len(stored) + SPARE_ROWS):
            cells = [
                self._add(f"cmc.{row}.{field.key}", f"{label} {row + 1}")
                for field, label in zip(columns, labels, strict=True)
            ]
            if len(choices) > 1:
                name, label = f"cmc.{row}.{SERIES.key}", f"{say(SERIES.label)} {row + 1}"
                widget = forms.Select({"aria-label": label, "class": "form-select form-select-sm"})
                self.fields[name] = forms.ChoiceField(
                    label=label, choices=choices, required=False, widget=widget
                )
                cells.insert(0, self[name])
            self.rows.append(Row(row + 1, cells, *self._about(procedure, cells, stored, row)))

    def _about(
        self,
        procedure: Procedure,
        cells: list[forms.BoundField],
        stored: list[Mapping[str, Any]],
        row: int,
    ) -> tuple[str, str]:
        """Returns the values of the row's formula and any doubt of them, and notes a new formula."""
        typed = {cell.name.split(".")[-1]: (cell.data or "").strip() for cell in cells}
        read = capabilities(procedure, [typed] if self.is_bound else stored[row : row + 1])
        if not read:
            self._unreadable |= any(text for key, text in typed.items() if key != SERIES.key)
            return "", ""
        doubt = doubt_about(procedure, read[0])
        if read[0].is_formula and read[0] not in capabilities(procedure, stored):
            self._new_formulas.append(typed)
            self.doubtful |= bool(doubt)
        return at_ends(procedure, read[0]), doubt

    @property
    def shown(self) -> str:
        return digest(self._new_formulas)

    @property
    def was_seen(self) -> bool:
        return bool(self["seen"].data == self.shown)

    def clean(self) -> None:
        """Saves a new formula only after its values were shown. The service refuses a bad row."""
        if self._unreadable or not self._new_formulas:
            return
        if self.doubtful and not (self.was_seen and self.cleaned_data["meant"]):
            raise forms.ValidationError(
                _("Nothing is saved yet. Correct the doubtful formula, or tick that it is right.")
            )
        if not self.was_seen:
            raise forms.ValidationError(
                _(
                    "Nothing is saved yet. Compare the values beneath each formula with your schedule, and save again."
                )
            )

    def _series_choice(self, procedure: Procedure, key: str) -> str:
        units = " → ".join(unit.symbol or "1" for unit in procedure.cmc_units_of(key))
        return series_label(procedure, key) + (f" ({units})" if key and self.mixed_units else "")

    def _add(self, name: str, label: str) -> forms.BoundField:
        widget = forms.TextInput({"aria-label": label, "class": "form-control form-control-sm"})
        self.fields[name] = forms.CharField(label=label, required=False, widget=widget)
        return self[name]

    def document(self) -> dict[str, Any]:
        """Returns the figures in the record format, without the empty CMC rows.

        Dropping rows renumbers the rest, so use `field_of` to find the form field for a path.
        """
        figures = (name for name in self.fields if name not in self.base_fields)
        typed = nest({name: self.cleaned_data[name] for name in figures})
        filled = [
            (row, cells)
            for row, cells in enumerate(typed.get("cmc", ()))
            if any(text for key, text in cells.items() if key != SERIES.key)
        ]
        self._rows_by_place = [row for row, _cells in filled]
        return typed | {"cmc": [cells for _row, cells in filled]}

    def field_of(self, path: str) -> str:
        parts = path.split(".")
        if parts[0] == "cmc" and len(parts) > 2:
            parts[1] = str(self._rows_by_place[int(parts[1])])
        return ".".join(parts)


class ScopeEndForm(RecallConsent):
    procedures = forms.MultipleChoiceField(
        label=_("Procedures"), widget=forms.CheckboxSelectMultiple
    )
    since = DayField(label=_("Not accredited from"))
    basis = forms.CharField(
        label=_("Basis"),
        max_length=500,
        widget=lines(2),
        help_text=_("The notice or decision that ends or suspends it."),
    )
    field_order = ["procedures", "since", "basis", "recall"]

    def __init__(self, *, procedures: Iterable[Procedure], **options: Any) -> None:
        super().__init__(**options)
        field = self.fields["procedures"]
        assert isinstance(field, forms.MultipleChoiceField)
        field.choices = [(each.id, say(each.name)) for each in procedures]
