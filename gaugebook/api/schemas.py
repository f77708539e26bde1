import datetime
from typing import Annotated, Any

from ninja import Field, Schema
from pydantic import ConfigDict, StringConstraints

from calibration.models import Record
from certificates.models import Certificate
from gaugebook.api.common import MAX_KEY
from instruments.models import Instrument, Standard
from metrology.numbers import MM, trimmed

Key = Annotated[int, Field(ge=1, le=MAX_KEY)]
Words = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=1000, pattern=r"^[^\x00]*$")
]


class Strict(Schema):
    """An unknown key is refused by name, as in the record format."""

    model_config = ConfigDict(extra="forbid")


class Error(Schema):
    field: str
    message: str


class Errors(Schema):
    errors: list[Error]


class CustomerOut(Schema):
    id: int
    name: str
    address: str


class InstrumentIn(Strict):
    customer: Key
    type: str = Field(
        examples=["brick-caliper", "flush-gauge", "dial-snap-gauge", "thickness-block"]
    )
    name: Words
    model: Words = ""
    serial: Words = ""
    asset_no: Words = ""
    manufacturer: Words = ""
    properties: dict[str, Any] = Field(description="A record's `instrument`")
    interval_months: int | None = None


class Mpe(Schema):
    value: str
    unit: str


class MpeBands(Schema):
    bands: list[dict[str, str]] = Field(description="Each has `mpe`, and all but the last `up_to`")
    unit: str
    nominal_unit: str = Field(description="The unit of `up_to`")


class InstrumentOut(Schema):
    id: int
    customer: int = Field(alias="customer_id")
    type: str = Field(alias="family")
    name: str
    model: str
    serial: str
    asset_no: str
    manufacturer: str
    properties: dict[str, Any]
    units: dict[str, str] = Field(description="The unit of each of the type's numeric properties")
    mpe_mm: dict[str, str] = Field(description="Those of `mpe` that are in mm")
    mpe: dict[str, Mpe] = Field(description="The customer's MPE, by the key of each series")
    interval_months: int | None
    last_calibrated_on: datetime.date | None
    due_on: datetime.date | None
    retired: bool
    mpe_bands: dict[str, MpeBands] = Field(
        alias="banded_mpes", description="Each MPE that is given in bands, which `mpe` leaves out"
    )

    @staticmethod
    def resolve_units(instrument: Instrument) -> dict[str, str]:
        fields = instrument.type_details.properties
        return {f.key: f.unit.symbol for f in fields if not (f.choices or f.switch)}

    @staticmethod
    def resolve_mpe_mm(instrument: Instrument) -> dict[str, str]:
        if all(procedure.in_mm for procedure in instrument.procedures):
            return {key: mpe for key, mpe in instrument.mpe_mm.items() if not isinstance(mpe, list)}
        return {field.key: mpe for field, mpe in instrument.stated_mpes if field.unit == MM}

    @staticmethod
    def resolve_mpe(instrument: Instrument) -> dict[str, dict[str, str]]:
        return {f.key: {"value": mpe, "unit": f.unit.symbol} for f, mpe in instrument.stated_mpes}


class StandardOut(Schema):
    id: int
    kind: str
    name: str
    serial: str
    status: str
    valid_until: datetime.date | None
    range: list[str] | None = Field(description="Its two ends, in `unit`")
    unit: str = Field(alias="kind_details.range_unit.symbol")

    @staticmethod
    def resolve_range(standard: Standard) -> list[str] | None:
        ends = (standard.range_from, standard.range_to)
        return [trimmed(end) for end in ends if end is not None] or None

    @staticmethod
    def resolve_valid_until(standard: Standard) -> datetime.date | None:
        return standard.newest_certificate.valid_until if standard.newest_certificate else None


class RecordBody(Strict):
    record: dict[str, Any] = Field(
        description="In the record format. `history`, `laboratory` and the MPE come from the registers."
    )
    standards: list[Key] = Field([], max_length=100)
    only_before: list[Key] | None = Field(
        None, max_length=100, description="Those of `standards` used only for `before_adjustment`"
    )
    only_after: list[Key] | None = Field(
        None, max_length=100, description="Those of `standards` not used for `before_adjustment`"
    )
    confirmed: list[str] = Field(
        [], description="`field=value` for each questioned reading that is right as given"
    )
    place: Words | None = None
    received_on: datetime.date | None = None
    valid_months: int | None = None
    deviation_reason: Words | None = Field(
        None, description="The reason for each known deviation, and any other deviation"
    )
    omission_agreement: Words | None = Field(
        None, description="Who or what agreed to leave out the record's `omitted`"
    )
    defect: Words | None = Field(
        None, description="What is wrong with a verification's pass-or-fail items that failed"
    )
    adjustment: Words | None = None
    found_on: datetime.date | None = Field(None, description="The day of `before_adjustment`")
    repaired_mm: Words | None = Field(None, description="The sizes of a set's repaired blocks")
    remarks: Words | None = None


class RecordIn(RecordBody):
    instrument: Key


class Version(Strict):
    version: int = Field(
        description="The version that was read. If it is not the newest, the answer is 409."
    )


class RecordChange(RecordBody, Version):
    reason: Words = Field(
        "", max_length=500, description="Required once the record has been submitted"
    )


class RecordSummary(Schema):
    id: int
    instrument: int = Field(alias="instrument_id")
    procedure: str
    state: str
    version: int
    measured_on: datetime.date | None
    certificate: int | None

    @staticmethod
    def resolve_certificate(record: Record) -> int | None:
        return record.certificate.pk if hasattr(record, "certificate") else None


class RecordOut(RecordSummary):
    record: dict[str, Any] = Field(alias="standalone")
    result: dict[str, Any]
    standards: list[int]
    only_before: list[int]
    only_after: list[int]
    confirmed: list[str]
    place: str
    received_on: datetime.date | None
    valid_months: int
    deviations: list[str] = Field(description="Those that are known, which need a reason")
    deviation_reason: str
    omission_agreement: str
    defect: str
    adjustment: str
    found_on: datetime.date | None
    repaired_mm: str
    remarks: str
    state_reason: str

    @staticmethod
    def resolve_deviations(record: Record) -> list[str]:
        return [text.en for text in record.evaluation.every_deviation]

    @staticmethod
    def resolve_standards(record: Record) -> list[int]:
        return sorted(record.usages.values_list("standard", flat=True))


class CertificateOut(Schema):
    id: int
    number: str
    kind: str
    status: str = Field(description="valid, replaced or withdrawn")
    instrument: int = Field(alias="record.instrument_id")
    measured_on: datetime.date = Field(alias="record.measured_on")
    issued_on: datetime.date
    sha256: str | None = Field(
        description="Of the PDF that is downloaded. Null while it is being prepared."
    )

    @staticmethod
    def resolve_status(certificate: Certificate) -> str:
        return "valid" if certificate.record.stands else certificate.record.state

    @staticmethod
    def resolve_sha256(certificate: Certificate) -> str | None:
        return certificate.download.sha256 if certificate.ready else None


def page(item: type[Schema]) -> type[Schema]:
    annotations = {"items": list[item], "next": int | None}  # type: ignore[valid-type]
    return type(f"{item.__name__}Page", (Schema,), {"__annotations__": annotations})
