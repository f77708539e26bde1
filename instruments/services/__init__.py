from instruments.services.authorisations import authorisations_end, authorisations_grant
from instruments.services.definitions import definition_publish, version_retire
from instruments.services.drafts import (
    Overtaken,
    definition_discard,
    definition_import,
    definition_put_forward,
    definition_save,
    definition_start,
)
from instruments.services.instruments import instrument_save, interval_choose
from instruments.services.measurement_standards import approval_save, measurement_standard_save
from instruments.services.scope import figures_set, specification_save
from instruments.services.standards import (
    check_store,
    fault_note,
    last_good_day,
    standard_certificate_save,
    standard_restore,
    standard_save,
    standard_take_out,
)

__all__ = [
    "Overtaken",
    "approval_save",
    "authorisations_end",
    "authorisations_grant",
    "check_store",
    "definition_discard",
    "definition_import",
    "definition_publish",
    "definition_put_forward",
    "definition_save",
    "definition_start",
    "fault_note",
    "figures_set",
    "instrument_save",
    "interval_choose",
    "last_good_day",
    "measurement_standard_save",
    "specification_save",
    "standard_certificate_save",
    "standard_restore",
    "standard_save",
    "standard_take_out",
    "version_retire",
]
