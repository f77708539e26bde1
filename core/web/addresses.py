"""Normalises Gaugebook's public address to the form in which a browser sends it."""

import ipaddress
import re
from urllib.parse import urlsplit

import idna

DEFAULT_PORTS = {"http": 80, "https": 443}


def origin(address: str) -> str:
    """Returns the address with a lower-case ASCII host and without a default port.

    Raises ValueError if the address is anything but a scheme, a host and an optional port.
    """
    parts = urlsplit(address.strip())
    beyond = parts.path.strip("/") or parts.query or parts.fragment or "@" in parts.netloc
    if parts.scheme not in DEFAULT_PORTS or not parts.hostname or parts.port == 0 or beyond:
        raise ValueError(address)
    host = parts.hostname.removesuffix(".")
    if parts.netloc.startswith("["):
        host = f"[{ipaddress.IPv6Address(host)}]"
    elif not re.fullmatch(r"[a-z0-9-]+(\.[a-z0-9-]+)*", host):
        host = idna.encode(host, uts46=True).decode().removesuffix(".")
    port = "" if parts.port in (None, DEFAULT_PORTS[parts.scheme]) else f":{parts.port}"
    return f"{parts.scheme}://{host}{port}"
