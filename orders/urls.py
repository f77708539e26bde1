from core.web.access import STAFF, route
from orders import views

urlpatterns = [
    route("orders/", views.orders, "orders", STAFF),
    route("orders/new/", views.intake, "order-new", STAFF),
    route("orders/<int:key>/edit/", views.order_edit, "order-edit", STAFF),
    route("orders/<int:key>/add/", views.intake, "order-add", STAFF),
    route("orders/<int:key>/hand-back/", views.hand_back, "order-hand-back", STAFF),
    route("orders/<int:key>/receipt.pdf", views.receipt, "order-receipt", STAFF),
    route("orders/<int:key>/intake-labels.pdf", views.intake_labels, "intake-labels", STAFF),
    route("orders/lines/<int:key>/", views.line_edit, "line-edit", STAFF),
    route("orders/lines/<int:key>/hand-back/", views.hand_back_edit, "line-hand-back-edit", STAFF),
]
