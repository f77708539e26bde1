"""The `gaugebook` command: manage.py under another name."""

import io
import os
import sys

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands, load_command_class
from django.db import OperationalError

from core.storage import StorageFault
from gaugebook import __version__, environment, startup

HELP = ("help", "--help", "-h")
# These commands create no data folder, so that anyone can check a certificate on any machine.
WITHOUT_DATA = ("budget", "evaluate", "procedure", "verify_certificate", "validate", *HELP)
SERVICES = ("serve", "worker", "beat")


def usage() -> str:
    """Returns the help text. It leaves out Django's own commands, which bypass the audit trail."""
    django.setup()
    own = {name: app for name, app in get_commands().items() if app in settings.OWN_APPS}
    lines = (f"  {name:<20} {load_command_class(own[name], name).help}" for name in sorted(own))
    return "\n".join(["usage: gaugebook COMMAND [--help]", "", *lines])


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gaugebook.settings")
    for stream in (sys.stdout, sys.stderr):
        # Write UTF-8 to a pipe, and escape what a terminal can't show, so that Chinese output never
        # crashes a command in the C locale.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                encoding=None if stream.isatty() else "utf-8", errors="backslashreplace"
            )
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    if command in ("version", "--version"):
        print(__version__)
        return
    try:
        if command not in WITHOUT_DATA:
            environment.prepare_data_folder()
        # Load the settings now, to report a bad one plainly. Django would load them only on first
        # use.
        __import__(os.environ["DJANGO_SETTINGS_MODULE"])
        if command in SERVICES and not {"--check", *HELP} & set(sys.argv):
            django.setup()
            startup.require_usable_settings()
        if command in HELP and len(sys.argv) < 3:
            print(usage())
        else:
            execute_from_command_line(["gaugebook", *sys.argv[1:]])
    except (ImproperlyConfigured, OperationalError, StorageFault) as error:
        sys.exit(f"gaugebook: {error}")
