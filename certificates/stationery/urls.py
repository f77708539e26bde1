from certificates.stationery import views
from core.web.access import MANAGERS, STAFF, route

urlpatterns = [
    route("stationery/", views.stocks, "stationery", MANAGERS),
    route("stationery/<slug:name>/", views.stock, "stationery-stock", MANAGERS),
    route(
        "certificates/<int:key>/on-cover/<slug:name>.pdf",
        views.certificate_pdf,
        "certificate-on-cover",
        STAFF,
    ),
]
