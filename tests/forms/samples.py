"""Valid files for the upload fields."""

import io

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import pkcs12
from PIL import Image

from certificates import keys

INSTRUMENTS = [
    ["Customer", "Instrument", "Serial no.", "Range", "Division"],
    ["示例客户", "砖用卡尺", "IMPORTED-1", "45~250", "0.5"],
]
STANDARDS = [
    [
        "Standard",
        "Serial no.",
        "Range",
        "Class",
        "Issued by",
        "Certificate no.",
        "Calibrated on",
        "Valid until",
    ],
    ["塞尺", "IMPORTED-2", "0.02~1", "±8 μm", "示例计量所", "C-1", "2025-01-10", "2026-01-09"],
]
BLOCKS = [["Nominal / mm", "Deviation / μm"], ["10", "0.12"]]


def csv(rows):
    return "\n".join(",".join(row) for row in rows).encode()


def picture(size=(60, 30)):
    saved = io.BytesIO()
    Image.new("1", size).save(saved, "PNG")
    return saved.getvalue()


def key_bundle(name, password):
    key, certificate = keys.self_signed(name)
    encryption = serialization.BestAvailableEncryption(password.encode())
    return pkcs12.serialize_key_and_certificates(None, key, certificate, None, encryption)
