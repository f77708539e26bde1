"""A person's browser, as far as cookies and forms go."""

import re
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Mapping
from http.cookiejar import CookieJar
from typing import NamedTuple

PASSWORD = "gaugebook-demo"


class Answer(NamedTuple):
    status: int
    body: bytes

    @property
    def text(self) -> str:
        return self.body.decode()

    def field(self, name: str) -> str:
        found = re.search(rf'name="{name}" value="([^"]*)"', self.text)
        return found[1] if found else ""


class _Stay(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *arguments: object) -> None:
        return None


class Visitor:
    def __init__(self, url: str, username: str) -> None:
        self.url, self.cookies = url, CookieJar()
        handlers = (
            urllib.request.ProxyHandler({}),
            urllib.request.HTTPCookieProcessor(self.cookies),
            _Stay(),
        )
        self._opener = urllib.request.build_opener(*handlers)
        self.get("/sign-in/")
        if self.post("/sign-in/", {"username": username, "password": PASSWORD}).status != 302:
            raise RuntimeError(f"{username} could not sign in")

    def _send(self, path: str, body: bytes | None, headers: Mapping[str, str]) -> Answer:
        request = urllib.request.Request(
            self.url + path, body, {"Accept-Language": "en", **headers}
        )
        try:
            with self._opener.open(request, timeout=180) as response:
                return Answer(response.status, response.read())
        except urllib.error.HTTPError as refusal:
            with refusal:
                return Answer(refusal.code, refusal.read())

    def get(self, path: str) -> Answer:
        return self._send(path, None, {})

    def post(self, path: str, fields: Mapping[str, object], *, scripted: bool = False) -> Answer:
        headers = {
            "X-CSRFToken": next(c.value or "" for c in self.cookies if c.name == "csrftoken")
        }
        headers |= {"X-Requested-With": "fetch"} if scripted else {}
        return self._send(path, urllib.parse.urlencode(fields, doseq=True).encode(), headers)

    def approve(self, record: int, shown: str = "") -> Answer:
        page = f"/records/{record}/"
        return self.post(
            page,
            {
                "shown": shown or self.get(page).field("shown"),
                "password": PASSWORD,
                "action": "approve",
            },
        )
