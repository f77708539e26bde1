"""A stand-in for a cloud storage, which raises errors of its own kind."""

from pathlib import Path

from django.core.files.storage import FileSystemStorage


class ClientError(Exception):
    pass


class Bucket(FileSystemStorage):
    """The bucket is a folder. A file named `refuses` in it lists the methods that fail."""

    def __init__(self, bucket):
        super().__init__(location=bucket)

    def _answer(self, method):
        refuses = Path(self.location) / "refuses"
        if not refuses.parent.is_dir():
            raise ClientError("NoSuchBucket\nand a second line")
        if refuses.exists() and method in refuses.read_text():
            raise ClientError("AccessDenied")

    def _open(self, name, mode="rb"):
        self._answer("open")
        return super()._open(name, mode)

    def _save(self, name, content):
        self._answer("save")
        return super()._save(name, content)

    def listdir(self, path):
        self._answer("listdir")
        return super().listdir(path)
