"""`./run --demo` in a fresh copy of the checkout, which has installed nothing yet."""

import io
import shutil
import zipfile

from harness.installation import ROOT, Installation
from harness.servers import listening, wait_until
from harness.visitor import Visitor
from tests.printing.test_readers import assert_readable


def test_the_demos_pdfs_read_the_same_in_four_readers(tmp_path):
    left_out = shutil.ignore_patterns(".*", "data", "tests", "harness", "__pycache__")
    copy = shutil.copytree(ROOT, tmp_path / "checkout", ignore=left_out)
    with Installation(tmp_path) as demo:
        demo.program = [str(copy / "run")]
        del demo.environment["DJANGO_SETTINGS_MODULE"]
        # Python then compiles only the modules that are used.
        demo.environment["PIP_COMPILE"] = "false"
        demo.start("run", "--demo", "--port", demo.port)
        wait_until(
            lambda: listening(demo.port) or demo.processes["run"].poll() is not None, "./run", 900
        )
        assert listening(demo.port) and "Traceback" not in demo.log("run"), demo.log("run")
        bundle = Visitor(demo.url, "manager").get("/certificates/all.zip").body
    with zipfile.ZipFile(io.BytesIO(bundle)) as certificates:
        assert len(certificates.namelist()) == 17
        for name in certificates.namelist():
            assert_readable(certificates.read(name))
