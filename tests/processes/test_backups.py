import threading
from pathlib import Path

import pytest

from harness.installation import Installation
from harness.visitor import Visitor
from tests.processes import trial

FIXTURES = sorted((Path(__file__).parent.parent / "archives").glob("*.tar.gz"))


def exported(installation):
    installation.run("export_certificates", "out")
    return {path.name: path.read_bytes() for path in (installation.folder / "out").iterdir()}


def test_a_backup_taken_at_work_restores_whole_and_numbering_goes_on(
    installation, tmp_path, postgresql
):
    first, *during, last = installation.call("harness.seed.laboratory", 12)["submitted"]
    supervisor = Visitor(installation.start_all().url, "supervisor")
    supervisor.approve(*first)
    installation.wait_for_jobs()
    working = threading.Thread(target=lambda: [supervisor.approve(*record) for record in during])
    working.start()
    installation.run("backup", tmp_path / "backup")
    working.join()
    with Installation(tmp_path / "two", postgresql, **trial.SETTINGS) as restored:
        # Started once, as a new installation is, which leaves a seal key of its own.
        restored.start("web")
        restored.kill("web")
        restored.run("restore", tmp_path / "backup")
        assert "are whole" in restored.run("verify_audit").stdout
        sealed = {
            number
            for (number,) in restored.query(
                "SELECT number FROM certificates_certificate c JOIN certificates_sealedfile f ON f.certificate_id = c.id"
            )
        }
        theirs, ours, issued = (
            exported(installation),
            exported(restored),
            restored.count("certificates_certificate"),
        )
        assert sealed and all(ours[f"{number}.pdf"] == theirs[f"{number}.pdf"] for number in sealed)
        assert Visitor(restored.start_all().url, "supervisor").approve(*last).status == 302
        assert restored.query("SELECT max(sequence), count(*) FROM certificates_certificate") == [
            (issued + 1, issued + 1)
        ]
        assert restored.count("certificates_sealkey") == 1


def test_a_backup_holds_every_table(installation, tmp_path, postgresql):
    """The tables are the database's own list, so one that has no model of its own counts too."""
    installation.call("tests.competence.laboratory")
    installation.run("backup", tmp_path / "backup")
    tables = installation.query(
        "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
        if postgresql
        else "SELECT name FROM pragma_table_list WHERE schema = 'main' AND type = 'table'"
    )
    own = [name for (name,) in tables if not name.startswith(("django_", "auth_", "sqlite_"))]
    with Installation(tmp_path / "two", postgresql, **trial.SETTINGS) as restored:
        restored.run("restore", tmp_path / "backup")
        assert all(restored.count(name) >= installation.count(name) for name in own)
        assert restored.count("instruments_measurementstandard_equipment") > 0


def test_a_damaged_archive_or_an_occupied_target_is_refused(installation, tmp_path):
    whole = FIXTURES[0].read_bytes()
    middle = len(whole) // 2
    for damaged in (
        whole[:middle],
        whole[:-3],
        whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :],
        b"",
        b"text",
    ):
        (tmp_path / "damaged").write_bytes(damaged)
        refusal = installation.run("restore", tmp_path / "damaged", check=False)
        assert refusal.returncode == 1 and "is damaged" in refusal.stderr
    assert installation.count("audit_entry") == 0 and not (installation.data / "files").exists()
    installation.call("harness.seed.laboratory")
    before = installation.run("verify_audit").stdout
    for command in (("restore", FIXTURES[0]), ("demo",)):
        refusal = installation.run(*command, check=False)
        assert refusal.returncode == 1 and "laboratory" in refusal.stderr
    assert (
        installation.run("verify_audit").stdout == before
        and not (installation.data / "files").exists()
    )


@pytest.mark.parametrize("archive", FIXTURES, ids=lambda path: path.name)
def test_every_released_versions_archive_restores_and_recomputes(
    archive, tmp_path, postgresql, migrated
):
    # A new installation has often been started already, so the restore must migrate it back.
    with Installation(tmp_path, postgresql, migrated) as restored:
        restored.run("restore", archive)
        issued = {"1.0.0.tar.gz": 6, "format-1-9bbc621.tar.gz": 7}[archive.name]
        assert f"{issued} certificates are whole" in restored.run("verify_audit").stdout
        assert "Readable PDFs made: 6." in restored.run("make_readable").stdout
        for name in exported(restored):
            assert restored.run("verify_certificate", f"out/{name}").stdout.startswith("OK")
        supervisor = Visitor(restored.start_all().url, "supervisor")
        for (key,) in restored.query("SELECT id FROM calibration_record"):
            assert [
                supervisor.get(f"/records/{key}/{page}").status
                for page in ("", "history/", "trace/")
            ] == [200] * 3


@pytest.mark.parametrize("lose", [Path.unlink, lambda path: path.write_bytes(b"")])
def test_a_backup_says_when_the_storage_has_lost_a_certificate(installation, tmp_path, lose):
    installation.run("restore", FIXTURES[0])
    lost = next((installation.data / "files" / "certificates").rglob("*.pdf"))
    installation.run("backup", tmp_path / "backup")
    whole = (tmp_path / "backup").read_bytes()
    lose(lost)
    said = installation.run("backup", tmp_path / "backup", check=False)
    assert said.returncode == 1 and lost.name in said.stderr
    assert (tmp_path / "backup").read_bytes() == whole and (tmp_path / "backup.incomplete").exists()
    said = installation.run("export_certificates", "out", check=False)
    assert "Lost or changed in storage (1)" in said.stderr and "Wrote 5" in said.stdout
