"""Starting on SQLite, and the files that start Gaugebook."""

import logging
import os
import re
import subprocess
import urllib.request

import yaml

from core.logs import RedactingFormatter
from harness.installation import ROOT, Installation
from harness.servers import wait_until


def test_check_deploy_is_clean_behind_a_tls_proxy_and_requests_get_through(tmp_path):
    with Installation(
        tmp_path, GAUGEBOOK_URL="https://lab.example", DJANGO_SETTINGS_MODULE="gaugebook.settings"
    ) as behind:
        assert (
            "no issues (0 silenced)"
            in behind.run("check", "--deploy", "--fail-level=WARNING").stdout
        )
        behind.start("web")
        link = wait_until(
            lambda: re.search(r"https://lab\.example(/setup/\S+)", behind.log("web")), "the link"
        )[1]
        request = urllib.request.Request(
            behind.url + link, headers={"Host": "lab.example", "X-Forwarded-Proto": "https"}
        )
        with (
            urllib.request.urlopen(request) as page,
            urllib.request.urlopen(f"{behind.url}/health/") as health,
        ):
            assert (
                "Secure" in page.headers["Set-Cookie"]
                and page.headers["Strict-Transport-Security"]
                and health.status == 200
            )


def test_a_port_that_does_not_exist_stops_start_up(tmp_path):
    refusal = Installation(tmp_path).run("serve", "--port", "99999", check=False)
    assert refusal.returncode == 1 and "--port must be from 0 to 65535" in refusal.stderr


def test_logs_hold_no_secret():
    record = logging.LogRecord(
        "x",
        logging.WARNING,
        "",
        0,
        "/password/set/3/abc/ /verify/abc/ redis://:abc@host/0",
        (),
        None,
    )
    assert "abc" not in RedactingFormatter().format(record)


def test_on_sqlite_a_backup_is_taken_before_migrating(tmp_path):
    with Installation(tmp_path / "old") as old, Installation(tmp_path / "new") as new:
        old.run("restore", ROOT / "tests/archives/1.0.0.tar.gz")
        old.run("migrate", "gaugebook", "0001")
        old.start("web")
        [backup] = (old.data / "backups").iterdir()
        new.run("restore", backup)
        assert new.run("verify_audit").stdout.startswith("OK") and old.run(
            "verify_audit"
        ).stdout.startswith("OK")
        old.query(
            "INSERT INTO django_migrations (app, name, applied) VALUES ('audit', '9999_later', '2099-01-01')"
        )
        assert "newer version" in old.run("migrate", check=False).stderr


def test_weasyprint_is_never_left_to_subset_a_font(monkeypatch):
    """That is what takes twenty times as long without libharfbuzz-subset."""
    from gaugebook.validation import report

    report()
    for method in ("_harfbuzz_subset", "_fonttools_subset"):
        monkeypatch.delattr(f"weasyprint.pdf.fonts.Font.{method}")
    assert 20_000 < len(report().pdf) < 300_000


def test_a_missing_library_is_named_with_the_line_that_installs_it(tmp_path):
    for tool, body in (("id", "echo 1000"), ("sudo", "exit 1")):
        (tmp_path / tool).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / tool).chmod(0o755)
    script = ". scripts/environment.sh; install_packages Pango libpango-1.0-0 pango"
    refusal = subprocess.run(
        ["bash", "-c", script],
        cwd=ROOT,
        env={"PATH": f"{tmp_path}:{os.environ['PATH']}"},
        capture_output=True,
        text=True,
    )
    assert refusal.returncode == 1 and "sudo apt-get install libpango-1.0-0" in refusal.stderr


def test_docker_compose_has_health_checks_volumes_no_root_and_no_default_secret():
    text = (ROOT / "docker-compose.yml").read_text()
    services = yaml.safe_load(text)["services"]
    assert set(services) == {"web", "worker", "beat", "postgres", "redis"}
    assert all(
        service["healthcheck"]["test"] and ("user" in service or service["build"] == ".")
        for service in services.values()
    )
    assert all(services[name]["volumes"] for name in ("web", "worker", "postgres"))
    assert (
        set(re.findall(r"\$\{\w*PASSWORD(..)", text)) == {":?"}
        and "\nUSER gaugebook\n" in (ROOT / "Dockerfile").read_text()
    )


def test_help_lists_only_our_commands_and_makes_no_data_folder(tmp_path):
    listed = Installation(tmp_path, GAUGEBOOK_DATA=str(tmp_path / "unmade")).run("--help").stdout
    assert "verify_certificate" in listed and "flush" not in listed
    assert not (tmp_path / "unmade").exists()
