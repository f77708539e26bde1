"""The system libraries that WeasyPrint needs."""

import ctypes
import ctypes.util
import sys

from django.core.exceptions import ImproperlyConfigured

INSTALL = "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 (Fedora: dnf install pango; macOS: brew install pango)"


def require_libraries() -> None:
    try:
        ctypes.CDLL(
            "libpangoft2-1.0.so.0"
            if sys.platform == "linux"
            else ctypes.util.find_library("pangoft2-1.0") or "pango"
        )
    except OSError:
        raise ImproperlyConfigured(
            f"Pango is needed to print certificates. Install it with: {INSTALL}"
        ) from None
