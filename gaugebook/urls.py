from functools import partial

from django.urls import include, path
from django.views.i18n import set_language

from audit.views import audit_trail
from certificates.designing.views import picture
from core.web.access import MANAGERS, PUBLIC, SENIORS, SIGNED_IN, route
from core.web.views import health
from gaugebook import validation
from gaugebook.api.urls import api_patterns
from gaugebook.views.home import home
from gaugebook.views.overview import overview
from gaugebook.views.search import search
from jobs.views import background_work

urlpatterns = [
    route("", home, "home", SIGNED_IN),
    route("search/", search, "search", SIGNED_IN),
    route("overview/", overview, "overview", SENIORS),
    route("audit/", audit_trail, "audit", SENIORS),
    route("jobs/", background_work, "jobs", MANAGERS),
    # Version 1.0 served the stamp here.
    route("laboratory/stamp.png", partial(picture, name="stamp"), "stamp", MANAGERS),
    route("validation.pdf", validation.report_view, "validation", MANAGERS),
    path("api/v1/", api_patterns()),
    route("language/", set_language, "set_language", PUBLIC),
    route("health/", health, "health", PUBLIC),
    *(
        path("", include(f"{app}.urls"))
        for app in (
            "accounts",
            "authoring",
            "instruments",
            "monitoring",
            "orders",
            "calibration",
            "certificates",
            "certificates.designing",
            "certificates.stationery",
        )
    ),
]
