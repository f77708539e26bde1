from django import forms
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.forms import password_field
from accounts.requests import Request
from certificates import keys, time_stamping
from certificates.models import SealKey, TimeStampService
from core.files.uploads import BytesField
from core.pages.forms import bound, form_page
from instruments.views.standards import validity_tone


class KeyForm(forms.Form):
    bundle = BytesField(label=_("PKCS#12 file (.p12 or .pfx)"))
    password = password_field(_("Its password"), "off")
    password.required = False


class TimeStampForm(forms.Form):
    url = forms.CharField(
        label=_("Address of the time-stamp service"),
        max_length=300,
        required=False,
        help_text=_("An RFC 3161 service. Clear the address to seal without time stamps."),
    )
    username = forms.CharField(
        label=_("User name"),
        max_length=100,
        required=False,
        help_text=_("If the service needs one."),
    )
    password = forms.CharField(
        label=_("Password"),
        max_length=200,
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
        help_text=_("Leave it blank to keep the present one, if the address and user name stay."),
    )


def _time_stamps() -> dict[str, object]:
    waiting = time_stamping.waiting().order_by("-due_at")
    newest = waiting.first()
    return {
        "service": TimeStampService.current(),
        "waiting": waiting.count(),
        "why_waiting": newest and newest.error.partition(": ")[2],
    }


def time_stamp_service(request: Request) -> HttpResponse:
    def act(form: TimeStampForm) -> str:
        time_stamping.service_set(actor=request.user, **form.cleaned_data)
        return "seal"

    present = TimeStampService.current()
    initial = {"url": present.url, "username": present.username} if present else {}
    return form_page(
        request,
        bound(request, TimeStampForm, initial=initial),
        act,
        title=_("Time-stamp service"),
        button=_("Test and save"),
        done=_("Saved."),
    )


def seal_keys(request: Request) -> HttpResponse:
    def act(form: KeyForm) -> str:
        keys.key_load(actor=request.user, **form.cleaned_data)
        return "seal"

    unfit = keys.why_unfit()
    return form_page(
        request,
        bound(request, KeyForm),
        act,
        template="certificates/seal.html",
        title=_("Seal"),
        unfit=unfit,
        tone=validity_tone(timezone.localdate(keys.expiry(keys.current()))),
        seal_keys=[(key, keys.expiry(key)) for key in SealKey.objects.all()],
        button=_("Load the key"),
        done=_("New certificates are sealed with this key."),
        **_time_stamps(),
    )
