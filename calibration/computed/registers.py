"""All that the laboratory's registers supply to a record, read once so that computing needs no query."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from calibration.computed.block_history import EarlierRecord, earlier_records
from calibration.models import Record
from instruments.models import Figures, Standard


@dataclass(frozen=True)
class Registers:
    # The instrument's properties, as the record's version of its procedure takes them.
    properties: Mapping[str, Any]
    # The customer's MPE as the record format has it, by the key of the series.
    mpe: Mapping[str, Any]
    # The standards that the record names, with their certificates and outages.
    standards: Sequence[Standard]
    # The next two cover every day, because the record's day is known only once it is computed.
    figures: Sequence[Figures]
    earlier_records: Sequence[EarlierRecord]

    @classmethod
    def of(cls, record: Record, standards: Iterable[Standard]) -> "Registers":
        """Returns the registers as they are now. `standards` must come from `with_history`."""
        return cls(
            properties=record.registered_properties,
            mpe=record.instrument.mpe_mm,
            standards=tuple(standards),
            figures=tuple(Figures.applying_to(record.procedure)),
            earlier_records=earlier_records(record),
        )
