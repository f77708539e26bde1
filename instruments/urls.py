from functools import partial

from core.web.access import MANAGERS, SENIORS, STAFF, route
from instruments.views import accreditation, authorisations, imports, instruments, scope, standards
from instruments.views import measurement_standards as measurement

urlpatterns = [
    route("instruments/", instruments.instruments, "instruments", STAFF),
    route("instruments/new/", instruments.instrument_edit, "instrument-new", STAFF),
    route("instruments/<int:key>/edit/", instruments.instrument_edit, "instrument-edit", STAFF),
    route("instruments/<int:key>/mpe/", instruments.instrument_mpe, "instrument-mpe", STAFF),
    route("standards/", standards.standards, "standards", STAFF),
    route("standards/new/", standards.standard_edit, "standard-new", SENIORS),
    route("standards/<int:key>/", standards.standard, "standard", STAFF),
    route("standards/<int:key>/edit/", standards.standard_edit, "standard-edit", SENIORS),
    route(
        "standards/<int:key>/certificates/new/",
        standards.certificate_new,
        "standard-certificate-new",
        SENIORS,
    ),
    route("standards/<int:key>/take-out/", standards.take_out, "standard-take-out", SENIORS),
    route("standards/<int:key>/restore/", standards.restore, "standard-restore", SENIORS),
    route(
        "standards/certificates/<int:key>/edit/",
        standards.certificate_edit,
        "standard-certificate-edit",
        SENIORS,
    ),
    route(
        "standards/certificates/<int:key>/scan/",
        standards.certificate_scan,
        "standard-certificate-scan",
        STAFF,
    ),
    route(
        "imports/instruments/",
        partial(imports.upload, kind="instruments"),
        "import-instruments",
        STAFF,
    ),
    route(
        "imports/standards/", partial(imports.upload, kind="standards"), "import-standards", SENIORS
    ),
    route(
        "standards/certificates/<int:key>/import/",
        partial(imports.upload, kind="blocks"),
        "import-blocks",
        SENIORS,
    ),
    route("imports/<int:key>/", imports.preview, "import", STAFF),
    route("measurement-standards/", measurement.register, "measurement-standards", STAFF),
    route("measurement-standards/new/", measurement.edit, "measurement-standard-new", MANAGERS),
    route("measurement-standards/<int:key>/", measurement.page, "measurement-standard", STAFF),
    route(
        "measurement-standards/<int:key>/edit/",
        measurement.edit,
        "measurement-standard-edit",
        MANAGERS,
    ),
    route(
        "measurement-standards/<int:key>/approvals/new/",
        measurement.approval_new,
        "approval-new",
        MANAGERS,
    ),
    route(
        "measurement-standards/approvals/<int:key>/edit/",
        measurement.approval_edit,
        "approval-edit",
        MANAGERS,
    ),
    route(
        "measurement-standards/approvals/<int:key>/scan/",
        measurement.approval_scan,
        "approval-scan",
        STAFF,
    ),
    route("authorisations/", authorisations.matrix, "authorisations", STAFF),
    route("authorisations/grant/", authorisations.grant, "authorisations-grant", MANAGERS),
    route("authorisations/people/<int:key>/", authorisations.of_person, "authorisations-of", STAFF),
    route(
        "authorisations/people/<int:key>/end/", authorisations.end, "authorisations-end", MANAGERS
    ),
    route("accredited-scope/", accreditation.accredited_scope, "accredited-scope", STAFF),
    route("accredited-scope/end/", accreditation.end, "accredited-scope-end", MANAGERS),
    route("procedures/", scope.scope, "procedures", STAFF),
    route("procedures/block-table/", accreditation.figures_edit, "block-table", MANAGERS),
    route("procedures/<slug:procedure>/", scope.specification_edit, "specification", MANAGERS),
    route("procedures/<slug:procedure>/figures/", accreditation.figures_edit, "figures", MANAGERS),
]
