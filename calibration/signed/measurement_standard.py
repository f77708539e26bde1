"""The specification and the measurement standard (计量标准装置) that a record's documents cite."""

from calibration.models import Record
from calibration.signed.copies import Content, copied
from instruments.models import Specification


def cited(record: Record, specification: Specification) -> Content:
    code = {"code": specification.code_for(record.declaration)}
    return {"specification": code | copied(specification, "approval_no", "approval_valid_until")}
