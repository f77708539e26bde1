"""Reads the settings from environment variables. A bad value stops start-up with a plain message."""

import ipaddress
import json
import os
import re
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured
from django.core.mail.message import sanitize_address

from core.web.addresses import origin

SECRET_FILE = "secret-key"
SECRET_LENGTH = 50
YEAR_SECONDS = 365 * 24 * 3600


def given(name: str) -> str:
    value = os.environ.get(name, "")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise ImproperlyConfigured(f"{name} must be written in UTF-8.") from None
    return value


def data_folder() -> Path:
    if named := os.environ.get("GAUGEBOOK_DATA"):
        try:
            return Path(named).expanduser().resolve()
        except (OSError, RuntimeError) as error:
            raise ImproperlyConfigured(f"GAUGEBOOK_DATA: can't find {named} ({error}).") from None
    checkout = Path(__file__).resolve().parent.parent
    if (checkout / "manage.py").exists() and (checkout / "run").exists():
        return checkout / "data"
    return Path.home() / ".local" / "share" / "gaugebook"


def prepare_data_folder() -> None:
    folder = data_folder()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not (folder / SECRET_FILE).exists():
            # Write a temporary file and link it into place, so that a web process and a worker that
            # start together read the same complete key.
            with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
                draft.write(secrets.token_urlsafe(50))
                draft.flush()
                os.link(draft.name, folder / SECRET_FILE)
    except OSError as error:
        message = f"GAUGEBOOK_DATA: can't write to {folder} ({error.strerror})."
        raise ImproperlyConfigured(message) from error
    if not given("GAUGEBOOK_SECRET_KEY") and not _stored_secret():
        raise ImproperlyConfigured(
            f"GAUGEBOOK_DATA: {folder / SECRET_FILE} can't be read, or is empty."
        )


def _stored_secret() -> str:
    try:
        return (data_folder() / SECRET_FILE).read_text().strip()
    except (OSError, UnicodeError):
        return ""


def secret_key() -> str:
    if not (key := given("GAUGEBOOK_SECRET_KEY")):
        # The random fallback serves only the commands that need no data folder, and they sign
        # nothing.
        return _stored_secret() or secrets.token_urlsafe(SECRET_LENGTH)
    if len(key) < SECRET_LENGTH:
        raise ImproperlyConfigured(
            f"GAUGEBOOK_SECRET_KEY must have at least {SECRET_LENGTH} characters."
        )
    return key


def _url(name: str, *schemes: str) -> tuple[str, SplitResult] | None:
    if not (value := given(name)):
        return None
    # Never quote the value in an error, because it may hold a password.
    scheme, slashes, rest = value.strip().partition("://")
    if not slashes or scheme.lower() not in schemes:
        raise ImproperlyConfigured(
            f"{name} must be an address that starts with {'://, or '.join(schemes)}://."
        )
    value = f"{scheme.lower()}://{rest}"
    with suppress(ValueError):
        parts = urlsplit(value)
        if parts.port != 0 and " " not in (parts.hostname or "") and not re.search("#|%00", value):
            return value, parts
    raise ImproperlyConfigured(
        f"{name} has a bad host or port. In a password, write # / ? [ ] as %23 %2F %3F %5B %5D."
    )


def site() -> str:
    if not (value := given("GAUGEBOOK_URL")):
        return ""
    try:
        return origin(value)
    except ValueError:
        raise ImproperlyConfigured(
            "GAUGEBOOK_URL must read like https://lab.example.com or http://192.0.2.1:8000,"
            " with a valid host name and no path."
        ) from None


def proxies() -> list[ipaddress.IPv4Network | ipaddress.IPv6Network]:
    value = given("GAUGEBOOK_PROXY")
    with suppress(ValueError):
        networks = [ipaddress.ip_network(part) for part in value.replace(",", " ").split()]
        if all(network.prefixlen for network in networks):
            return networks
    raise ImproperlyConfigured(
        "GAUGEBOOK_PROXY must list the proxies' own IP addresses or networks,"
        f" like 127.0.0.1,172.16.0.0/12, not {value!r}."
    )


def seconds(name: str, default: int) -> int:
    value = given(name) or str(default)
    if not (re.fullmatch("[0-9]{1,9}", value) and 0 < int(value) <= YEAR_SECONDS):
        raise ImproperlyConfigured(
            f"{name} must be a whole number of seconds from 1 to {YEAR_SECONDS}, not {value!r}."
        )
    return int(value)


def database() -> dict[str, Any]:
    if found := _url("DATABASE_URL", "postgres", "postgresql"):
        value, parts = found
        if not parts.path.strip("/"):
            raise ImproperlyConfigured("DATABASE_URL must end in the name of a database.")
        configured: dict[str, Any] = environ.Env.db_url_config(value)
        configured["OPTIONS"] = {"connect_timeout": 5} | configured.get("OPTIONS", {})
        # Behind a connection pooler, a server-side cursor's next fetch may reach another session.
        configured["DISABLE_SERVER_SIDE_CURSORS"] = True
    else:
        configured = {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": data_folder() / "gaugebook.sqlite3",
            "OPTIONS": {
                # Take the write lock at BEGIN. A transaction that asks for the lock later fails at
                # once instead of waiting.
                "transaction_mode": "IMMEDIATE",
                "timeout": 60,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            },
        }
    return configured | {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}


def redis() -> str:
    if not (found := _url("REDIS_URL", "redis", "rediss")):
        return ""
    value, parts = found
    if not re.fullmatch("/?[0-9]*", parts.path):
        raise ImproperlyConfigured("REDIS_URL must end in the number of a database, like /0.")
    return value


def _require_sender() -> None:
    # Check the address with the function that Django applies when it sends a mail.
    with suppress(ValueError):
        if "@" in sanitize_address(given("EMAIL_FROM").strip(), "utf-8"):
            return
    raise ImproperlyConfigured("EMAIL_URL needs EMAIL_FROM, the one address that mail comes from.")


def mail() -> dict[str, Any]:
    if not (found := _url("EMAIL_URL", "smtp", "smtp+tls", "smtp+ssl")):
        return {}
    value, parts = found
    if not parts.hostname:
        raise ImproperlyConfigured("EMAIL_URL must name the mail server.")
    _require_sender()
    configured: dict[str, Any] = environ.Env.email_url_config(value)
    if configured.get("EMAIL_USE_TLS") and configured.get("EMAIL_USE_SSL"):
        raise ImproperlyConfigured("EMAIL_URL must ask for only one of TLS and SSL.")
    if parts.port == 465 and not configured.get("EMAIL_USE_SSL"):
        raise ImproperlyConfigured("EMAIL_URL must start with smtp+ssl:// for port 465.")
    if not f"{configured['EMAIL_HOST_USER']}{configured['EMAIL_HOST_PASSWORD']}".isascii():
        raise ImproperlyConfigured("EMAIL_URL must have its user name and password in ASCII.")
    return configured


def storage() -> dict[str, Any]:
    if not (value := given("GAUGEBOOK_STORAGE")):
        return {"BACKEND": "core.storage.DurableStorage"}
    with suppress(ValueError):
        configured = json.loads(value)
        if (
            isinstance(configured, dict)
            and set(configured) <= {"BACKEND", "OPTIONS"}
            and isinstance(configured.get("BACKEND"), str)
            and isinstance(configured.get("OPTIONS", {}), dict)
        ):
            return configured
    raise ImproperlyConfigured(
        'GAUGEBOOK_STORAGE must be JSON that reads like {"BACKEND": "…", "OPTIONS": {…}}.'
    )
