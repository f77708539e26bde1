"""The content of a specimen document (样张), which needs no stored record."""

from django.urls import reverse
from django.utils import timezone

from accounts import numbering
from accounts.models import Customer, Laboratory, User
from calibration.checked.accreditation import Claim
from calibration.computed.unstored import unstored_record
from calibration.signed import content
from calibration.signed.content import Content
from calibration.signed.letterhead import letterhead_for
from certificates.designing.specimen_records import record_for
from core.dates import add_months
from instruments.models import Instrument, Specification
from metrology.computed.evaluation import Evaluation

# A specimen shows the mark and the number as they print within the accredited scope.
ACCREDITED = Claim(mark=True, number=True)
SIGNERS = {"technician": "样例甲", "checker": "样例乙", "approver": "样例丙"}
CUSTOMER = {"name": "样例建材检测有限公司", "address": "样例省样例市样例路 18 号"}
INSTRUMENT = {
    "name": "砖用卡尺",
    "model": "ZK-250",
    "serial": "SPECIMEN-001",
    "asset_no": "YL-001",
    "manufacturer": "样例量具厂",
}
LONG_CUSTOMER = {
    "name": "样例省样例市建设工程质量安全监督检测中心有限责任公司经济技术开发区第二分公司",
    "address": "样例省样例市经济技术开发区高新技术产业园样例大道 1888 号科技创新中心 12 号楼 3 层 305 室",
}
LONG_INSTRUMENT = INSTRUMENT | {
    "name": "砖用卡尺（带弯曲度尺，用于砌墙砖外形尺寸和弯曲度的测量）",
    "model": "ZK-250-A/（45～250）mm/0.5 mm",
    "serial": "SPECIMEN-0000-0000-0000-001",
    "manufacturer": "样例省样例市精密量具刃具制造集团股份有限公司第一分厂",
}


def _standard(laboratory: Laboratory) -> Content:
    certificate = {
        "issuer": "样例计量院",
        "number": "SPECIMEN-002",
        "calibrated_on": add_months(laboratory.today, -6).isoformat(),
        "valid_until": add_months(laboratory.today, 6).isoformat(),
        "uncertainty": "",
        "class": {"zh": "3 级", "en": "Grade 3"},
    }
    named = {"name": "量块", "model": "", "serial": "YL-002", "range": "(0.5～100) mm"}
    return named | {"certificate": certificate}


def specimen(laboratory: Laboratory, kind: str, *, long_names: bool = False) -> Content:
    """Returns what this kind of document would freeze, with a number that is never issued."""
    today = laboratory.today
    record = unstored_record(Evaluation.of(record_for(kind) | {"date": today.isoformat()}))
    record.customer = Customer(**LONG_CUSTOMER if long_names else CUSTOMER)
    record.instrument = Instrument(**LONG_INSTRUMENT if long_names else INSTRUMENT)
    record.technician, record.place, record.received_on = User(), "本实验室", today
    specification = Specification(code="样例代号")
    signatures = {
        role: content.signature_of(User(name=name), timezone.now(), laboratory)
        for role, name in SIGNERS.items()
    }
    return {
        **content.build(record, laboratory, (), specification),
        **letterhead_for(kind, laboratory, ACCREDITED),
        **signatures,
        "standards": [_standard(laboratory)],
        "specimen": True,
        "kind": kind,
        "number": numbering.number_of(getattr(laboratory, f"{kind}_pattern"), today, 0),
        "record_no": "SPECIMEN",
        "issued_on": today.isoformat(),
        "link": laboratory.link(reverse("verify", args=["SPECIMEN".ljust(22, "0")])),
    }
