"""A browser without scripts. It sends only what a page's own HTML offers, with CSRF enforced."""

from urllib.parse import urlencode, urljoin, urlsplit

import lxml.html
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from tests.support import PASSWORD, text_of

URLENCODED = "application/x-www-form-urlencoded"


class Browser:
    def __init__(self, username=None, password=PASSWORD, **client_options):
        self.client = Client(enforce_csrf_checks=True, **client_options)
        if username:
            page = self.open("/sign-in/").press("Sign in", username=username, password=password)
            assert page.url != "/sign-in/", page.text

    def open(self, url):
        return self.arrive(url, self.client.get(url))

    def arrive(self, url, response):
        if response.status_code == 302:
            return self.open(urljoin(url, response["Location"]))
        return Page(self, url, response)

    def send(self, page, form, button, fields):
        """Returns the address that was asked and the server's first answer."""
        url = urljoin(page.url, button.get("formaction") or form.get("action") or "")
        if form.method == "GET":
            url = f"{urlsplit(url).path}?{urlencode(fields, doseq=True)}"
            return url, self.client.get(url)
        if form.get("enctype") == "multipart/form-data":
            return url, self.client.post(url, fields)
        return url, self.client.post(url, urlencode(fields, doseq=True), URLENCODED)


class Page:
    def __init__(self, browser, url, response):
        self.browser, self.url, self.response = browser, url, response
        self.status, self.content = response.status_code, response.getvalue()
        is_html = response["Content-Type"].startswith("text/html")
        self.html = lxml.html.document_fromstring(self.content.decode()) if is_html else None

    @property
    def text(self):
        return text_of(self.response)

    def value(self, name):
        return self.html.xpath("//*[@name=$name]", name=name)[0].value

    def follow(self, words):
        link, *_ = self.html.xpath("//main//a[normalize-space()=$words]", words=words)
        return self.browser.open(urljoin(self.url, link.get("href")))

    def button(self, words):
        """The last submit button with these words, or with this value."""
        found = self.html.xpath(
            "//form//button[not(@type='button')][normalize-space()=$words or @value=$words]",
            words=words,
        )
        assert found, f"{self.url} has no button “{words}”: {self.text}"
        return found[-1]

    def press(self, words, values=None, /, **more):
        """Fills in the button's form and sends it. Bytes are a file, and True ticks a box."""
        button = self.button(words)
        return self._submit(next(button.iterancestors("form")), button, (values or {}) | more)

    def enter(self, name, text):
        """Types in a field and presses Enter, which uses the form's first button if it has one."""
        [form] = self.html.xpath("(//form[.//input[@name=$name]])[1]", name=name)
        return self._submit(form, next(form.iter("button"), {}), {name: text})

    def _submit(self, form, button, values):
        fields = fields_of(form, values)
        if button.get("name"):
            fields[button.get("name")] = [button.get("value")]
        return self.browser.arrive(*self.browser.send(self, form, button, fields))


def fields_of(form, values):
    fields, controls = {}, {}
    for control in form.inputs:
        controls.setdefault(control.name, []).append(control)
    for name, text in form.form_values():
        # HTML drops the line break that opens a text area.
        fields.setdefault(name, []).append((text or "").removeprefix("\n"))
    for name, value in values.items():
        assert name in controls, f"the form has no field {name}, only {list(controls)}"
        fields[name] = _as_sent(form, controls[name], value)
    return fields


def _as_sent(form, controls, value):
    first = controls[0]
    kind = first.get("type", first.tag)
    assert kind != "hidden" and first.get("readonly") is None, f"{first.name} can't be typed in"
    if kind == "file":
        assert form.get("enctype") == "multipart/form-data", "this form can't send a file"
        return [SimpleUploadedFile("upload", value)]
    if kind not in ("select", "checkbox", "radio"):
        return [str(value)]
    offered = first.value_options if kind == "select" else [c.get("value", "on") for c in controls]
    if isinstance(value, bool):
        return offered if value else []
    chosen = [str(each) for each in (value if isinstance(value, list) else [value])]
    assert set(chosen) <= set(offered), f"{first.name} offers {offered}, not {chosen}"
    return chosen
