"""Reads the environment. A bad setting stops start-up with a sentence."""

import json
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

SECRET_FILE = "secret-key"


def data_folder() -> Path:
    if named := os.environ.get("GAUGEBOOK_DATA"):
        return Path(named).expanduser().resolve()
    checkout = Path(__file__).resolve().parent.parent
    if (checkout / "manage.py").exists() and (checkout / "run").exists():
        return checkout / "data"
    return Path.home() / ".local" / "share" / "gaugebook"


def prepare_data_folder() -> None:
    folder = data_folder()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not (folder / SECRET_FILE).exists():
            # Linked into place whole, since web and worker may start at the same moment.
            with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
                draft.write(secrets.token_urlsafe(50))
                draft.flush()
                os.link(draft.name, folder / SECRET_FILE)
    except OSError as error:
        message = f"GAUGEBOOK_DATA: can't write to {folder} ({error.strerror})."
        raise ImproperlyConfigured(message) from error


def secret_key() -> str:
    if given := os.environ.get("GAUGEBOOK_SECRET_KEY"):
        if len(given) < 50:
            raise ImproperlyConfigured("GAUGEBOOK_SECRET_KEY must have at least 50 characters.")
        return given
    try:
        return (data_folder() / SECRET_FILE).read_text().strip()
    except OSError:
        # Only a command that needs no data folder gets here, and it signs nothing.
        return secrets.token_urlsafe(50)


def url(name: str, *schemes: str) -> SplitResult | None:
    if not (value := os.environ.get(name)):
        return None
    # The value stays out of the message, since it may hold a password.
    message = f"{name} must be an address that starts with {'://, or '.join(schemes)}://."
    try:
        parts = urlsplit(value)
        if parts.scheme in schemes and parts.port != 0:
            return parts
    except ValueError:
        pass
    raise ImproperlyConfigured(message)


def site() -> SplitResult | None:
    parts = url("GAUGEBOOK_URL", "https", "http")
    if parts and (not parts.hostname or parts.path.strip("/")):
        raise ImproperlyConfigured("GAUGEBOOK_URL must name a host and no path.")
    return parts


def whole_number(name: str, default: int) -> int:
    value = os.environ.get(name) or str(default)
    if not (value.isascii() and value.isdigit() and int(value) > 0):
        raise ImproperlyConfigured(f"{name} must be a whole number above 0, not {value!r}.")
    return int(value)


def database() -> dict[str, Any]:
    if parts := url("DATABASE_URL", "postgres", "postgresql"):
        configured: dict[str, Any] = environ.Env.db_url_config(os.environ["DATABASE_URL"])
        if not parts.path.strip("/"):
            raise ImproperlyConfigured("DATABASE_URL must end in the name of a database.")
        configured["OPTIONS"] = {"connect_timeout": 5} | configured.get("OPTIONS", {})
    else:
        configured = {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": data_folder() / "gaugebook.sqlite3",
            "OPTIONS": {
                # A deferred transaction that later writes fails at once instead of waiting.
                "transaction_mode": "IMMEDIATE",
                "timeout": 60,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            },
        }
    return configured | {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}


def mail() -> dict[str, Any]:
    if not url("EMAIL_URL", "smtp", "smtp+tls", "smtp+ssl"):
        return {}
    if "@" not in os.environ.get("EMAIL_FROM", ""):
        raise ImproperlyConfigured("EMAIL_URL needs EMAIL_FROM, the address that mail comes from.")
    configured: dict[str, Any] = environ.Env.email_url_config(os.environ["EMAIL_URL"])
    return configured


def storage() -> dict[str, Any]:
    if not (given := os.environ.get("GAUGEBOOK_STORAGE")):
        return {"BACKEND": "core.storage.DurableStorage"}
    with suppress(ValueError):
        if isinstance(configured := json.loads(given), dict) and "BACKEND" in configured:
            return configured
    raise ImproperlyConfigured('GAUGEBOOK_STORAGE must be JSON with "BACKEND" and "OPTIONS".')
