"""The package as users install it: alone, on PostgreSQL and Redis, with a worker and beat."""

import re
import subprocess
import sys
import urllib.request
import zipfile

import pytest
from django.conf import settings
from playwright.sync_api import expect

from harness import seed
from harness.installation import ROOT, Installation, clean_environment
from harness.visitor import Visitor
from metrology.typed.paths import flatten
from tests.laboratory.test_documents import assert_rows
from tests.printing.test_readers import assert_readable
from tests.processes.test_browser import cell, download, sign, start, tick_standards
from tests.support import CASES, case, no_system_fonts, picture_sizes

CASE = "snap-0.005"
STAMP, SIGNATURE = (240, 240), (300, 90)


def run(*command):
    done = subprocess.run(command, env=clean_environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT)
    [built] = folder.iterdir()
    return built


def use_installed(installation, program):
    """Makes it run the installed command, with no way to the checkout and no system font."""
    installation.program = program
    installation.environment |= no_system_fonts(installation.folder)
    for name in ("DJANGO_SETTINGS_MODULE", "PYTHONPATH"):
        installation.environment.pop(name, None)


@pytest.fixture(scope="module")
def demo(tmp_path_factory, postgresql, migrated, wheel):
    """Takes the place of the checkout's demo, so that `open_as` opens this installation."""
    folder = tmp_path_factory.mktemp("installed")
    run(sys.executable, "-m", "venv", "--without-pip", folder / "env")
    pip = sys.executable, "-m", "pip", "--python", folder / "env" / "bin" / "python"
    # Constraints choose the tested versions, and install nothing that the wheel does not ask for.
    run(*pip, "install", "--no-compile", "--constraint", ROOT / "requirements.txt", wheel)
    assert "pytest" not in run(*pip, "list")
    with Installation(
        folder, postgresql, migrated, DJANGO_SETTINGS_MODULE="gaugebook.settings"
    ) as made:
        # The checkout only enters the people, customers and standards.
        made.call("harness.seed.laboratory")
        use_installed(made, [str(folder / "env" / "bin" / "gaugebook")])
        yield made.start_all()


@pytest.fixture
def elsewhere(demo, tmp_path):
    """The same installed command, on a machine that has no data folder and no servers."""
    with Installation(tmp_path) as made:
        use_installed(made, demo.program)
        yield made


def test_the_wheel_holds_every_file_of_the_product_and_no_test(wheel):
    places = {name: name for name in (*settings.OWN_APPS, "metrology")}
    places |= {"templates": "gaugebook/templates", "static": "gaugebook/static"}
    expected = {
        f"{place}/{path.relative_to(ROOT / folder).as_posix()}"
        for folder, place in places.items()
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    }
    with zipfile.ZipFile(wheel) as opened:
        packed = {name for name in opened.namelist() if ".dist-info/" not in name}
    assert expected <= packed and {name.partition("/")[0] for name in packed} <= set(places)


def test_it_evaluates_without_a_data_folder_and_serves_the_demo_on_sqlite(elsewhere):
    evaluated = elsewhere.run("evaluate", CASES / "snap-0.01.record.json")
    assert '"U": "0.015"' in evaluated.stdout and not elsewhere.data.exists()
    assert elsewhere.run("demo").stderr == ""
    assert elsewhere.run("export_certificates", "out").stdout.startswith("Wrote 24")
    elsewhere.start("web")
    assert "忘记密码" in urllib.request.urlopen(elsewhere.url).read().decode()
    assert urllib.request.urlopen(f"{elsewhere.url}/static/calibration/entry.js").status == 200
    assert not re.search("WARNING|ERROR|Fontconfig", elsewhere.log("web"))


def upload(page, address, field, size):
    page.goto(address)
    picture = {"name": "a.png", "mimeType": "image/png", "buffer": seed.drawn_picture(size, "red")}
    page.set_input_files(f"[name={field}]", picture)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status").first).to_contain_text("Saved.")


def test_from_the_stamp_to_the_customers_download(demo, elsewhere, open_as):
    # The ring has a margin of 4 pixels, which a stamp loses.
    upload(open_as("manager"), "/design/", "stamp", [side + 8 for side in STAMP])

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
    upload(desk, "/account/signature/", "picture", SIGNATURE)
    desk.goto("/")
    desk.get_by_role("row", name=f"{serial} ").get_by_role("link").click()
    sign(desk)
    demo.wait_for_jobs()

    row = open_as("customer", "zh-CN").get_by_role("row", name=f"{serial} ")
    document = download(row.page, row.get_by_role("link", name="PDF"))
    assert_readable(document)
    assert_rows(document, case(CASE, kind="result")["points"])
    assert picture_sizes(document) >= {STAMP, SIGNATURE}
    (demo.folder / "downloaded.pdf").write_bytes(document)
    assert demo.run("verify_certificate", "downloaded.pdf").stdout.startswith("OK")
    (elsewhere.folder / "seal.pem").write_bytes(Visitor(demo.url, None).get("/seal.pem").body)
    checked = elsewhere.run(
        "verify_certificate", demo.folder / "downloaded.pdf", "--trust", "seal.pem"
    )
    assert checked.stdout.startswith("OK") and not elsewhere.data.exists()
    for name in ("worker", "beat"):
        assert demo.processes[name].poll() is None and "Traceback" not in demo.log(name)
        demo.run(name, "--check")
