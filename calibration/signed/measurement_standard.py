"""The specification and the measurement standard (计量标准装置) that a record's documents cite."""

from collections.abc import Sequence

from calibration.checked.approvals import CITED, citation
from calibration.models import Record
from calibration.signed.copies import Content, copied
from instruments.models import Specification, Standard


def cited(
    record: Record, specification: Specification, standards: Sequence[Standard] = ()
) -> Content:
    # The editor's trial, which is never stored, claims no approval.
    approval = None if record._state.adding else citation(record, standards).approval
    return {
        "specification": {
            "code": specification.code_for(record.declaration),
            "approval_no": approval.number if approval else "",
            "approval_valid_until": approval.valid_until.isoformat() if approval else None,
        },
        CITED: approval
        and copied(approval.measurement_standard, "id", "name", "name_en", "range", "accuracy")
        | {"approval": copied(approval, "issuer", "valid_from")},
    }
