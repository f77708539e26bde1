"""Starting against PostgreSQL and Redis."""

import subprocess
from contextlib import closing

import psycopg2
import pytest

from harness.installation import Installation
from harness.servers import PostgreSQL, wait_until


@pytest.fixture(scope="module")
def postgresql():
    with closing(PostgreSQL(durable=False)) as server:
        yield server


def test_migrations_take_turns_without_a_sessions_lock(tmp_path, postgresql):
    """A pooler in transaction mode would leak such a lock, so this database offers none."""
    with Installation(tmp_path, postgresql) as installation:
        for function in ("pg_advisory_lock", "pg_try_advisory_lock"):
            installation.query(f"ALTER FUNCTION {function}(bigint) RENAME TO no_{function}")
        command = installation.command("migrate", "--verbosity=0")
        rivals = [subprocess.Popen(command, env=installation.environment) for _ in range(2)]
        assert [rival.wait() for rival in rivals] == [0, 0]
        assert installation.count("pg_locks", "locktype = 'advisory'") == 0


def test_a_setting_that_a_server_refuses_stops_start_up_with_a_sentence(tmp_path, postgresql):
    with closing(psycopg2.connect(postgresql.url())) as connection:
        connection.autocommit = True
        connection.cursor().execute("CREATE ROLE guest LOGIN")
        connection.cursor().execute(
            "CREATE DATABASE latin ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0"
        )
    with Installation(tmp_path, postgresql) as installation:
        good, redis = installation.environment, installation.redis.url
        for command, name, value, reason in (
            ("worker", "DATABASE_URL", postgresql.url("absent"), "does not exist"),
            ("serve", "DATABASE_URL", postgresql.url("latin"), "UTF-8"),
            (
                "serve",
                "DATABASE_URL",
                good["DATABASE_URL"].replace("gaugebook@", "guest@"),
                "denied",
            ),
            ("worker", "REDIS_URL", redis.replace("//", "//guest:hunter2@"), "password"),
            ("beat", "REDIS_URL", f"{redis}?colour=red", "colour"),
            ("serve", "REDIS_URL", redis.replace("/0", "/99"), "out of range"),
        ):
            installation.environment = good | {name: value}
            arguments = ["--port=-1"] if command == "serve" else []
            installation.start(log := f"{command}-{reason}", command, *arguments)
            wait_until(lambda log=log: installation.processes[log].poll() is not None, log, 120)
            [sentence] = installation.log(log).splitlines()
            assert (
                installation.processes[log].poll() == 1 and name in sentence and reason in sentence
            )
            assert "hunter2" not in sentence
