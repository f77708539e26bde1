from calibration.views.results import results_route
from certificates.services import certificate_issue
from certificates.views import certificates, portal, public, readable, review, seal
from core.web.access import CUSTOMERS, MANAGERS, PUBLIC, SIGNED_IN, STAFF, SUPERVISORS, route

urlpatterns = [
    results_route(approve=certificate_issue, template="certificates/record.html"),
    route("records/<int:key>/preview.pdf", review.preview, "preview", STAFF),
    route("review/", review.review, "review", SUPERVISORS),
    route("review/batches/<int:key>/", review.batch, "batch", SUPERVISORS),
    route("certificates/", certificates.certificates, "certificates", STAFF),
    route("certificates/labels.pdf", certificates.status_labels, "status-labels", STAFF),
    route(
        "orders/<int:key>/status-labels.pdf",
        certificates.status_labels,
        "order-status-labels",
        STAFF,
    ),
    # A customer reaches only their own: see `visible_to`.
    route("certificates/all.zip", certificates.certificates_zip, "certificates-zip", SIGNED_IN),
    route(
        "certificates/<int:key>/certificate.pdf",
        certificates.certificate_pdf,
        "certificate-pdf",
        SIGNED_IN,
    ),
    route(
        "certificates/<int:key>/first.pdf",
        certificates.first_pdf,
        "certificate-first-pdf",
        SIGNED_IN,
    ),
    route(
        "certificates/<int:key>/dcc.xml", certificates.certificate_xml, "certificate-xml", SIGNED_IN
    ),
    route("portal/", portal.certificates, "portal", CUSTOMERS),
    route("portal/certificates/<int:key>/", portal.certificate, "portal-certificate", CUSTOMERS),
    route("portal/instruments/", portal.instruments, "portal-instruments", CUSTOMERS),
    route("portal/instruments/<int:key>/", portal.instrument, "portal-instrument", CUSTOMERS),
    route("portal/orders/", portal.orders, "portal-orders", CUSTOMERS),
    route("verify/", public.verify, "verify-file", PUBLIC),
    route("verify/<str:token>/", public.verify, "verify", PUBLIC),
    route("seal.pem", public.seal_certificates, "seal-pem", PUBLIC),
    route("certificates/readable/", readable.readable_files, "readable-files", MANAGERS),
    route("seal/", seal.seal_keys, "seal", MANAGERS),
    route("seal/time-stamps/", seal.time_stamp_service, "time-stamp-service", MANAGERS),
]
