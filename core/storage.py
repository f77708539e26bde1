"""Stored files are named by their content, so a name never comes to mean another file."""

import os
import tempfile
from pathlib import Path, PurePosixPath
from typing import Any

from django.core.files.base import ContentFile, File
from django.core.files.storage import FileSystemStorage, default_storage

from core.digests import digest


class DurableStorage(FileSystemStorage):
    """A file appears whole or not at all, and is on the disk before the database names it."""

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


def store(folder: str, content: bytes, suffix: str) -> str:
    sha256 = digest(content)
    name = f"{folder}/{sha256[:2]}/{sha256}{suffix}"
    if default_storage.exists(name):
        if is_whole(name):
            return name
        default_storage.delete(name)
    return default_storage.save(name, ContentFile(content))


def load(name: str) -> bytes:
    """Raises OSError if the file is gone or no longer what its name says."""
    with default_storage.open(name) as file:
        content: bytes = file.read()
    if not PurePosixPath(name).name.startswith(digest(content)):
        raise OSError(f"the stored file {name} has been changed")
    return content


def is_whole(name: str) -> bool:
    try:
        load(name)
    except OSError:
        return False
    return True
