from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.web.access import CUSTOMERS, MANAGERS, SENIORS, STAFF, SUPERVISORS

MENU = (
    (
        "",
        (
            ("home", _("My work"), STAFF),
            ("review", _("Review"), SUPERVISORS),
            ("overview", _("Overview"), SENIORS),
            ("orders", _("Orders"), STAFF),
            ("records", _("Records"), STAFF),
            ("certificates", _("Certificates"), STAFF),
            ("portal", _("My certificates"), CUSTOMERS),
            ("portal-instruments", _("My instruments"), CUSTOMERS),
            ("portal-orders", _("My orders"), CUSTOMERS),
            ("notices", _("Messages"), CUSTOMERS),
        ),
    ),
    (
        _("Registers"),
        (
            ("instruments", _("Instruments"), STAFF),
            ("customers", _("Customers"), STAFF),
            ("standards", _("Standards"), STAFF),
            ("procedures", _("Procedures"), STAFF),
        ),
    ),
    (
        _("Quality"),
        (
            ("measurement-standards", _("Measurement standards"), STAFF),
            ("monitoring", _("Planned checks"), STAFF),
            ("authorisations", _("Authorisations"), STAFF),
            ("accredited-scope", _("Accredited scope"), STAFF),
        ),
    ),
    (
        _("Management"),
        (
            ("laboratory", _("Laboratory"), MANAGERS),
            ("design", _("Certificate design"), MANAGERS),
            ("people", _("People"), MANAGERS),
            ("seal", _("Seal"), MANAGERS),
            ("audit", _("Audit trail"), SENIORS),
            ("jobs", _("Background work"), MANAGERS),
        ),
    ),
)


def navigation(request: HttpRequest) -> dict[str, Any]:
    def menu() -> list[tuple[object, list[tuple[str, object, bool]]]]:
        user = getattr(request, "user", None)
        sections = [
            (title, [(reverse(name), label) for name, label, rule in links if rule.admits(user)])
            for title, links in MENU
        ]
        within = (
            url
            for _title, links in sections
            for url, _label in links
            if request.path.startswith(url)
        )
        here = max(
            (url for url in within if url != "/" or request.path == "/"), key=len, default=""
        )
        return [
            (title, [(url, label, url == here) for url, label in links])
            for title, links in sections
            if links
        ]

    return {"menu": menu}
