from django import forms
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.forms import password_field
from accounts.requests import Request
from certificates import keys
from certificates.models import SealKey
from core.files.uploads import BytesField
from core.pages.forms import bound, form_page
from instruments.views.standards import validity_tone


class KeyForm(forms.Form):
    bundle = BytesField(label=_("PKCS#12 file (.p12 or .pfx)"))
    password = password_field(_("Its password"), "off")
    password.required = False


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
    )
