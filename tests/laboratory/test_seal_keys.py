"""Which keys may seal, checked against pyHanko's own validator."""

import io
import re

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.utils import timezone
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.embed import EmbeddedFileObject, FileSpec, embed_file
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.pdf_utils.writer import PageObject, PdfFileWriter
from pyhanko.sign.validation import KeyUsageConstraints, validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from certificates import keys, seal
from certificates.models import SealedFile, SealKey
from jobs import queue
from jobs.models import Job
from tests.authorities import DAY, SIGNS, Holder, authority, bundle, holder, put_in_use, usage
from tests.support import issued, nothing_changes, stored_pdf, text_of

pytestmark = pytest.mark.usefixtures("blank_pdfs")

ROOT = authority("Root")
MIDDLE = authority("Middle", ROOT)
OWN = holder("实验室", MIDDLE)
# Three more certificates under the name of MIDDLE.
REISSUED = authority("Middle", ROOT, key=MIDDLE.key, end=900 * DAY)
LAPSED = authority("Middle", ROOT, key=MIDDLE.key, end=-2)
NAMESAKE = authority("Middle", ROOT)

LAPSED_ROOT = authority("Root", key=ROOT.key, end=-2)
NO_AUTHORITY = holder("Clerk", ROOT)
PURPOSE = x509.ExtendedKeyUsageOID
UNKNOWN = x509.UnrecognizedExtension(x509.ObjectIdentifier("2.999.1"), b"\x05\x00")


def issued_with(*extensions, **options):
    return [holder("Seal", MIDDLE, extensions, **options), MIDDLE, ROOT]


FIT = {
    "self-signed": [holder("Seal")],
    "self-signed, with no key usage": [holder("Seal", None, ())],
    "a chain in any order": [OWN, ROOT, MIDDLE],
    "RSA": issued_with(SIGNS, key=rsa.generate_private_key(65537, 2048)),
    "for e-mail": issued_with(SIGNS, x509.ExtendedKeyUsage([PURPOSE.EMAIL_PROTECTION])),
    "beside namesakes": [OWN, NAMESAKE, LAPSED, MIDDLE, authority("Root"), LAPSED_ROOT, ROOT],
}
UNFIT = {
    "for encipherment": (issued_with(usage("key_encipherment")), "lacks non-repudiation"),
    "for signing in": (issued_with(usage("digital_signature")), "lacks non-repudiation"),
    "no key usage": (issued_with(), "lacks non-repudiation"),
    "for a web server": (
        issued_with(SIGNS, x509.ExtendedKeyUsage([PURPOSE.SERVER_AUTH])),
        "only other purposes",
    ),
    "just expired": (issued_with(SIGNS, end=-2), "“CN=Seal” expired on"),
    "not yet valid": (issued_with(SIGNS, start=DAY), "“CN=Seal” is not valid until"),
    "expired intermediate": ([OWN, LAPSED, ROOT], "“CN=Middle” expired on"),
    "alone": ([OWN], "lacks the certificate of “CN=Middle”"),
    "no intermediate": ([OWN, ROOT], "lacks the certificate of “CN=Middle”"),
    "another intermediate": ([OWN, NAMESAKE, ROOT], "signature .* could not be verified"),
    "issued by no authority": ([holder("Seal", NO_AUTHORITY), NO_AUTHORITY, ROOT], "not a CA"),
    "unknown critical extension": (issued_with(SIGNS, UNKNOWN), "critical extension"),
}
# pyHanko accepts these, since it takes a root that it is told to trust as it comes.
UNFIT_ROOTS = {
    "self-signed, for encipherment": (
        [holder("Seal", None, [usage("key_encipherment")])],
        "may not sign",
    ),
    "self-signed, expired": ([holder("Seal", end=-2)], "“CN=Seal” expired on"),
    "expired root": ([OWN, MIDDLE, LAPSED_ROOT], "“CN=Root” expired on"),
    "no root": ([OWN, MIDDLE], "lacks the certificate of “CN=Root”"),
}


def pem(*chain):
    return b"".join(link.certificate.public_bytes(Encoding.PEM) for link in chain)


def trusting(*chain):
    return seal.certificates_in(pem(*chain))


def sealed_by(signer):
    """A blank page with an attachment, which is much quicker to check than a certificate."""
    writer, written = PdfFileWriter(), io.BytesIO()
    writer.insert_page(PageObject([], generic.ArrayObject(map(generic.NumberObject, (0, 0, 9, 9)))))
    embed_file(writer, FileSpec("a", "a", EmbeddedFileObject.from_file_data(writer, b"a")))
    writer.write(written)
    return seal.seal(written.getvalue(), signer)


def sealed_with(*chain):
    secret = chain[0].key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    return sealed_by(seal.signer_of(pem(*chain), secret))


def pyhanko_accepts(document, root):
    [signature] = PdfFileReader(io.BytesIO(document)).embedded_signatures
    purposes = KeyUsageConstraints(
        extd_key_usage={"email_protection"}, explicit_extd_key_usage_required=False
    )
    # It reads the extended key usage only when it is told which purposes count.
    told = purposes if signature.signer_cert.extended_key_usage_value else None
    context = ValidationContext(trust_roots=trusting(root))
    return validate_pdf_signature(signature, context, key_usage_settings=told).bottom_line


def load(manager, content, password="secret"):
    return manager.post(
        "/seal/", {"bundle": SimpleUploadedFile("k.p12", content), "password": password}
    )


def test_a_fit_key_loads_and_pyhanko_accepts_its_seal(visit):
    manager = visit("manager")
    for name, chain in FIT.items():
        assert load(manager, bundle(*chain)).status_code == 302, name
        key = keys.for_sealing()
        assert key.chain_pem.encode() == pem(chain[0], *([MIDDLE, ROOT] if chain[1:] else [])), name
        document = sealed_by(seal.stored_signer(key.chain_pem, key.key_file))
        assert pyhanko_accepts(document, ROOT if chain[1:] else chain[0]), name


def test_an_unfit_key_is_refused_with_the_reason_and_the_present_key_stays(visit):
    present, manager = keys.current(), visit("manager")
    for name, (chain, reason) in (UNFIT | UNFIT_ROOTS).items():
        with nothing_changes():
            assert re.search(reason, text_of(load(manager, bundle(*chain)))), name
    with nothing_changes():
        assert "The password is wrong" in text_of(load(manager, bundle(OWN), "wrong"))
        assert "damaged" in text_of(load(manager, bundle(OWN)[:300]))
    assert keys.for_sealing() == present


@pytest.mark.parametrize("name", UNFIT)
def test_pyhanko_refuses_the_seal_of_an_unfit_key(name):
    assert not pyhanko_accepts(sealed_with(*UNFIT[name][0]), ROOT)


def test_an_unfit_key_in_use_seals_nothing_and_the_manager_is_told(shop, visit):
    record, manager = issued(shop), visit("manager")
    for name in ("for encipherment", "no intermediate", "just expired", "expired intermediate"):
        chain, reason = UNFIT[name]
        put_in_use(*chain)
        Job.objects.update(due_at=timezone.now())
        queue.run_due()
        assert not SealedFile.objects.exists(), name
        assert all(reason in text_of(manager.get(page)) for page in ("/jobs/", "/seal/")), name
        assert "can't seal" in text_of(manager.get("/")), name
    assert "The key of the seal expire" in text_of(manager.get("/"))
    load(manager, bundle(OWN, MIDDLE, ROOT))
    Job.objects.update(due_at=timezone.now())
    assert pyhanko_accepts(stored_pdf(record), ROOT)
    assert "can't seal" not in text_of(manager.get("/seal/"))


def test_files_sealed_under_each_earlier_key_still_verify(shop, visit, tmp_path):
    documents, manager = [stored_pdf(issued(shop))], visit("manager")
    for chain in ([OWN, MIDDLE, ROOT], [holder("实验室", REISSUED), REISSUED, ROOT]):
        load(manager, bundle(*chain))
        documents.append(stored_pdf(issued(shop)))
    assert SealedFile.objects.values("key").distinct().count() == SealKey.objects.count() == 3
    for document in documents:
        (tmp_path / "c.pdf").write_bytes(document)
        call_command("verify_certificate", tmp_path / "c.pdf", stdout=(said := io.StringIO()))
        assert said.getvalue().startswith("OK")


def test_a_key_in_use_whose_chain_has_no_root_goes_on_sealing(shop):
    put_in_use(OWN, MIDDLE)
    document = stored_pdf(issued(shop))
    assert pyhanko_accepts(document, ROOT)
    assert seal.verify(document, trusting(OWN)) == seal.verify(document, trusting(OWN, MIDDLE))


@pytest.mark.parametrize(
    ("trusted", "checked"),
    [((OWN, MIDDLE, REISSUED, ROOT), (MIDDLE, ROOT)), ((OWN,), (MIDDLE,))],
    ids=["whole chains", "its own alone"],
)
def test_a_changed_byte_in_an_authoritys_certificate_is_refused(trusted, checked):
    document, known = sealed_with(OWN, MIDDLE, ROOT), trusting(*trusted)
    assert seal.verify(document, known) == {"a": b"a"}
    for link in checked:
        der = link.certificate.public_bytes(Encoding.DER)
        start = document.index(der.hex().upper().encode())
        unused_bits = len(der) - len(link.certificate.signature) - 1
        for place in (*range(0, len(der), 5), unused_bits):
            changed = bytearray(document)
            changed[start + 2 * place : start + 2 * place + 2] = b"%02X" % (der[place] ^ 1)
            with pytest.raises(seal.NotGenuine):
                seal.verify(bytes(changed), known)


def test_a_seal_with_other_authorities_is_refused_though_they_fit_together():
    other_root = authority("Other")
    document = sealed_with(OWN, authority("Middle", other_root, key=MIDDLE.key), other_root)
    with pytest.raises(seal.NotGenuine, match="the seal itself has been changed"):
        seal.verify(document, trusting(OWN, MIDDLE, ROOT))


def test_a_genuine_seal_verifies_though_its_authority_signed_with_an_unknown_algorithm():
    """Version 1.0 took such keys, with SHA-1 or SM2 in their chains."""
    der = OWN.certificate.public_bytes(Encoding.DER)
    with_sha256, with_sm3 = bytes.fromhex("2a8648ce3d040302"), bytes.fromhex("2a811ccf55018375")
    own = Holder(OWN.key, x509.load_der_x509_certificate(der.replace(with_sha256, with_sm3)))
    assert seal.verify(sealed_with(own, MIDDLE, ROOT), trusting(own)) == {"a": b"a"}
