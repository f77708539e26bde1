"""The backup's file format: a gzipped tar, streamed, whose last member is a digest of the others."""

import gzip
import hashlib
import io
import os
import tarfile
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

END = "sha256"
# A larger member means a damaged archive: no stored file or chunk of rows comes near this size.
MAX_MEMBER_BYTES = 256 * 1024 * 1024

Member = tuple[str, bytes]


class Damaged(Exception):
    pass


def _add_to_digest(running: "hashlib._Hash", name: str, content: bytes) -> None:
    running.update(f"{name}\0{len(content)}\0".encode())
    running.update(content)


def write(path: Path, members: Iterable[Member]) -> None:
    """Writes the archive atomically, as a file that only its owner can read."""
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    running = hashlib.sha256()
    try:
        with os.fdopen(handle, "wb") as file:
            with (
                gzip.GzipFile("", "wb", 1, file, mtime=0) as packed,
                tarfile.open(fileobj=packed, mode="w|") as tar,
            ):

                def add(name: str, content: bytes) -> None:
                    member = tarfile.TarInfo(name)
                    member.size, member.mode = len(content), 0o600
                    tar.addfile(member, io.BytesIO(content))
                    # Keep memory bounded: tarfile remembers every member that it has written.
                    tar.members.clear()  # type: ignore[attr-defined]

                for name, content in members:
                    _add_to_digest(running, name, content)
                    add(name, content)
                add(END, running.hexdigest().encode())
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def read(path: Path) -> Iterator[Member]:
    """Yields the archive's members.

    Damaged may be raised as late as after the last member, so read to the end before trusting any.
    """
    running, stated = hashlib.sha256(), b""
    try:
        with gzip.open(path) as packed, tarfile.open(fileobj=packed, mode="r|") as tar:
            while member := tar.next():
                if (
                    stated
                    or not member.isfile()
                    or member.size > MAX_MEMBER_BYTES
                    or ".." in member.name
                ):
                    raise Damaged
                content = (tar.extractfile(member) or io.BytesIO()).read()
                tar.members.clear()  # type: ignore[attr-defined]
                if member.name == END:
                    stated = content
                else:
                    _add_to_digest(running, member.name, content)
                    yield member.name, content
            # Read to the end of the file, which makes gzip verify its checksum.
            while packed.read(2**20):
                pass
    except (tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError, UnicodeError) as error:
        raise Damaged from error
    if stated != running.hexdigest().encode():
        raise Damaged
