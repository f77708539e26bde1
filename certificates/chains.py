"""Decides whether a seal key's chain of X.509 certificates is fit to seal."""

import asyncio
import datetime
from collections.abc import Sequence
from typing import Any

from asn1crypto import x509 as asn1
from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives.serialization import Encoding
from django.utils import timezone
from pyhanko_certvalidator import ValidationContext, errors
from pyhanko_certvalidator.validate import async_validate_path

from metrology.text import Text

Chain = list[x509.Certificate]

# The extended key usages that authorities give to keys for signing documents.
DOCUMENT_PURPOSES = {
    "2.5.29.37.0",  # any purpose
    "1.3.6.1.5.5.7.3.2",  # client authentication
    "1.3.6.1.5.5.7.3.3",  # code signing
    "1.3.6.1.5.5.7.3.4",  # e-mail protection
    "1.3.6.1.5.5.7.3.36",  # document signing
    "1.3.6.1.4.1.311.10.3.12",  # Microsoft's document signing
    "1.2.840.113583.1.1.5",  # Adobe's authentic documents
}

MAY_NOT_SIGN = Text(
    "该密钥不能用于签署文件：其证书的密钥用法不含“不可否认”。",
    "The key may not sign documents: its certificate's key usage lacks non-repudiation.",
)
OTHER_PURPOSE = Text(
    "该密钥不能用于签署文件：其证书的扩展密钥用法只允许其他用途。",
    "The key may not sign documents: its certificate's extended key usage allows only other purposes.",
)
EXPIRED = Text("证书“{name}”已于 {moment} 过期。", "The certificate “{name}” expired on {moment}.")
NOT_YET = Text(
    "证书“{name}”要到 {moment} 才生效。", "The certificate “{name}” is not valid until {moment}."
)
LACKS_ISSUER = Text(
    "密钥的证书链不完整：缺少“{name}”的证书。请导出含全部证书（直至根证书）的密钥文件。",
    "The key's chain lacks the certificate of “{name}”. Export the key with every certificate up to the root.",
)
INVALID = Text(
    "密钥的证书链未通过验证（{detail}）。", "The key's chain does not validate ({detail})."
)


class KeyUnfit(Exception):
    """The key must not seal: PDF readers would call its seal invalid, and a PDF is sealed only once."""

    def __init__(self, reason: Text) -> None:
        # Give both languages, since a job stores its error without knowing who will read it.
        super().__init__(f"{reason.zh} {reason.en}")
        self.reason = reason


def _issued(issuer: x509.Certificate, certificate: x509.Certificate) -> bool:
    """Returns whether the issuer signed the certificate. A name is no proof: several may share one."""
    try:
        certificate.verify_directly_issued_by(issuer)
    except (InvalidSignature, UnsupportedAlgorithm, TypeError, ValueError):
        return False
    return True


def expiry(chain: Chain) -> datetime.datetime:
    return min(link.not_valid_after_utc for link in chain)


def fit_chain(
    own: x509.Certificate,
    others: Sequence[x509.Certificate],
    anchors: Sequence[x509.Certificate] = (),
) -> Chain:
    """Returns the longest-lasting valid chain from a key's certificate to a root, or raises KeyUnfit.

    Where `anchors` are given, the chain ends at one of them instead.
    """
    try:
        _require_signing(own)
        if _is_root(own):
            _require_in_date([own])
            return [own]
        return asyncio.run(_best_chain(own, others, anchors or [*filter(_is_root, others)]))
    except ValueError as error:
        # A malformed certificate fails only here, since its parts are parsed when first read.
        raise _invalid(error) from None


def _invalid(error: Exception) -> KeyUnfit:
    return KeyUnfit(INVALID.format(detail=str(error).partition(". ")[0].rstrip(".")))


def _to_asn1(certificate: x509.Certificate) -> Any:
    return asn1.Certificate.load(certificate.public_bytes(Encoding.DER))


def _is_root(certificate: x509.Certificate) -> bool:
    if certificate.subject != certificate.issuer:
        return False
    try:
        certificate.verify_directly_issued_by(certificate)
    except InvalidSignature:
        return False
    except (UnsupportedAlgorithm, TypeError, ValueError):
        # Accept an old root that signed itself with SHA-1: readers trust its key, not that signature.
        pass
    return True


def _require_signing(own: x509.Certificate) -> None:
    parsed = _to_asn1(own)
    usage = parsed.key_usage_value.native if parsed.key_usage_value else None
    if _is_root(own):
        # Readers trust a self-signed key directly, so refuse it only if its usage rules out signing.
        may_sign = usage is None or usage & {"digital_signature", "non_repudiation"}
    else:
        may_sign = usage and "non_repudiation" in usage
    if not may_sign:
        raise KeyUnfit(MAY_NOT_SIGN)
    purposes = {purpose.dotted for purpose in parsed.extended_key_usage_value or ()}
    if purposes and not purposes & DOCUMENT_PURPOSES:
        raise KeyUnfit(OTHER_PURPOSE)


def _require_in_date(chain: Chain) -> None:
    now = timezone.now()
    for link in chain:
        start, end = link.not_valid_before_utc, link.not_valid_after_utc
        if not start <= now <= end:
            reason, moment = (NOT_YET, start) if now < start else (EXPIRED, end)
            name = link.subject.rfc4514_string()
            raise KeyUnfit(
                reason.format(
                    name=name, moment=f"{timezone.localtime(moment):%Y-%m-%d %H:%M:%S %Z}"
                )
            )


def _lacking(own: x509.Certificate, others: Sequence[x509.Certificate]) -> KeyUnfit:
    chain = [own]
    while issuer := next((c for c in others if c not in chain and _issued(c, chain[-1])), None):
        chain.append(issuer)
    return KeyUnfit(LACKS_ISSUER.format(name=chain[-1].issuer.rfc4514_string()))


async def _best_chain(
    own: x509.Certificate, others: Sequence[x509.Certificate], anchors: Sequence[x509.Certificate]
) -> Chain:
    fit, refusals = list[Chain](), list[KeyUnfit]()
    between = [_to_asn1(link) for link in others if link not in anchors]
    # Try one root at a time, since pyHanko confuses two roots that have the same name and key.
    for root in anchors:
        context = ValidationContext(
            trust_roots=[_to_asn1(root)], other_certs=between, moment=timezone.now()
        )
        try:
            paths = await context.path_builder.async_build_paths(_to_asn1(own))
        except errors.PathBuildingError:
            continue
        for path in paths:
            links = path.iter_certs(include_root=True)
            chain = [x509.load_der_x509_certificate(link.dump()) for link in links][::-1]
            try:
                _require_in_date(chain)
                await async_validate_path(context, path)
            except KeyUnfit as unfit:
                refusals.append(unfit)
            except Exception as error:  # An unknown algorithm, such as SM2, fails in other ways.
                refusals.append(_invalid(error))
            else:
                fit.append(chain)
    if not fit:
        raise refusals[0] if refusals else _lacking(own, others)
    return max(fit, key=expiry)
