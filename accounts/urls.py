from django.contrib.auth.views import LogoutView

from accounts.views import access, register
from core.web.access import MANAGERS, PUBLIC, SIGNED_IN, STAFF, route

urlpatterns = [
    route("setup/<str:token>/", access.set_up, "setup", PUBLIC),
    route("sign-in/", access.sign_in, "sign-in", PUBLIC),
    route("sign-out/", LogoutView.as_view(), "sign-out", PUBLIC),
    route("password/set/<int:key>/<str:token>/", access.password_set, "password-set", PUBLIC),
    route("password/forgotten/", access.password_forgotten, "password-forgotten", PUBLIC),
    route("notices/", register.notice_list, "notices", SIGNED_IN),
    route("account/", access.account, "account", SIGNED_IN),
    route("account/password/", access.password_change, "password-change", SIGNED_IN),
    route("account/authenticator/", access.authenticator, "authenticator", SIGNED_IN),
    route("account/tokens/", access.tokens, "tokens", SIGNED_IN),
    route("account/tokens/<int:key>/revoke/", access.token_revoke, "token-revoke", SIGNED_IN),
    route("account/signature/", access.signature_edit, "signature-edit", STAFF),
    route("account/signature.png", access.signature, "signature", STAFF),
    route("laboratory/", register.laboratory, "laboratory", MANAGERS),
    route("people/", register.people, "people", MANAGERS),
    route("people/new/", register.person_edit, "person-new", MANAGERS),
    route("people/<int:key>/", register.person, "person", MANAGERS),
    route("people/<int:key>/edit/", register.person_edit, "person-edit", MANAGERS),
    route("people/<int:key>/link/", register.person_link, "person-link", MANAGERS),
    route(
        "people/<int:key>/authenticator/remove/",
        register.person_authenticator_remove,
        "person-authenticator-remove",
        MANAGERS,
    ),
    route("customers/", register.customers, "customers", STAFF),
    route("customers/new/", register.customer_edit, "customer-new", STAFF),
    route("customers/<int:key>/", register.customer, "customer", STAFF),
    route("customers/<int:key>/edit/", register.customer_edit, "customer-edit", STAFF),
]
