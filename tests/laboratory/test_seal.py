import datetime
import io
import json
import random
from types import SimpleNamespace

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.utils import timezone
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from certificates import documents, keys, seal
from certificates.models import SealedFile, SealKey
from jobs import queue
from jobs.models import Job
from printing import pdf
from tests.support import issued, nothing_changes, stored_pdf, text_of


@pytest.fixture
def record(shop):
    return issued(shop, "NK-35")


@pytest.fixture
def check(tmp_path):
    def run(content, *options):
        (tmp_path / "c.pdf").write_bytes(content)
        said = io.StringIO()
        call_command("verify_certificate", tmp_path / "c.pdf", *options, stdout=said)
        return said.getvalue()

    return run


def trusted():
    return seal.certificates_in(keys.current().chain_pem.encode())


def resealed(record, signer, result):
    attached = {"record.json": record.data, "result.json": result}
    files = [
        pdf.Attachment(name, json.dumps(value).encode(), name) for name, value in attached.items()
    ]
    return seal.seal(
        pdf.render(documents.TEMPLATE, documents.context_of(record.content), attachments=files),
        signer,
    )


def bundle(days=365, password=b"secret"):
    """An RSA key whose certificate an authority has signed."""
    authority_key, authority = keys.self_signed("Test authority")
    key, now = rsa.generate_private_key(65537, 2048), datetime.datetime.now(datetime.UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "实验室")])
    own = x509.CertificateBuilder(
        authority.subject,
        subject,
        key.public_key(),
        7,
        now - datetime.timedelta(9),
        now + datetime.timedelta(days),
    )
    encryption = serialization.BestAvailableEncryption(password)
    return pkcs12.serialize_key_and_certificates(
        b"seal", key, own.sign(authority_key, hashes.SHA256()), [authority], encryption
    )


def test_an_issued_file_verifies_also_by_pyhankos_own_validation(record, check, visit, tmp_path):
    document = stored_pdf(record)
    (tmp_path / "seal.pem").write_bytes(visit(None).get("/seal.pem").content)
    assert check(document).startswith("OK") and check(
        document, "--trust", tmp_path / "seal.pem"
    ).startswith("OK")
    [signature] = PdfFileReader(io.BytesIO(document)).embedded_signatures
    assert validate_pdf_signature(signature, ValidationContext(trust_roots=trusted())).bottom_line
    assert signature.sig_object["/SubFilter"] == "/ETSI.CAdES.detached"


def test_any_changed_byte_is_refused_even_inside_the_seal(record):
    document, known = stored_pdf(record), trusted()
    _, start, end, _ = PdfFileReader(io.BytesIO(document)).embedded_signatures[0].byte_range
    pick = random.Random(1)
    used = start + len(document[start:end].rstrip(b"0>"))
    for place in [
        *pick.sample(range(len(document)), 40),
        *range(start, used, 5),
        *pick.sample(range(used, end), 5),
        0,
        end - 1,
        len(document) - 1,
    ]:
        other = b"1" if document[place : place + 1] != b"1" else b"2"
        with pytest.raises(seal.NotGenuine):
            seal.verify(document[:place] + other + document[place + 1 :], known)


def test_each_kind_of_tampering_has_its_reason(record, check):
    document = stored_pdf(record)
    writer, revised = IncrementalPdfFileWriter(io.BytesIO(document)), io.BytesIO()
    writer.root["/Lang"] = generic.TextStringObject("en")
    writer.update_root()
    writer.write(revised)
    key, certificate = keys.self_signed("Gaugebook certificate seal")
    secret = key.private_bytes(
        serialization.Encoding.DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    stranger = seal.signer_of(certificate.public_bytes(serialization.Encoding.PEM), secret)
    ours = seal.stored_signer(keys.current().chain_pem, keys.current().key_file)
    flattering = json.loads(json.dumps(record.result).replace('"U": "0.0', '"U": "0.00', 1))
    tampered = {
        "has been changed": document[:5000] + bytes([document[5000] ^ 1]) + document[5001:],
        "bytes have been appended": document + b"\n",
        "appended or changed": document + b"more",
        "a revision has been added": revised.getvalue(),
        "not the laboratory's": resealed(record, stranger, record.result),
        r"does not give its attached result: points\.0\.U": resealed(record, ours, flattering),
        "has no seal": documents.preview_pdf(record.content, "calibration"),
        "can't be read": b"not a PDF",
    }
    for reason, content in tampered.items():
        with pytest.raises(CommandError, match=reason):
            check(content)


def test_a_laboratorys_own_key_seals_and_earlier_files_still_verify(shop, record, check, visit):
    earlier = stored_pdf(record)
    visit("manager").post(
        "/seal/", {"bundle": SimpleUploadedFile("k.p12", bundle()), "password": "secret"}
    )
    later = stored_pdf(issued(shop))
    assert PdfFileReader(io.BytesIO(later)).embedded_signatures[0].signer_cert.subject.native == {
        "common_name": "实验室"
    }
    assert (
        SealKey.objects.count() == 2
        and check(earlier).startswith("OK")
        and check(later).startswith("OK")
    )


@pytest.mark.parametrize(
    ("content", "password", "words"),
    [
        (bundle(), "wrong", "The password is wrong"),
        (bundle()[:500], "secret", "damaged"),
        (bundle(days=-1), "secret", "not valid today"),
    ],
    ids=["password", "damaged", "expired"],
)
def test_a_bad_key_is_refused(shop, visit, content, password, words):
    keys.current()
    client = visit("manager")
    with nothing_changes():
        assert words in text_of(
            client.post(
                "/seal/", {"bundle": SimpleUploadedFile("k.p12", content), "password": password}
            )
        )


def test_the_public_page_shows_just_enough_and_knows_the_issued_file(shop, record, visit):
    document, other, anyone = stored_pdf(record), stored_pdf(issued(shop)), visit(None)
    page = record.content["link"].removeprefix("http://127.0.0.1:8000")
    said = text_of(anyone.get(page))
    assert "Valid" in said and record.number in said and record.instrument.serial in said
    assert (
        record.customer.name not in said
        and record.technician.name not in said
        and len(record.certificate.token) >= 22
    )
    assert anyone.get("/verify/guess/").status_code == 404
    for content, words in (
        (document, "is the issued file"),
        (document + b" ", "not a file that this laboratory issued"),
        (other, "another certificate"),
    ):
        with nothing_changes():
            assert words in text_of(
                anyone.post(page, {"pdf": SimpleUploadedFile("c.pdf", content)})
            )


def test_the_public_check_is_rate_limited_by_address(shop, visit):
    anyone = visit(None)
    assert [anyone.get("/verify/guess/").status_code for _ in range(61)][-2:] == [404, 429]
    assert visit(None, REMOTE_ADDR="127.0.0.2").get("/verify/").status_code == 200


def test_an_expired_key_seals_nothing_and_the_manager_is_told(record, people, visit, monkeypatch):
    long_ago = timezone.now() - datetime.timedelta(days=365 * keys.OWN_KEY_YEARS + 2)
    with monkeypatch.context() as then:
        then.setattr(keys, "timezone", SimpleNamespace(now=lambda: long_ago))
        keys.current()
    queue.run_due()
    manager = visit("manager")
    assert not SealedFile.objects.exists() and "key expired on" in text_of(manager.get("/jobs/"))
    assert "The key of the seal expired on" in text_of(manager.get("/"))
    key, certificate = keys.self_signed("renewed")
    bundle = pkcs12.serialize_key_and_certificates(
        None, key, certificate, None, serialization.NoEncryption()
    )
    keys.key_load(actor=people["manager"], bundle=bundle, password="")
    Job.objects.update(due_at=long_ago)
    assert stored_pdf(record) and SealedFile.objects.get().key.subject == "CN=renewed"
