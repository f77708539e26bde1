"""The PAdES seal: made with pyHanko, and checked over every byte of the file."""

import hashlib
import io
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, cast

from asn1crypto import cms, keys, pem, x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.x509 import load_der_x509_certificate
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields, signers
from pyhanko.sign.validation import SignatureCoverageLevel
from pyhanko.sign.validation.generic_cms import validate_sig_integrity
from pyhanko_certvalidator.registry import SimpleCertificateStore

from certificates.time_stamps import MAX_BYTES, NoTimeStamp, Stamper, TimeStamp
from core import storage

FIELD = "Seal"
DIGEST = "sha256"


class NotGenuine(Exception):
    """The PDF fails verification. The message says why, in a sentence."""


def certificates_in(chain_pem: bytes) -> list[Any]:
    return [
        x509.Certificate.load(der)
        for kind, _, der in pem.unarmor(chain_pem, multiple=True)
        if kind == "CERTIFICATE"
    ]


def signer_of(chain_pem: bytes, key_der: bytes) -> signers.SimpleSigner:
    own, *issuers = certificates_in(chain_pem)
    return signers.SimpleSigner(
        own, keys.PrivateKeyInfo.load(key_der), SimpleCertificateStore.from_certs(issuers)
    )


@lru_cache(maxsize=2)
def stored_signer(chain_pem: str, key_file: str) -> signers.SimpleSigner:
    return signer_of(chain_pem.encode(), storage.load(key_file))


def seal(pdf: bytes, signer: signers.SimpleSigner, stamper: Stamper | None = None) -> bytes:
    about = signers.PdfSignatureMetadata(
        field_name=FIELD,
        md_algorithm=DIGEST,
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
    )
    # Reserve room for the chain and the signature in hex, or pyHanko signs twice to measure it.
    chain: list[Any] = [signer.signing_cert, *cast(SimpleCertificateStore, signer.cert_registry)]
    room = 2 * (sum(len(link.dump()) for link in chain) + 2048 + (MAX_BYTES if stamper else 0))
    sealed = io.BytesIO()
    signers.sign_pdf(
        IncrementalPdfFileWriter(io.BytesIO(pdf)),
        about,
        signer,
        timestamper=stamper,
        bytes_reserved=room,
        output=sealed,
    )
    return sealed.getvalue()


def verify(pdf: bytes, trusted: Sequence[Any]) -> dict[str, bytes]:
    """Returns the attachments of an unchanged PDF that a trusted key sealed, or raises NotGenuine."""
    try:
        return _verify(pdf, trusted)
    except NotGenuine:
        raise
    except Exception as error:  # A changed byte can fail anywhere in the parsers.
        raise NotGenuine(
            "the file is damaged or has been changed: it can't be read as a sealed PDF"
        ) from error


def _verify(pdf: bytes, trusted: Sequence[Any]) -> dict[str, bytes]:
    end = pdf.rfind(b"%%EOF")
    if end >= 0 and pdf[end + 5 :] not in (b"", b"\n"):
        raise NotGenuine("bytes have been appended or changed after the sealed end of the file")
    reader = PdfFileReader(io.BytesIO(pdf))
    if not reader.embedded_signatures:
        raise NotGenuine("the file has no seal")
    signature = reader.embedded_signatures[0]
    _, gap_start, gap_end, rest = signature.byte_range
    if gap_end + rest < len(pdf):
        revised = signature.signed_revision + 1 < reader.total_revisions
        raise NotGenuine(
            "a revision has been added since the file was sealed"
            if revised
            else "bytes have been appended after the sealed end of the file"
        )
    intact, valid = validate_sig_integrity(
        signature.signer_info, signature.signer_cert, "data", signature.compute_digest()
    )
    if not (
        intact
        and valid
        and signature.evaluate_signature_coverage() == SignatureCoverageLevel.ENTIRE_FILE
    ):
        raise NotGenuine("the file has been changed since it was sealed")
    if signature.signer_cert.dump() not in (certificate.dump() for certificate in trusted):
        raise NotGenuine("it was sealed with a key that is not the laboratory's")
    expected = _envelope(signature).hex().upper().encode()
    if pdf[gap_start + 1 : gap_end - 1] != expected.ljust(gap_end - gap_start - 2, b"0"):
        raise NotGenuine("the seal itself has been changed")
    _require_unchanged_authorities(signature, trusted)
    _time_stamp(signature)
    return attachments(pdf)


def _stamp_attributes(signature: Any) -> list[Any]:
    unsigned = signature.signer_info["unsigned_attrs"]
    return [each for each in unsigned or () if each["type"].native == "signature_time_stamp_token"]


def _time_stamp(signature: Any) -> TimeStamp | None:
    """Returns the seal's time stamp if it has one, or raises NotGenuine if that was changed."""
    if not (attributes := _stamp_attributes(signature)):
        return None
    stamped = hashlib.sha256(signature.signer_info["signature"].native).digest()
    try:
        return TimeStamp.of(attributes[0]["values"][0], stamped)
    except NoTimeStamp:
        raise NotGenuine("the seal's time stamp has been changed") from None


def time_stamp(pdf: bytes) -> TimeStamp | None:
    """Returns the time stamp of a PDF that has been verified, or None if its seal has none."""
    return _time_stamp(PdfFileReader(io.BytesIO(pdf)).embedded_signatures[0])


def attachments(pdf: bytes) -> dict[str, bytes]:
    names = PdfFileReader(io.BytesIO(pdf)).root["/Names"]["/EmbeddedFiles"]["/Names"]
    described = (names[index].get_object() for index in range(1, len(names), 2))
    return {str(spec["/UF"]): spec["/EF"]["/F"].data for spec in described}


def _disproved(certificate: Any, issuer: Any) -> bool:
    """Returns whether the issuer surely did not sign the certificate. An unknown algorithm gives False."""
    stated = certificate["tbs_certificate"]["signature"].dump()
    # Catch two changes that `verify_directly_issued_by` misses: a count of unused bits other than
    # zero, and a certificate that names two different signature algorithms.
    if (
        certificate["signature_value"].contents[0]
        or stated != certificate["signature_algorithm"].dump()
    ):
        return True
    loaded, loaded_issuer = (load_der_x509_certificate(c.dump()) for c in (certificate, issuer))
    try:
        loaded.verify_directly_issued_by(loaded_issuer)
    except InvalidSignature:
        return True
    except (UnsupportedAlgorithm, TypeError, ValueError):
        pass
    return False


def _require_unchanged_authorities(signature: Any, trusted: Sequence[Any]) -> None:
    """Checks the authorities' certificates in the seal, which the seal's signature does not cover.

    An embedded certificate that has the name of a trusted one must be identical to a trusted one.
    Any other must have signed a certificate in the chain, and be signed by its issuer if that is there.
    """
    authorities = signature.other_embedded_certs
    chain = [signature.signer_cert, *authorities]
    known = {certificate.dump() for certificate in trusted}
    for link in (each for each in authorities if each.dump() not in known):
        name = link.subject.dump()
        issuers = [each for each in chain if each.subject.dump() == link.issuer.dump()]
        below = [each for each in chain if each is not link and each.issuer.dump() == name]
        if (
            any(each.subject.dump() == name for each in trusted)
            or all(_disproved(each, link) for each in below)
            or (issuers and all(_disproved(link, each) for each in issuers))
        ):
            raise NotGenuine("the seal itself has been changed")


def _envelope(signature: Any) -> bytes:
    """Returns the CMS envelope that `seal` would write, to compare: no signature covers those bytes."""
    own, info = signature.signer_cert, signature.signer_info
    algorithm = {"algorithm": DIGEST}
    signer = {
        "version": "v1",
        "sid": cms.SignerIdentifier(
            {"issuer_and_serial_number": {"issuer": own.issuer, "serial_number": own.serial_number}}
        ),
        "digest_algorithm": algorithm,
        "signed_attrs": info["signed_attrs"].untag(),
        "signature_algorithm": {
            "algorithm": "sha256_ecdsa" if own.public_key.algorithm == "ec" else "sha256_rsa"
        },
        "signature": info["signature"].native,
        "unsigned_attrs": _stamp_attributes(signature)[:1] or None,
    }
    signed = {
        "version": "v1",
        "digest_algorithms": [algorithm],
        "encap_content_info": {"content_type": "data"},
        "certificates": [own, *signature.other_embedded_certs],
        "signer_infos": [signer],
    }
    written: bytes = cms.ContentInfo({"content_type": "signed_data", "content": signed}).dump()
    return written
