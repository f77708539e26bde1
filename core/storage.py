"""Stores each file under the digest of its content, so a name always means the same bytes."""

import os
import secrets
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path, PurePosixPath
from typing import Any

from django.conf import settings
from django.core.files.base import ContentFile, File
from django.core.files.storage import FileSystemStorage, Storage, default_storage
from django.utils.module_loading import import_string

from core.digests import digest
from core.errors import first_line

_unstored: ContextVar[Mapping[str, bytes]] = ContextVar("unstored")


class StorageFault(OSError):
    """The storage failed. The message is a sentence for whoever runs Gaugebook."""


class Lost(StorageFault):
    """The storage works, but a file is missing or no longer matches the digest in its name."""


class DurableStorage(FileSystemStorage):
    """Writes each file atomically, and flushes it to disk before the database refers to it."""

    def _save(self, name: str, content: "File[Any]") -> str:
        target = Path(self.path(name))
        target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        handle, draft = tempfile.mkstemp(dir=target.parent, prefix=".")
        try:
            with os.fdopen(handle, "wb") as file:
                file.writelines(content.chunks())
                file.flush()
                os.fsync(file.fileno())
            Path(draft).replace(target)
        finally:
            Path(draft).unlink(missing_ok=True)
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
        return name


@contextmanager
def faults() -> Iterator[None]:
    """Turns any error into a StorageFault, because each storage backend has its own exceptions."""
    try:
        yield
    except StorageFault:
        raise
    except Exception as error:
        own = settings.STORAGES["default"] == {"BACKEND": "core.storage.DurableStorage"}
        setting = "GAUGEBOOK_DATA" if own else "GAUGEBOOK_STORAGE"
        raise StorageFault(
            f"the file storage in {setting} can't be used: {first_line(error)}"
        ) from error


def name_of(folder: str, content: bytes, suffix: str) -> str:
    sha256 = digest(content)
    return f"{folder}/{sha256[:2]}/{sha256}{suffix}"


@contextmanager
def as_if_stored(files: Mapping[str, bytes]) -> Iterator[None]:
    """Lets this thread `load` files that are not stored, so that a preview leaves none behind."""
    token = _unstored.set(files)
    try:
        yield
    finally:
        _unstored.reset(token)


@faults()
def store(folder: str, content: bytes, suffix: str) -> str:
    name = name_of(folder, content, suffix)
    if default_storage.exists(name):
        if is_whole(name):
            return name
        default_storage.delete(name)
    return default_storage.save(name, ContentFile(content))


@faults()
def load_unchecked(name: str) -> bytes:
    try:
        with default_storage.open(name) as file:
            content: bytes = file.read()
    except FileNotFoundError:
        raise Lost(f"the stored file {name} is missing") from None
    return content


def load(name: str) -> bytes:
    content = _unstored.get({}).get(name) or load_unchecked(name)
    if not PurePosixPath(name).name.startswith(digest(content)):
        raise Lost(f"the stored file {name} has been changed")
    return content


def is_whole(name: str) -> bool:
    try:
        load(name)
    except Lost:
        return False
    return True


def _require_backend() -> None:
    # Check that BACKEND is a storage class, because Django would call whatever it names.
    name = str(settings.STORAGES["default"]["BACKEND"])
    backend = import_string(name)
    if not (isinstance(backend, type) and issubclass(backend, Storage)):
        raise TypeError(f"{name} is not a Django storage")


@faults()
def require_readable() -> None:
    """Raises StorageFault unless the storage can be read.

    The check lists a folder, because opening a file can't tell a wrong bucket from a missing file.
    """
    _require_backend()
    with suppress(FileNotFoundError, NotImplementedError):
        default_storage.listdir("keys")


@faults()
def require_writable() -> None:
    _require_backend()
    name = default_storage.save(f".trial-{secrets.token_hex(8)}", ContentFile(b"trial"))
    load_unchecked(name)
    # Tolerate a failed delete: a storage for legal documents may forbid deleting.
    with suppress(Exception):
        default_storage.delete(name)
