from core.web.access import SENIORS, STAFF, route
from monitoring.views import plans, results

urlpatterns = [
    route("planned-checks/", plans.plans, "monitoring", STAFF),
    route("standards/<int:key>/plans/new/", plans.standard_plan_new, "standard-plan-new", SENIORS),
    route(
        "measurement-standards/<int:key>/plans/new/",
        plans.measurement_standard_plan_new,
        "measurement-standard-plan-new",
        SENIORS,
    ),
    route("planned-checks/<int:key>/", plans.plan, "plan", STAFF),
    route("planned-checks/<int:key>/edit/", plans.plan_edit, "plan-edit", SENIORS),
    route("planned-checks/<int:key>/end/", plans.plan_end, "plan-end", SENIORS),
    route("planned-checks/<int:key>/results/new/", results.result_new, "plan-result-new", STAFF),
    route("planned-checks/results/<int:key>/", results.result, "plan-result", STAFF),
    route(
        "planned-checks/results/<int:key>/record.pdf", results.record, "plan-result-record", STAFF
    ),
    route(
        "planned-checks/results/<int:key>/attachment",
        results.attachment,
        "plan-result-attachment",
        STAFF,
    ),
    route(
        "planned-checks/results/<int:key>/void/", results.result_void, "plan-result-void", SENIORS
    ),
]
