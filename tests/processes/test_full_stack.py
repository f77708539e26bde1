"""Faults that only PostgreSQL, Celery and Redis can have, and the commands of docker-compose.yml."""

import time
import urllib.request
from contextlib import closing

import pytest
import yaml

from harness.installation import ROOT, Installation
from harness.servers import PostgreSQL, Redis, listening, self_signed, wait_until
from harness.visitor import Visitor
from tests.processes import trial
from tests.processes.gate import RenderGate
from tests.processes.test_faults import SEED, assert_one_sealed_pdf_each


def test_a_worker_killed_in_mid_render(installation):
    installation.call("harness.seed.approved", 2)
    gate = RenderGate(installation)
    installation.start("worker")
    installation.start("beat")
    gate.wait_for(1)
    installation.kill("worker")
    assert installation.count("jobs_job", "leased AND attempts = 1 AND task LIKE 'prepare%'") == 1
    assert installation.count("certificates_sealedfile") == 0
    gate.open()
    installation.start("worker")
    assert_one_sealed_pdf_each(installation, 2)


def test_a_message_delivered_twice_even_to_two_workers_at_once(installation):
    # So long that no renewal takes back the lease that the test ends.
    installation.environment["GAUGEBOOK_JOB_LEASE"] = "3600"
    installation.call("harness.seed.approved", 1)
    installation.call("jobs.celery.send")
    gate = RenderGate(installation)
    installation.start("worker", "worker", "--concurrency=2")
    [first] = gate.wait_for(1)
    # As if its lease had run out, so that the second worker renders it too.
    installation.query("UPDATE jobs_job SET due_at = now(), leased = false")
    installation.start("beat")
    installation.call("jobs.celery.send")
    [second] = gate.wait_for(2) - {first}
    assert installation.query("SELECT task, attempts FROM jobs_job") == [("prepare-certificate", 2)]

    gate.let_through(first)
    sealed = "SELECT * FROM certificates_sealedfile"
    winner = wait_until(lambda: installation.query(sealed), "the first worker's PDF")
    # The second worker holds the lease, so the job ends only when it has rendered too.
    gate.let_through(second)
    assert_one_sealed_pdf_each(installation, 1)
    assert installation.query(sealed) == winner and "Traceback" not in installation.log("worker")
    assert len(list(installation.data.rglob("*.pdf"))) == 1
    assert installation.count("accounts_notice", "key LIKE 'issued%'") == 1


def test_redis_down_at_approval(installation):
    waiting = installation.call(SEED, 2)["submitted"]
    installation.start_all()
    supervisor = Visitor(installation.url, "supervisor")
    installation.redis.close()
    assert [supervisor.approve(key).status for key, _ in waiting] == [302, 302]
    assert "is being prepared" in supervisor.get(f"/records/{waiting[0][0]}/").text
    assert "No worker has taken it yet" in Visitor(installation.url, "manager").get("/jobs/").text
    assert "the connection to Redis failed" in installation.log("web")
    installation.redis.start()
    assert_one_sealed_pdf_each(installation, 2)


def log_of_a_hint(installation, prelude=""):
    code = f"{prelude}\nfrom jobs import queue; queue.wake_workers()"
    return installation.run("shell", "--no-imports", "-c", code).stderr


def test_a_missing_module_is_not_blamed_on_redis(installation):
    # A fork would have these modules already.
    installation.forks = False
    # Celery needs the first in order to load, and the second only in order to send.
    for module in ("kombu", "kombu.transport.redis"):
        log = log_of_a_hint(installation, f"import sys; sys.modules[{module!r}] = None")
        assert "ERROR gaugebook.jobs Celery" in log and "ModuleNotFoundError" in log
        assert "Redis" not in log


def test_redis_over_tls_must_prove_who_it_is(installation, tmp_path):
    certificate, key = self_signed(tmp_path)
    with closing(Redis(tls=(certificate, key))) as redis:
        trusting = f"{redis.url}?ssl_ca_certs={certificate}"
        misnamed = trusting.replace("127.0.0.1", "localhost")
        for url, complaint in (
            (redis.url, "self-signed certificate"),
            (misnamed, "Hostname mismatch"),
            (f"{misnamed}&ssl_check_hostname=false", None),
            (f"{redis.url}?ssl_cert_reqs=none", None),
            (trusting, None),
        ):
            installation.environment["REDIS_URL"] = url
            log = log_of_a_hint(installation)
            assert complaint in log if complaint else log == "", url
        installation.call("harness.seed.approved", 1)
        installation.start("beat")
        installation.environment["REDIS_URL"] = redis.url
        installation.start("wary", "worker", "--concurrency=1")
        wait_until(lambda: "certificate verify failed" in installation.log("wary"), "the refusal")
        assert not installation.count("certificates_sealedfile")
        installation.environment["REDIS_URL"] = trusting
        installation.start("worker")
        assert_one_sealed_pdf_each(installation, 1)


@pytest.fixture
def crashable(tmp_path):
    """An installation with a PostgreSQL server that no other test uses."""
    with (
        closing(PostgreSQL(durable=False)) as server,
        Installation(tmp_path, server, GAUGEBOOK_JOB_LEASE="4", **trial.SETTINGS) as installation,
    ):
        installation.run("migrate")
        yield installation, server


def test_postgresql_restarted(crashable):
    installation, server = crashable
    *first, (last, _) = installation.call(SEED, 4)["submitted"]
    gate = RenderGate(installation)
    supervisor = Visitor(installation.start_all().url, "supervisor")
    wait_until(lambda: "the worker is ready" in installation.log("worker"), "the worker")
    assert [supervisor.approve(key).status for key, _ in first] == [302] * 3
    gate.wait_for(1)
    server.crash()
    gate.open()
    assert supervisor.get("/health/").status == 503
    time.sleep(2)
    server.start()
    assert supervisor.get("/health/").status == 200 and supervisor.approve(last).status == 302
    assert_one_sealed_pdf_each(installation, 4)


def test_worker_and_beat_started_before_postgresql_wait_for_it(crashable):
    installation, server = crashable
    installation.call("harness.seed.approved", 2)
    server.crash()
    for name in ("worker", "beat"):
        installation.start(name)
        wait_until(lambda name=name: "does not answer" in installation.log(name), name)
        checked = installation.run(name, "--check", check=False)
        assert checked.returncode == 1 and "The database does not answer" in checked.stderr
    server.start()
    assert_one_sealed_pdf_each(installation, 2)
    for name in ("worker", "beat"):
        wait_until(
            lambda name=name: installation.run(name, "--check", check=False).returncode == 0, name
        )


def test_the_very_commands_of_docker_compose_as_plain_processes(tmp_path, postgresql):
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    with Installation(tmp_path, postgresql) as installation:
        installation.forks = False

        def local(words):
            return [
                word.replace("8000", str(installation.port)).replace("0.0.0.0", "127.0.0.1")
                for word in words
            ]

        def healthy(name):
            program, *arguments = local(services[name]["healthcheck"]["test"][1:])
            if program == "python":
                return (
                    listening(installation.port)
                    and urllib.request.urlopen(arguments[1].split("'")[1]).status == 200
                )
            return installation.run(*arguments, check=False).returncode == 0

        for name in ("web", "worker", "beat"):
            assert services[name]["command"][0] == "gaugebook" and not healthy(name)
            installation.start(name, *local(services[name]["command"][1:]))
            # Ask seldom, since checking a worker or beat takes a second of processor time.
            wait_until(lambda name=name: healthy(name), name, pause=5)
        installation.call("harness.seed.approved", 2)
        assert_one_sealed_pdf_each(installation, 2)


def test_a_backup_is_the_way_from_sqlite_to_postgresql_and_back(tmp_path, postgresql):
    with (
        Installation(tmp_path / "a") as first,
        Installation(tmp_path / "b", postgresql) as second,
        Installation(tmp_path / "c") as third,
    ):
        first.run("migrate")
        first.call("harness.seed.approved", 2)
        first.run("export_certificates", "out")
        for source, target in ((first, second), (second, third)):
            source.run("backup", tmp_path / "backup")
            target.run("restore", tmp_path / "backup")
            assert target.run("verify_audit").stdout == first.run("verify_audit").stdout
