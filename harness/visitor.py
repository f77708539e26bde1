"""A person's browser, as far as cookies and forms go."""

import io
import re
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Mapping
from http.cookiejar import CookieJar
from typing import NamedTuple

from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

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
    def __init__(self, url: str, username: str | None) -> None:
        """Signs in, unless there is no user name."""
        self.url, self.cookies = url, CookieJar()
        handlers = (
            urllib.request.ProxyHandler({}),
            urllib.request.HTTPCookieProcessor(self.cookies),
            _Stay(),
        )
        self._opener = urllib.request.build_opener(*handlers)
        self.get("/sign-in/")
        fields = {"username": username, "password": PASSWORD}
        if username and self.post("/sign-in/", fields).status != 302:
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

    def _post(self, path: str, body: bytes, headers: Mapping[str, str]) -> Answer:
        token = next(c.value or "" for c in self.cookies if c.name == "csrftoken")
        return self._send(path, body, {"X-CSRFToken": token, **headers})

    def post(self, path: str, fields: Mapping[str, object], *, scripted: bool = False) -> Answer:
        headers = {"X-Requested-With": "fetch"} if scripted else {}
        return self._post(path, urllib.parse.urlencode(fields, doseq=True).encode(), headers)

    def upload(self, path: str, field: str, content: bytes) -> Answer:
        body = encode_multipart(BOUNDARY, {field: io.BytesIO(content)})
        return self._post(path, body, {"Content-Type": MULTIPART_CONTENT})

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
