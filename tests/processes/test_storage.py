"""A storage that is not installed, is wrongly named, or fails."""

import json

import pytest

from harness.installation import ROOT, Installation
from harness.visitor import Visitor


def in_bucket(folder):
    return json.dumps({"BACKEND": "tests.storages.Bucket", "OPTIONS": {"bucket": str(folder)}})


@pytest.fixture(scope="module")
def laboratory(tmp_path_factory, postgresql, migrated):
    """With one issued certificate, and a backup."""
    folder, bucket = tmp_path_factory.mktemp("storage"), tmp_path_factory.mktemp("bucket")
    with Installation(
        folder, postgresql, migrated, GAUGEBOOK_STORAGE=in_bucket(bucket), PYTHONPATH=str(ROOT)
    ) as made:
        [(key, _)] = made.call("harness.seed.laboratory", 1)["submitted"]
        Visitor(made.start_all().url, "supervisor").approve(key)
        made.wait_for_jobs()
        made.run("backup", "good.tar.gz")
        made.bucket = bucket
        yield made


def refusal(installation, *command):
    done = installation.run(*command, check=False)
    [sentence] = done.stderr.splitlines()
    assert done.returncode == 1
    return sentence


@pytest.mark.parametrize("command", [("serve", "--port=-1"), ("worker",), ("beat",)], ids=str)
def test_a_backend_that_is_not_installed_stops_start_up(tmp_path, command):
    absent = Installation(tmp_path, GAUGEBOOK_STORAGE='{"BACKEND": "absent.Storage"}')
    assert "GAUGEBOOK_STORAGE can't be used: No module named 'absent'" in refusal(absent, *command)


def test_a_wrong_bucket_gives_each_command_a_sentence(laboratory, tmp_path, monkeypatch):
    wrong, good = in_bucket(tmp_path / "wrong"), laboratory.folder / "good.tar.gz"
    monkeypatch.setitem(laboratory.environment, "GAUGEBOOK_STORAGE", wrong)
    empty, before = Installation(tmp_path, GAUGEBOOK_STORAGE=wrong), good.read_bytes()
    for installation, *command in (
        (laboratory, "serve", "--port=-1"),
        (laboratory, "backup", good),
        (laboratory, "export_certificates", "out"),
        (empty, "restore", good),
        (empty, "demo"),
    ):
        assert "GAUGEBOOK_STORAGE can't be used: NoSuchBucket" in refusal(installation, *command)
    assert good.read_bytes() == before and empty.count("sqlite_master") == 0


def test_a_storage_that_fails_later_gives_a_clear_page_and_no_backup(laboratory):
    customer, page = Visitor(laboratory.url, "customer"), "/certificates/1/certificate.pdf"
    (laboratory.bucket / "refuses").write_text("open")
    answer = customer.get(page)
    assert answer.status == 503 and "try again later" in answer.text
    assert "AccessDenied" in laboratory.log("web") and "AccessDenied" not in answer.text
    assert "AccessDenied" in refusal(laboratory, "backup", "later.tar.gz")
    assert not list(laboratory.folder.glob("*later*"))
    (laboratory.bucket / "refuses").unlink()

    [stored] = laboratory.bucket.glob("certificates/*/*.pdf")
    aside = stored.rename(laboratory.folder / "aside")
    assert "missing or damaged" in customer.get(page).text
    aside.rename(stored)
    assert customer.get(page).body.startswith(b"%PDF")
