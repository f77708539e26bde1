"""Throwaway certificate authorities, and the keys that they issue."""

import datetime
from dataclasses import dataclass

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12

from audit import trail
from certificates import keys

USAGES = (
    "digital_signature",
    "content_commitment",
    "key_encipherment",
    "data_encipherment",
    "key_agreement",
    "key_cert_sign",
    "crl_sign",
    "encipher_only",
    "decipher_only",
)
DAY = 24 * 3600


@dataclass
class Holder:
    key: object
    certificate: x509.Certificate


def usage(*allowed):
    return x509.KeyUsage(**{name: name in allowed for name in USAGES})


SIGNS = usage("digital_signature", "content_commitment")


def holder(name, issuer=None, extensions=(SIGNS,), *, key=None, start=-9 * DAY, end=365 * DAY):
    """Self-signed without an issuer. `start` and `end` are seconds from now."""
    key, now = key or ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    builder = x509.CertificateBuilder(
        issuer.certificate.subject if issuer else subject,
        subject,
        key.public_key(),
        x509.random_serial_number(),
        now + datetime.timedelta(seconds=start),
        now + datetime.timedelta(seconds=end),
    )
    for extension in extensions:
        builder = builder.add_extension(extension, critical=True)
    return Holder(key, builder.sign(issuer.key if issuer else key, hashes.SHA256()))


def authority(name, issuer=None, **options):
    return holder(
        name, issuer, (x509.BasicConstraints(True, None), usage("key_cert_sign")), **options
    )


def bundle(own, *others):
    """A PKCS#12 file with the password `secret`."""
    return pkcs12.serialize_key_and_certificates(
        b"seal",
        own.key,
        own.certificate,
        [other.certificate for other in others],
        serialization.BestAvailableEncryption(b"secret"),
    )


def put_in_use(*chain):
    """Stores a key unchecked, like one that expired since, or that an earlier version took."""
    with trail.writing():
        return keys._add(None, chain[0].key, [link.certificate for link in chain])
