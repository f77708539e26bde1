"""Settings that are refused, and those that say how Gaugebook is reached."""

import http.client
import re
from contextlib import closing
from urllib.parse import urlencode

import pytest

from core.web.addresses import origin
from harness.installation import ROOT, Installation


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://user:hunter2@127.0.0.1/db"),
        ("DATABASE_URL", "postgresql://user:hunter2@127.0.0.1:port/db"),
        ("DATABASE_URL", "postgresql://user:hunter2@127.0.0.1/db?colour=red"),
        ("REDIS_URL", "127.0.0.1:6379"),
        ("REDIS_URL", "redis://:hunter2@127.0.0.1/first"),
        ("GAUGEBOOK_URL", "https://lab.example/path"),
        ("GAUGEBOOK_PROXY", "nginx"),
        ("GAUGEBOOK_PROXY", "0.0.0.0/0"),
        ("EMAIL_URL", "smtp://"),
        ("EMAIL_URL", "smtp+tls://user:hunter2@127.0.0.1:465"),
        ("EMAIL_URL", "smtp://user:hunter2密@127.0.0.1"),
        ("EMAIL_FROM", ""),
        ("EMAIL_FROM", "one@lab.example, two@lab.example"),
        ("GAUGEBOOK_SECRET_KEY", "hunter2"),
        ("GAUGEBOOK_SECRET_KEY", "hunter2\udcff" * 9),
        ("GAUGEBOOK_JOB_LEASE", "soon"),
        ("GAUGEBOOK_JOB_SWEEP", "9" * 20),
        ("GAUGEBOOK_STORAGE", "s3"),
        ("GAUGEBOOK_STORAGE", '{"BACKEND": "core.storage.DurableStorage", "options": {}}'),
        ("GAUGEBOOK_STORAGE", '{"BACKEND": "collections.Counter"}'),
        ("GAUGEBOOK_DATA", str(ROOT / "README.md" / "data")),
        ("GAUGEBOOK_DATA", "~no-such-user/data"),
    ],
)
def test_a_bad_setting_stops_start_up_with_a_sentence(tmp_path, name, value):
    mail = {"EMAIL_URL": "smtp://127.0.0.1", "EMAIL_FROM": "lab@lab.example"}
    installation = Installation(tmp_path, **(mail if name in mail else {}) | {name: value})
    # No port has this number, so a setting that slips through leaves nothing running.
    refusal = installation.run("serve", "--port=-1", check=False)
    [sentence] = refusal.stderr.splitlines()
    assert refusal.returncode == 1 and name in sentence and "hunter2" not in sentence


@pytest.mark.parametrize(
    ("file", "content"), [("secret-key", ""), ("gaugebook.sqlite3", "x" * 999)]
)
def test_a_damaged_data_folder_stops_start_up_with_a_sentence(tmp_path, file, content):
    installation = Installation(tmp_path)
    installation.data.mkdir()
    (installation.data / file).write_text(content)
    [sentence] = installation.run("serve", "--port=-1", check=False).stderr.splitlines()
    assert "GAUGEBOOK_DATA" in sentence and (installation.data / file).read_text() == content


def test_the_public_address_is_written_as_a_browser_sends_it():
    for typed, sent in {
        "HTTPS://Lab.Example:443/": "https://lab.example",
        "http://lab.example:443": "http://lab.example:443",
        "http://实验室。example:80": "http://xn--qbtm5249b.example",
        "http://straße.example": "http://xn--strae-oqa.example",
        "http://[0:0::1]:8000": "http://[::1]:8000",
    }.items():
        assert origin(typed) == sent
    for typed in ("lab", "http://", "http://a b", "http://*", "http://u@lab", "http://lab?x"):
        with pytest.raises(ValueError):
            origin(typed)


def ask(installation, path, headers, form=None, source="127.0.0.1"):
    link = http.client.HTTPConnection("127.0.0.1", installation.port, source_address=(source, 0))
    with closing(link):
        headers = headers | {"Content-Type": "application/x-www-form-urlencoded"}
        link.request("POST" if form else "GET", path, form and urlencode(form), headers)
        answer = link.getresponse()
        answer.read()
        return answer


@pytest.fixture(scope="module")
def behind_a_proxy(tmp_path_factory):
    with Installation(
        tmp_path_factory.mktemp("proxy"),
        GAUGEBOOK_URL="http://实验室.Example:80",
        GAUGEBOOK_PROXY="127.0.0.1, 198.51.100.0/24",
    ) as installation:
        installation.run("migrate")
        installation.call("harness.seed.laboratory", 1)
        yield installation.start_all()


def test_a_chinese_host_name_takes_pages_and_forms(behind_a_proxy):
    host = "xn--qbtm5249b.example"
    page = ask(behind_a_proxy, "/sign-in/", {"Host": host})
    token = re.search(r"csrftoken=(\w+)", page.headers["Set-Cookie"])[1]
    form = {"username": "manager", "password": "gaugebook-demo", "csrfmiddlewaretoken": token}
    # The second proxy does not pass the host's name on.
    for passed_on in ({"Host": host}, {}):
        headers = passed_on | {"Origin": f"http://{host}", "Cookie": f"csrftoken={token}"}
        assert ask(behind_a_proxy, "/sign-in/", headers, form).status == 302
    assert ask(behind_a_proxy, "/sign-in/", {"Host": "other.example"}).status == 400


def test_only_the_named_proxies_are_believed_about_a_visitors_address(behind_a_proxy):
    def check(forwarded, source="127.0.0.1"):
        headers = {"X-Forwarded-For": forwarded}
        return ask(behind_a_proxy, "/verify/guess/", headers, source=source).status

    assert [check("192.0.2.1") for _ in range(61)][-2:] == [404, 429]
    assert check("192.0.2.2") == 404
    for same in ("192.0.2.2, 192.0.2.1", "192.0.2.1:5000", "192.0.2.1, 198.51.100.7"):
        assert check(same) == 429
    assert check("192.0.2.1", source="127.0.0.2") == 404
