"""A whole Gaugebook in a folder: its commands, and its web, worker and beat processes."""

import json
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, Self

import psycopg2

from harness.forks import Fork
from harness.servers import PostgreSQL, Redis, free_port, listening, wait_until

ROOT = Path(__file__).resolve().parent.parent
CHECKOUT = [sys.executable, str(ROOT / "manage.py")]
OWN_SETTINGS = ("DATABASE_URL", "REDIS_URL", "EMAIL_", "GAUGEBOOK_", "DJANGO_")
Process = subprocess.Popen[bytes] | Fork


def clean_environment() -> dict[str, str]:
    # Without bytecode files, each process would compile every module again.
    left_out = (*OWN_SETTINGS, "PYTHONDONTWRITEBYTECODE")
    return {name: value for name, value in os.environ.items() if not name.startswith(left_out)}


def _kill(process: Process) -> None:
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


class Installation:
    """With a PostgreSQL server it is the full stack, and has a Redis of its own."""

    # Whether the checkout's commands start as forks, which is quicker. The tests turn it on.
    forks = False

    def __init__(
        self,
        folder: Path,
        postgresql: PostgreSQL | None = None,
        copy_of: "Installation | None" = None,
        /,
        **settings: str,
    ) -> None:
        """It starts empty, or with the database and files of an idle one on the same server."""
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.data, self.port = folder, folder / "data", free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = clean_environment() | {
            "GAUGEBOOK_DATA": str(self.data),
            "DJANGO_SETTINGS_MODULE": "harness.settings",
            "GAUGEBOOK_JOB_SWEEP": "1",
        }
        if copy_of:
            shutil.copytree(copy_of.data, self.data)
        self.redis = Redis() if postgresql else None
        if postgresql and self.redis:
            template = copy_of.environment["DATABASE_URL"] if copy_of else None
            self.environment |= {
                "DATABASE_URL": postgresql.new_database(template),
                "REDIS_URL": self.redis.url,
            }
        self.environment |= settings
        # What takes Gaugebook's commands. A test may name an installed one.
        self.program = CHECKOUT
        self.processes: dict[str, Process] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for name in list(self.processes):
            self.kill(name)
        if self.redis:
            self.redis.close()

    def command(self, *arguments: object) -> list[str]:
        return [*self.program, *map(str, arguments)]

    def _launch(self, arguments: Sequence[object], stdout: Path, stderr: Path) -> Process:
        """Starts a command in a session of its own, so that a kill takes its children and no more."""
        with stdout.open("ab") as out, stderr.open("ab") as errors:
            if self.forks and self.program == CHECKOUT:
                words = list(map(str, arguments))
                return Fork(words, self.environment, self.folder, stdout, stderr)
            return subprocess.Popen(
                self.command(*arguments),
                env=self.environment,
                cwd=self.folder,
                stdout=out,
                stderr=errors,
                start_new_session=True,
            )

    def run(self, *arguments: object, check: bool = True) -> subprocess.CompletedProcess[str]:
        with tempfile.TemporaryDirectory() as folder:
            stdout, stderr = Path(folder, "stdout"), Path(folder, "stderr")
            process = self._launch(arguments, stdout, stderr)
            try:
                status = process.wait()
            except BaseException:
                _kill(process)
                raise
            done = subprocess.CompletedProcess(
                self.command(*arguments), status, stdout.read_text(), stderr.read_text()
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
        log = self.folder / f"{name}.log"
        self.processes[name] = self._launch(given, log, log)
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
        _kill(self.processes.pop(name))
        if name == "web":
            # Its socket can outlive it for a moment, and would pass for the next one's.
            wait_until(lambda: not listening(self.port), "the port to close")

    def wait_for_jobs(self, seconds: float = 120) -> None:
        try:
            wait_until(lambda: not self.count("jobs_job"), "the jobs to be done", seconds)
        except TimeoutError as error:
            error.add_note(f"waiting: {self.query('SELECT * FROM jobs_job LIMIT 10')}")
            for name, process in self.processes.items():
                error.add_note(f"{name} (exit status {process.poll()}): {self.log(name)[-2000:]}")
            raise
