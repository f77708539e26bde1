from instruments.models.authorisation import Activity, Authorisation
from instruments.models.changes import RegisterChange
from instruments.models.definition import Definition, Retirement
from instruments.models.imports import Import
from instruments.models.instrument import Instrument
from instruments.models.measurement_standard import Approval, MeasurementStandard
from instruments.models.scope import Figures, Specification
from instruments.models.standard import Check, Outage, Standard, StandardCertificate, Status

__all__ = [
    "Activity",
    "Approval",
    "Authorisation",
    "Check",
    "Definition",
    "Figures",
    "Import",
    "Instrument",
    "MeasurementStandard",
    "Outage",
    "RegisterChange",
    "Retirement",
    "Specification",
    "Standard",
    "StandardCertificate",
    "Status",
]
