from certificates.designing import views
from core.web.access import MANAGERS, route

urlpatterns = [
    route("design/", views.design, "design", MANAGERS),
    route("design/preview/", views.live_preview, "design-preview", MANAGERS),
    route("design/specimen.pdf", views.specimen_pdf, "design-specimen", MANAGERS),
    route("design/pictures/<slug:name>.png", views.picture, "design-picture", MANAGERS),
]
