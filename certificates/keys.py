"""The keys that seal certificates."""

import datetime

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from certificates import chains
from certificates.chains import KeyUnfit as KeyUnfit
from certificates.models import SealKey
from core import storage
from core.language import say
from core.web.access import MANAGERS

PrivateKey = ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey
OWN_KEY_YEARS = 30
CURVES = ("secp256r1", "secp384r1", "secp521r1")


def _add(actor: User | None, key: PrivateKey, chain: list[x509.Certificate]) -> SealKey:
    secret = key.private_bytes(
        serialization.Encoding.DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    seal_key = SealKey(
        subject=chain[0].subject.rfc4514_string()[:300] or "?",
        fingerprint=chain[0].fingerprint(hashes.SHA256()).hex(),
        valid_until=chains.expiry(chain).date(),
        chain_pem="".join(link.public_bytes(serialization.Encoding.PEM).decode() for link in chain),
        key_file=storage.store("keys", secret, ".der"),
    )
    return trail.save(actor, seal_key)


def self_signed(name: str) -> tuple[PrivateKey, x509.Certificate]:
    # P-256 signs nine times as fast as RSA-3072.
    key, now = ec.generate_private_key(ec.SECP256R1()), timezone.now()
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    usage = x509.KeyUsage(True, True, False, False, False, False, False, False, False)
    builder = x509.CertificateBuilder(
        subject,
        subject,
        key.public_key(),
        x509.random_serial_number(),
        now - datetime.timedelta(days=1),
        now + datetime.timedelta(days=365 * OWN_KEY_YEARS),
    )
    return key, builder.add_extension(usage, critical=True).sign(key, hashes.SHA256())


def current() -> SealKey:
    """Returns the newest seal key. If there is none, as at the first start, it makes a self-signed one."""
    if found := SealKey.objects.first():
        return found
    with trail.writing():
        key, certificate = self_signed("Gaugebook certificate seal")
        return SealKey.objects.first() or _add(None, key, [certificate])


def _stored_chain(key: SealKey) -> chains.Chain:
    return x509.load_pem_x509_certificates(key.chain_pem.encode())


def expiry(key: SealKey) -> datetime.datetime:
    """The moment at which the first certificate of its chain expires."""
    return chains.expiry(_stored_chain(key))


def _require_fit(key: SealKey) -> None:
    own, *others = _stored_chain(key)
    # Let the chain end at its last stored certificate, since version 1.0 accepted chains with no
    # root. Readers that trust the missing root accept such a seal.
    chains.fit_chain(own, others, anchors=others[-1:])


def for_sealing() -> SealKey:
    """Returns the current key, or raises KeyUnfit if it is not fit to seal at this moment."""
    _require_fit(key := current())
    return key


def why_unfit() -> str:
    """Returns why the newest key can't seal, in the reader's language, or "" if nothing is wrong."""
    try:
        if key := SealKey.objects.first():
            _require_fit(key)
    except KeyUnfit as unfit:
        return say(unfit.reason)
    return ""


def key_load(*, actor: User, bundle: bytes, password: str) -> SealKey:
    MANAGERS.require(actor)
    try:
        key, certificate, others = pkcs12.load_key_and_certificates(
            bundle, password.encode() or None
        )
    except (ValueError, UnsupportedAlgorithm) as error:
        if "password" in str(error).lower():
            raise ValidationError(
                {"password": _("The password is wrong, or the file is damaged.")}
            ) from None
        raise ValidationError(
            {
                "bundle": _(
                    "This is not a PKCS#12 file with an RSA or NIST curve key, or it is damaged."
                )
            }
        ) from None
    if not (key and certificate and key.public_key() == certificate.public_key()):
        raise ValidationError(
            {"bundle": _("The file must hold a private key and its certificate.")}
        )
    strong_rsa = isinstance(key, rsa.RSAPrivateKey) and key.key_size >= 2048
    if not (
        isinstance(key, PrivateKey)
        and (strong_rsa or getattr(getattr(key, "curve", None), "name", "") in CURVES)
    ):
        raise ValidationError(
            {
                "bundle": _(
                    "The key must be RSA of at least 2048 bits, or on a NIST curve of at least 256."
                )
            }
        )
    try:
        chain = chains.fit_chain(certificate, others)
    except KeyUnfit as unfit:
        raise ValidationError({"bundle": say(unfit.reason)}) from None
    with trail.writing():
        return _add(actor, key, chain)
