"""Setting up, signing in, and a person's own account."""

import datetime

import segno
from django.conf import settings
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts import forms, identity, notices, services
from accounts.models import Laboratory, Token, User
from accounts.requests import Request
from accounts.throttle import Throttle, client_address
from core.files import uploads
from core.pages.forms import bound, form_page, next_page

PLAIN_FORM = "core/plain_form.html"
RESET_REQUESTS = Throttle("reset", max_attempts=10, minutes=15)


def _open_session(request: HttpRequest, person: User) -> None:
    login(request, person)
    # Give the session a fixed end. By default, each change to a session restarts its lifetime.
    request.session.set_expiry(datetime.timedelta(seconds=settings.SESSION_COOKIE_AGE))


def set_up(request: HttpRequest, token: str) -> HttpResponse:
    if Laboratory.objects.exists() or not constant_time_compare(token, services.setup_token()):
        raise Http404

    def act(form: forms.SetUpForm) -> str:
        given = form.cleaned_data
        manager = services.laboratory_set_up(
            laboratory={name: given[name] for name in form.Meta.fields},
            manager={"username": given["username"], "name": given["full_name"]},
            password=given["new_password"],
        )
        _open_session(request, manager)
        return "home"

    form = bound(
        request, forms.SetUpForm, initial={"site_url": request.build_absolute_uri("/").rstrip("/")}
    )
    lead = _("Your certificates will print these details. You become the first manager.")
    title = _("Set up your laboratory")
    return form_page(
        request,
        form,
        act,
        template=PLAIN_FORM,
        title=title,
        lead=lead,
        button=_("Set up"),
        wide=True,
    )


def sign_in(request: HttpRequest) -> HttpResponse:
    def act(form: forms.SignInForm) -> str:
        _open_session(request, identity.identify(**form.cleaned_data))
        return next_page(request, "home")

    form = bound(request, forms.SignInForm)
    return form_page(
        request,
        form,
        act,
        template="accounts/sign_in.html",
        title=_("Sign in"),
        button=_("Sign in"),
    )


def password_forgotten(request: HttpRequest) -> HttpResponse:
    def act(form: forms.ForgottenForm) -> str:
        if not RESET_REQUESTS.allows(client_address(request)):
            raise ValidationError(_("Too many requests. Try again in a few minutes."))
        notices.password_forgotten(**form.cleaned_data)
        return "sign-in"

    # Give the same answer for any name, so that nobody learns which accounts exist.
    done = _(
        "If there is such an account, a link is on its way, or the laboratory has been asked for one."
    )
    form = bound(request, forms.ForgottenForm)
    return form_page(
        request,
        form,
        act,
        template=PLAIN_FORM,
        title=_("Forgotten password"),
        button=_("Ask for a link"),
        done=done,
    )


def password_set(request: HttpRequest, key: int, token: str) -> HttpResponse:
    person = User.objects.filter(pk=key, is_active=True).first()
    if person is None or not default_token_generator.check_token(person, token):
        return render(request, "accounts/link_lapsed.html", status=404)

    def act(form: forms.NewPasswordForm) -> str:
        services.password_set(person=person, password=form.cleaned_data["new_password"])
        return "sign-in"

    return form_page(
        request,
        bound(request, forms.NewPasswordForm),
        act,
        template=PLAIN_FORM,
        title=_("Choose a password"),
        lead=_("Your user name is %(name)s.") % {"name": person.username},
        done=_("Your password is set. Sign in with it."),
    )


def account(request: Request) -> HttpResponse:
    return render(request, "accounts/account.html", {"title": _("My account")})


def password_change(request: Request) -> HttpResponse:
    def act(form: forms.ChangePasswordForm) -> str:
        user, given = request.user, form.cleaned_data
        identity.identify(username=user.username, password=given["password"], with_code=False)
        services.password_set(person=user, password=given["new_password"])
        update_session_auth_hash(request, user)
        return "account"

    form = bound(request, forms.ChangePasswordForm)
    return form_page(
        request, form, act, title=_("Change password"), back="/account/", done=_("Saved.")
    )


def tokens(request: Request) -> HttpResponse:
    def page(form: forms.TokenForm, secret: str = "") -> HttpResponse:
        context = {
            "form": form,
            "secret": secret,
            "tokens": request.user.tokens.filter(revoked=False),
        }
        return render(request, "accounts/tokens.html", {"title": _("API tokens"), **context})

    form = bound(request, forms.TokenForm)
    if form.is_valid():
        return page(forms.TokenForm(), services.token_make(actor=request.user, **form.cleaned_data))
    return page(form)


@require_POST
def token_revoke(request: Request, key: int) -> HttpResponse:
    theirs = Token.objects.all() if request.user.is_manager else request.user.tokens.all()
    token = get_object_or_404(theirs, pk=key)
    services.token_revoke(actor=request.user, token=token)
    return redirect("tokens" if token.user == request.user else token.user)


def signature_edit(request: Request) -> HttpResponse:
    def act(form: forms.SignatureForm) -> str:
        if any(form.cleaned_data.values()):
            services.signature_set(actor=request.user, picture=form.cleaned_data["picture"])
        return "account"

    lead = _("Printed beside your name on the documents that you sign from now on.")
    form = bound(request, forms.SignatureForm, user=request.user)
    return form_page(
        request, form, act, title=_("Signature"), lead=lead, back="/account/", done=_("Saved.")
    )


def signature(request: Request) -> HttpResponse:
    return uploads.serve(request.user.signature, "signature", inline=True)


def authenticator(request: Request) -> HttpResponse:
    user = request.user
    if user.code_secret:

        def remove(form: forms.IdentityForm) -> str:
            identity.identify(username=user.username, **form.proof)
            services.authenticator_remove(actor=user, person=user)
            return "account"

        title = _("Remove the authenticator")
        proof = bound(request, forms.IdentityForm, user=user)
        return form_page(
            request, proof, remove, title=title, button=title, back="/account/", done=_("Saved.")
        )

    secret = request.session.setdefault("code_secret", identity.new_code_secret())

    def add(form: forms.AuthenticatorForm) -> str:
        identity.identify(username=user.username, password=form.cleaned_data["password"])
        services.authenticator_set(actor=user, secret=secret, code=form.cleaned_data["code"])
        del request.session["code_secret"]
        return "account"

    uri = identity.authenticator(secret).get_provisioning_uri(user.username, "Gaugebook")
    return form_page(
        request,
        bound(request, forms.AuthenticatorForm),
        add,
        template="accounts/authenticator.html",
        title=_("Set up an authenticator"),
        qr=segno.make(uri).svg_data_uri(scale=4),
        secret=secret,
        back="/account/",
        done=_("Saved."),
    )
