"""A laboratory upgrades with certificates that were issued garbled, and makes readable files of them."""

import io
import re
import zipfile
from decimal import Decimal

from certificates import seal
from core.digests import digest
from harness.installation import Installation
from harness.visitor import Visitor
from tests.printing.test_readers import assert_readable
from tests.ptb import dcc_faults
from tests.support import GARBLED_ARCHIVE, garbled_pdfs, pages_of, words_of

PAGE = "/certificates/readable/"


def figures_in(document):
    """The layout has changed since the release, so the two files are compared by their figures."""
    text = " ".join(pages_of(document)).replace("−", "-")
    return set(map(Decimal, re.findall(r"-?[0-9]+(?:\.[0-9]+)?", text)))


def test_from_the_released_backup_to_readable_downloads(tmp_path, postgresql):
    with Installation(tmp_path / "one", postgresql) as laboratory:
        laboratory.run("restore", GARBLED_ARCHIVE)
        laboratory.start_all().wait_for_jobs()
        manager, customer, anyone = (
            Visitor(laboratory.url, name) for name in ("manager", "customer", None)
        )
        certificates = laboratory.query("SELECT id, number, token FROM certificates_certificate")

        def downloads(name):
            return {
                key: customer.get(f"/certificates/{key}/{name}.pdf").body
                for key, _number, _token in certificates
            }

        # Nothing happens by itself. The seventh PDF was still owed, so it is readable already.
        first = downloads("certificate")
        assert set(garbled_pdfs()) < set(first.values()) and len(first) == 7
        assert laboratory.count("certificates_readablefile") == 0
        for page in ("/", PAGE):
            assert "Certificates that need a readable PDF: 6." in manager.get(page).text
        listed = laboratory.run("make_readable", "--dry-run").stdout.splitlines()
        assert len(listed) == 7 and laboratory.count("certificates_readablefile") == 0

        assert "Readable PDFs made: 1." in laboratory.run("make_readable", listed[0]).stdout
        assert manager.post(PAGE, {}).status == 302
        laboratory.wait_for_jobs()
        assert "No certificate needs a readable PDF." in manager.get(PAGE).text
        assert "Readable PDFs made: 0." in laboratory.run("make_readable").stdout

        now = downloads("certificate")
        assert downloads("first") == first
        assert laboratory.query("SELECT id, number, token FROM certificates_certificate") == (
            certificates
        )
        for key, number, token in certificates:
            assert (now[key] != first[key]) == (first[key] in garbled_pdfs())
            assert_readable(now[key])
            said = words_of(now[key])
            # The note on 4.5 years now prints only where a result refers to it.
            assert figures_in(first[key]) - figures_in(now[key]) <= {4.5} and number in said
            assert not any(newer in said for newer in ("包含概率", "认可范围", "更改的内容"))
            old, new = seal.attachments(first[key]), seal.attachments(now[key])
            assert all(old[name] == new[name] for name in ("record.json", "result.json"))
            assert "dcc.xml" not in old or dcc_faults(new["dcc.xml"]) == []
            for file in (first[key], now[key]):
                said = anyone.upload(f"/verify/{token}/", "pdf", file).text
                assert "This is the issued file" in said
                assert ("has a readable file" in said) == (file != now[key])
        for name, file in (("first.pdf", first[1]), ("readable.pdf", now[1])):
            (laboratory.folder / name).write_bytes(file)
            assert laboratory.run("verify_certificate", name).stdout.startswith("OK")

        bundle = zipfile.ZipFile(io.BytesIO(customer.get("/certificates/all.zip").body))
        laboratory.run("export_certificates", "out")
        exported = {path.read_bytes() for path in (laboratory.folder / "out").iterdir()}
        assert set(map(bundle.read, bundle.namelist())) == exported == set(now.values())
        assert laboratory.count("audit_entry", "action = 'readable-sealed'") == 6
        assert digest(now[1]) in manager.get("/audit/").text
        laboratory.run("backup", tmp_path / "backup")
    with Installation(tmp_path / "two", postgresql) as restored:
        restored.run("restore", tmp_path / "backup")
        assert "7 certificates are whole" in restored.run("verify_audit").stdout
        assert "readable PDF: 0." in restored.run("make_readable", "--dry-run").stdout
