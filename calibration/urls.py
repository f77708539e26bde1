from calibration.views import actions, entry, orders, recalls, record, records, start
from core.web.access import MEASURERS, STAFF, SUPERVISORS, route

urlpatterns = [
    route("instruments/<int:key>/", records.instrument, "instrument", STAFF),
    route("instruments/<int:key>/records/new/", start.start, "record-start", MEASURERS),
    route("orders/<int:key>/", orders.order, "order", STAFF),
    route("records/", records.records, "records", STAFF),
    route("records/new/", start.choose_instrument, "record-new", MEASURERS),
    route("records/<int:key>/entry/", entry.entry, "record-entry", MEASURERS),
    route("records/<int:key>/history/", record.record_history, "record-history", STAFF),
    route("records/<int:key>/trace/", record.trace, "record-trace", STAFF),
    route("records/<int:key>/budget/<str:path>/", record.budget, "budget", STAFF),
    route("records/<int:key>/raw-record.pdf", record.raw_record, "raw-record", STAFF),
    route(
        "records/<int:key>/uncertainty.pdf", record.uncertainty_report, "uncertainty-report", STAFF
    ),
    route("records/<int:key>/record.json", record.record_json, "record-json", STAFF),
    route("records/<int:key>/order/", orders.link, "record-link", STAFF),
    route("records/<int:key>/take-over/", actions.take_over, "record-take-over", MEASURERS),
    route("records/<int:key>/discard/", actions.discard, "record-discard", MEASURERS),
    route("records/<int:key>/adjusted/", actions.adjusted, "record-adjusted", MEASURERS),
    route("records/<int:key>/not-adjusted/", actions.unadjusted, "record-unadjusted", MEASURERS),
    route("standards/<int:key>/checks/new/", recalls.check_new, "check-new", STAFF),
    route("records/<int:key>/replace/", actions.replace, "record-replace", MEASURERS),
    route("records/<int:key>/return/", actions.send_back, "record-return", SUPERVISORS),
    route("records/<int:key>/withdraw/", actions.withdraw, "record-withdraw", SUPERVISORS),
    route("standards/<int:key>/faulty/", recalls.recall_new, "recall-new", STAFF),
    route("recalls/<int:key>/", recalls.recall, "recall", STAFF),
    route("recalls/<int:key>/no-effect/", recalls.recall_clear, "recall-clear", SUPERVISORS),
    route("recalls/changes/<int:key>/", recalls.change_recall, "change-recall", STAFF),
    route(
        "recalls/changes/<int:key>/no-effect/",
        recalls.change_recall_clear,
        "change-recall-clear",
        SUPERVISORS,
    ),
]
