"""A PostgreSQL cluster and a Redis server of one's own, on free loopback ports."""

import datetime
import os
import pwd
import secrets
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable
from ipaddress import ip_address
from pathlib import Path
from typing import TypeVar

import psycopg2
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

T = TypeVar("T")


def chromium(usual_name: str = "chromium") -> str:
    names = (
        os.environ.get("CHROMIUM", usual_name),
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    return next(filter(None, map(shutil.which, names)))


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_until(found: Callable[[], T], what: str, seconds: float = 90, pause: float = 0.1) -> T:
    deadline = time.monotonic() + seconds
    while not (result := found()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(pause)
    return result


class PostgreSQL:
    def __init__(self, *, durable: bool = True) -> None:
        """One that is not durable never waits for the disk. It still survives its own crash."""
        self._durable = durable
        found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        self._tools, self.port = Path(found).resolve().parent, free_port()
        self._folder = Path(tempfile.mkdtemp(prefix="gaugebook-postgresql-"))
        # PostgreSQL won't run as root.
        self._user = pwd.getpwnam("nobody").pw_uid if os.geteuid() == 0 else None
        if self._user:
            os.chown(self._folder, self._user, -1)
        self._run(
            "initdb",
            "--no-sync",
            "--username=gaugebook",
            "--auth=trust",
            "--encoding=UTF8",
            "--locale=C.UTF-8",
        )
        self.start()

    def _run(self, tool: str, *arguments: str, check: bool = True) -> None:
        command = [str(self._tools / tool), "-D", str(self._folder / "data"), *arguments]
        subprocess.run(
            command, check=check, stdout=subprocess.DEVNULL, user=self._user, cwd=self._folder
        )

    def start(self) -> None:
        options = f"-p {self.port} -k {self._folder} -c listen_addresses=127.0.0.1"
        if not self._durable:
            options += " -c fsync=off -c full_page_writes=off"
        self._run("pg_ctl", "-w", "-l", str(self._folder / "log"), "-o", options, "start")

    def crash(self) -> None:
        self._run("pg_ctl", "-w", "-m", "immediate", "stop", check=False)

    def close(self) -> None:
        self.crash()
        shutil.rmtree(self._folder, ignore_errors=True)

    def url(self, database: str = "postgres") -> str:
        return f"postgresql://gaugebook@127.0.0.1:{self.port}/{database}"

    def new_database(self, template_url: str | None = None) -> str:
        """Returns the address of an empty database, or of a copy of one that nobody is using."""
        template = template_url.rpartition("/")[2] if template_url else "template1"
        name, connection = f"laboratory_{secrets.token_hex(4)}", psycopg2.connect(self.url())
        connection.autocommit = True
        connection.cursor().execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        connection.close()
        return self.url(name)


def self_signed(folder: Path) -> tuple[Path, Path]:
    """A certificate for 127.0.0.1 that is its own authority, and its key."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "test server")])
    day = datetime.timedelta(days=1)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(
            x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), critical=False
        )
        .sign(key, hashes.SHA256())
    )
    paths = folder / "server.crt", folder / "server.key"
    paths[0].write_bytes(certificate.public_bytes(Encoding.PEM))
    paths[1].write_bytes(key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()))
    return paths


class Redis:
    def __init__(self, tls: tuple[Path, Path] | None = None) -> None:
        """With a certificate and its key, it speaks only TLS."""
        self.port = free_port()
        self.url = f"{'rediss' if tls else 'redis'}://127.0.0.1:{self.port}/0"
        self._options = ["--port", "0" if tls else str(self.port)]
        if tls:
            self._options += ["--tls-port", str(self.port), "--tls-auth-clients", "no"]
            self._options += ["--tls-cert-file", str(tls[0]), "--tls-key-file", str(tls[1])]
        self.start()

    def start(self) -> None:
        command = ["redis-server", "--bind", "127.0.0.1", *self._options, "--save", ""]
        self._process = subprocess.Popen(
            command, stdout=subprocess.DEVNULL, cwd=tempfile.gettempdir()
        )
        wait_until(lambda: listening(self.port), "Redis")

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
