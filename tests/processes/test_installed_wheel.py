"""The package as users install it: alone, on PostgreSQL and Redis, with a worker and beat."""

import subprocess
import sys

import pytest
from playwright.sync_api import expect

from harness import seed
from harness.installation import ROOT, Installation, clean_environment
from metrology.typed.paths import flatten
from tests.laboratory.test_documents import assert_rows
from tests.printing.test_readers import assert_readable
from tests.processes.test_browser import cell, download, sign, start, tick_standards
from tests.support import case, picture_sizes

CASE = "snap-0.005"
STAMP, SIGNATURE = (240, 240), (300, 90)


def run(*command):
    done = subprocess.run(command, env=clean_environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def demo(tmp_path_factory, postgresql):
    """Takes the place of the checkout's demo, so that `open_as` opens this installation."""
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT)
    run(sys.executable, "-m", "venv", folder / "env")
    # Constraints choose the tested versions, and install nothing that the wheel does not ask for.
    pip = folder / "env" / "bin" / "pip"
    run(
        pip,
        "install",
        "--no-compile",
        "--constraint",
        ROOT / "requirements.txt",
        *folder.glob("*.whl"),
    )
    assert "pytest" not in run(pip, "list")
    with Installation(folder, postgresql, DJANGO_SETTINGS_MODULE="gaugebook.settings") as made:
        # The checkout only enters the people, customers and standards.
        made.run("migrate")
        made.call("harness.seed.laboratory")
        made.program = [str(folder / "env" / "bin" / "gaugebook")]
        for name in ("DJANGO_SETTINGS_MODULE", "PYTHONPATH"):
            made.environment.pop(name, None)
        yield made.start_all()


def upload(page, address, size):
    page.goto(address)
    picture = {"name": "a.png", "mimeType": "image/png", "buffer": seed.drawn_picture(size, "red")}
    page.set_input_files("[name=picture]", picture)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status").first).to_contain_text("Saved.")


def test_from_the_stamp_to_the_customers_download(demo, open_as):
    upload(open_as("manager"), "/laboratory/", STAMP)

    bench = open_as("technician")
    record, serial = start(bench, CASE)
    tick_standards(bench)
    cell(bench, "blocks").select_option(record["blocks"])
    cell(bench, "readings.appearance").select_option("pass")
    typed = flatten({key: record[key] for key in ("environment", "readings", "points")})
    for path, value in typed.items():
        if not path.endswith(("series", "nominal_mm", "appearance")):
            cell(bench, path).fill(value)
    bench.get_by_role("button", name="Submit for review").click()
    expect(bench.get_by_role("status").first).to_contain_text("is submitted for review")

    desk = open_as("supervisor")
    upload(desk, "/account/signature/", SIGNATURE)
    desk.goto("/")
    desk.get_by_role("row", name=f"{serial} ").get_by_role("link").click()
    sign(desk)
    demo.wait_for_jobs()

    row = open_as("customer", "zh-CN").get_by_role("row", name=f"{serial} ")
    document = download(row.page, row.get_by_role("link", name="PDF"))
    assert_readable(document)
    assert_rows(document, case(CASE, kind="result")["points"])
    assert picture_sizes(document) == {STAMP, SIGNATURE}
    (demo.folder / "downloaded.pdf").write_bytes(document)
    assert demo.run("verify_certificate", "downloaded.pdf").stdout.startswith("OK")
    for name in ("worker", "beat"):
        assert demo.processes[name].poll() is None and "Traceback" not in demo.log(name)
        demo.run(name, "--check")
