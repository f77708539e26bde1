"""Holds an installation's PDFs in mid-job, so that no test relies on rendering being slow."""

from harness.servers import wait_until


class RenderGate:
    """It starts closed. The installation must have the app `trial`, which does the waiting."""

    def __init__(self, installation):
        self._folder = installation.folder / "gate"
        self._folder.mkdir()

    def wait_for(self, count):
        """Returns the ids of the processes at the gate, once there are this many."""
        wait_until(lambda: len(list(self._folder.iterdir())) == count, f"{count} at the gate")
        return {int(place.name) for place in self._folder.iterdir()}

    def let_through(self, pid):
        (self._folder / str(pid)).unlink()

    def open(self):
        self._folder.rename(self._folder.with_name("opened-gate"))
