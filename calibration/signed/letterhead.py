"""The laboratory's name, marks and design, as one record's documents print them."""

from accounts.models import Laboratory
from calibration.models import Record
from calibration.signed.copies import Content, copied


def letterhead(record: Record, laboratory: Laboratory) -> Content:
    names = ("name", "name_en", "address", "address_en", "phone", "email")
    return {"laboratory": copied(laboratory, *names, "accreditation", "stamp", "is_demo")}
