"""The form for a customer's MPE. Each series has one limit, or bands of the nominal value."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.language import say
from core.pages.forms import NumberField
from instruments.forms import with_unit
from instruments.models import Instrument
from metrology.declaration import Procedure, Series
from metrology.mpe_bands import MAX_BANDS, Mpe, mpe_at
from metrology.numbers import plain
from metrology.typed.paths import flatten
from metrology.typed.reader import Reader
from metrology.typed.record_options import band_fields, mpe_field, read_mpe, write_mpe

SPARE_BANDS = 4


class MpeForm(forms.Form):
    def __init__(self, *, instrument: Instrument, **options: Any) -> None:
        super().__init__(initial=flatten(instrument.mpe_mm), **options)
        self.series, self.by_procedure = instrument.mpe_series, instrument.mpe_keys
        labels = [with_unit(field) for field in instrument.mpe_fields]
        # The names of each band's two fields, by the key of the series.
        self.bands: dict[str, list[list[str]]] = {}
        for (key, pair), label in zip(self.series.items(), labels, strict=True):
            apart = f" ({key})" if labels.count(label) > 1 else ""
            self.fields[key] = NumberField(
                mpe_field(*pair), label=f"± {label}{apart}", required=False
            )
            stored = instrument.mpe_mm.get(key)
            count = SPARE_BANDS + (len(stored) if isinstance(stored, list) else 0)
            self.bands[key] = [self._add_band(*pair, row) for row in range(min(count, MAX_BANDS))]
        # Keep the limits that have no field now. An earlier version's records may still need them.
        hidden = instrument.mpe_mm.keys() - self.series.keys()
        self.limits: dict[str, Any] = {key: instrument.mpe_mm[key] for key in hidden}

    def _add_band(self, procedure: Procedure, series: Series, row: int) -> list[str]:
        names = []
        for field in band_fields(procedure, series):
            label = f"{say(series.name)} · {with_unit(field)} {row + 1}"
            widget = forms.TextInput({"aria-label": label, "class": "form-control form-control-sm"})
            names.append(f"{series.key}.{row}.{field.key}")
            self.fields[names[-1]] = forms.CharField(label=label, required=False, widget=widget)
        return names

    @property
    def sections(self) -> list[dict[str, Any]]:
        return [
            {
                "single": self[key],
                "headings": [with_unit(field) for field in band_fields(*self.series[key])],
                "rows": [[self[name] for name in band] for band in bands],
                "banded": any(self[name].value() for band in bands for name in band),
                "blocks": self.series[key][1].blocks,
            }
            for key, bands in self.bands.items()
        ]

    def _in_bands(self, key: str, filled: list[list[str]]) -> Mpe | None:
        (procedure, series), reader = self.series[key], Reader()
        typed = [
            {name.rpartition(".")[2]: self.cleaned_data.get(name) for name in band}
            for band in filled
        ]
        mpe = read_mpe(procedure, series, {key: typed}, "", reader)
        for error in reader.errors:
            _key, place, column = error.field.split(".")
            self.add_error(filled[int(place)][column == "mpe"], say(error.message))
        usual = [abs(each) if series.blocks else each for each in series.nominals]
        if mpe and usual and mpe_at(mpe, max(usual)) is None:
            message = _("No band covers %(point)s. Leave this blank to cover all higher points.")
            point = series.nominal_unit.after(plain(max(usual)))
            self.add_error(filled[-1][0], message % {"point": point})
        return mpe

    def clean(self) -> None:
        """Refuses a limit that leaves each calibration of its series without one for another."""
        blank = set()
        for key, bands in self.bands.items():
            mpe = self.cleaned_data.get(key)
            if filled := [band for band in bands if any(map(self.cleaned_data.get, band))]:
                if mpe:
                    self.add_error(key, _("Give either one limit or bands, and clear the other."))
                mpe = self._in_bands(key, filled)
            elif not mpe and key not in self.errors:
                blank.add(key)
            if mpe:
                self.limits[key] = write_mpe(self.series[key][1], mpe)
        usable = set[str]().union(*(keys for keys in self.by_procedure if not keys & blank))
        begun = (keys for keys in self.by_procedure if keys - blank - usable)
        for name in sorted(blank & set[str]().union(*begun)):
            self.add_error(name, _("Give a limit for every series, or for none."))
