"""`./run --demo` in a fresh copy of the checkout, which has installed nothing yet and has no fonts."""

import io
import shutil
import zipfile

from gaugebook.demo.cast import ACCOUNTS
from harness.installation import ROOT, Installation
from harness.servers import listening, wait_until
from harness.visitor import Visitor
from tests.printing.test_readers import assert_readable
from tests.support import no_system_fonts


def test_the_demos_pdfs_read_the_same_in_four_readers(tmp_path):
    left_out = shutil.ignore_patterns(".*", "data", "tests", "harness", "__pycache__")
    copy = shutil.copytree(ROOT, tmp_path / "checkout", ignore=left_out)
    with Installation(tmp_path) as demo:
        demo.program = [str(copy / "run")]
        del demo.environment["DJANGO_SETTINGS_MODULE"]
        demo.environment |= no_system_fonts(tmp_path)
        # Python then compiles only the modules that are used.
        demo.environment["PIP_COMPILE"] = "false"
        demo.start("run", "--demo", "--port", demo.port)
        wait_until(
            lambda: listening(demo.port) or demo.processes["run"].poll() is not None, "./run", 900
        )
        said = demo.log("run")
        assert listening(demo.port) and "Traceback" not in said, said
        _installing, making = said.split("Making the demo laboratory…\n")
        expected = ("Demo accounts", *(f"  {name} " for name in ACCOUNTS), "Gaugebook is serving")
        assert [line for line in making.splitlines() if not line.startswith(expected)] == []
        bundle = Visitor(demo.url, "manager").get("/certificates/all.zip").body
    with zipfile.ZipFile(io.BytesIO(bundle)) as certificates:
        assert len(certificates.namelist()) == 24
        for name in certificates.namelist():
            assert_readable(certificates.read(name))
