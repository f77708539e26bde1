"""A whole Gaugebook in a folder: its commands, and its web, worker and beat processes."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, Self

import psycopg2

from harness.servers import PostgreSQL, Redis, free_port, listening, wait_until

ROOT = Path(__file__).resolve().parent.parent
OWN_SETTINGS = ("DATABASE_URL", "REDIS_URL", "EMAIL_", "GAUGEBOOK_", "DJANGO_")


def clean_environment() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.startswith(OWN_SETTINGS)}


class Installation:
    """With a PostgreSQL server it is the full stack, and has a Redis of its own."""

    def __init__(self, folder: Path, postgresql: PostgreSQL | None = None, **settings: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.data, self.port = folder, folder / "data", free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = clean_environment() | {
            "GAUGEBOOK_DATA": str(self.data),
            "DJANGO_SETTINGS_MODULE": "harness.settings",
            "GAUGEBOOK_JOB_SWEEP": "1",
        }
        self.redis = Redis() if postgresql else None
        if postgresql and self.redis:
            self.environment |= {
                "DATABASE_URL": postgresql.new_database(),
                "REDIS_URL": self.redis.url,
            }
        self.environment |= settings
        # What takes Gaugebook's commands. A test may name an installed one.
        self.program = [sys.executable, str(ROOT / "manage.py")]
        self.processes: dict[str, subprocess.Popen[bytes]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for name in list(self.processes):
            self.kill(name)
        if self.redis:
            self.redis.close()

    def command(self, *arguments: object) -> list[str]:
        return [*self.program, *map(str, arguments)]

    def run(self, *arguments: object, check: bool = True) -> subprocess.CompletedProcess[str]:
        done = subprocess.run(
            self.command(*arguments),
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
        )
        if check and done.returncode:
            raise RuntimeError(f"{arguments[0]} failed:\n{done.stdout}\n{done.stderr}")
        return done

    def call(self, function: str, *arguments: object) -> Any:
        """Calls a function, named by its dotted path, inside this installation."""
        module, _, name = function.rpartition(".")
        code = f"import json, {module}; print(json.dumps({module}.{name}(*{arguments!r})))"
        return json.loads(self.run("shell", "--no-imports", "-c", code).stdout.splitlines()[-1])

    def query(self, sql: str) -> list[tuple[Any, ...]]:
        url = self.environment.get("DATABASE_URL")
        with closing(
            psycopg2.connect(url) if url else sqlite3.connect(self.data / "gaugebook.sqlite3", 60)
        ) as connection:
            cursor = connection.cursor()
            cursor.execute(sql)
            rows = cursor.fetchall() if cursor.description else []
            connection.commit()
            return rows

    def count(self, table: str, where: str = "1 = 1") -> int:
        return int(self.query(f"SELECT count(*) FROM {table} WHERE {where}")[0][0])

    def log(self, name: str) -> str:
        return (self.folder / f"{name}.log").read_text()

    def start(self, name: str, *arguments: object) -> None:
        given = arguments or {
            "web": ("serve", "--port", self.port),
            "worker": ("worker", "--concurrency=1"),
        }.get(name, (name,))
        with (self.folder / f"{name}.log").open("ab") as log:
            # In a session of its own, so that a kill takes its children and nothing else.
            self.processes[name] = subprocess.Popen(
                self.command(*given),
                env=self.environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        if name == "web":
            wait_until(
                lambda: listening(self.port) or self.processes[name].poll() is not None,
                "the web process",
            )
            if self.processes[name].poll() is not None:
                raise RuntimeError(self.log(name))

    def start_all(self) -> Self:
        for name in ("web", "worker", "beat") if self.redis else ("web",):
            self.start(name)
        return self

    def kill(self, name: str) -> None:
        process = self.processes.pop(name)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        if name == "web":
            # Its socket can outlive it for a moment, and would pass for the next one's.
            wait_until(lambda: not listening(self.port), "the port to close")

    def wait_for_jobs(self, seconds: float = 120) -> None:
        try:
            wait_until(lambda: not self.count("jobs_job"), "the jobs to be done", seconds)
        except TimeoutError as error:
            error.add_note(f"owed: {self.query('SELECT * FROM jobs_job LIMIT 10')}")
            for name, process in self.processes.items():
                error.add_note(f"{name} (exit status {process.poll()}): {self.log(name)[-2000:]}")
            raise
