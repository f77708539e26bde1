"""Runs Gaugebook's commands in forks of a process that has imported the libraries already.

Most of a short command's time goes into those imports. A fork is a process of its own all the same,
with its own environment, settings and database connections.
"""

import multiprocessing
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from harness.servers import wait_until

_FORK_SERVER = multiprocessing.get_context("forkserver")
_FORK_SERVER.set_forkserver_preload(["harness.preloaded"])


def _main(
    arguments: Sequence[str], environment: Mapping[str, str], folder: Path, logs: Sequence[Path]
) -> None:
    os.setsid()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for descriptor, log in enumerate(logs, 1):
        with log.open("ab") as file:
            os.dup2(file.fileno(), descriptor)
    sys.argv = ["gaugebook", *arguments]
    from gaugebook import cli

    cli.main()


class Fork:
    """A running command, in a session of its own. Its methods are those of `subprocess.Popen`."""

    def __init__(
        self,
        arguments: Sequence[str],
        environment: Mapping[str, str],
        folder: Path,
        stdout: Path,
        stderr: Path,
    ) -> None:
        self._process = _FORK_SERVER.Process(
            target=_main, args=(arguments, environment, folder, (stdout, stderr))
        )
        self._process.start()
        assert self._process.pid
        self.pid = self._process.pid
        wait_until(self._leads_its_session, "the fork to start", pause=0.005)

    def _leads_its_session(self) -> bool:
        """Until it does, a signal to its process group would miss the fork."""
        try:
            return os.getsid(self.pid) == self.pid
        except ProcessLookupError:
            return True

    def poll(self) -> int | None:
        return self._process.exitcode

    def wait(self) -> int:
        self._process.join()
        assert self._process.exitcode is not None
        return self._process.exitcode
