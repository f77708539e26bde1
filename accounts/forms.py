from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.models import Customer, Laboratory, User
from core.files.uploads import PictureField
from core.pages.forms import ModelForm
from core.web.addresses import origin
from printing.validation import validate_printable

PICTURE_HELP = _("PNG or JPEG. A transparent background looks best.")


def password_field(label: Any, purpose: str = "current-password") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": purpose})
    return forms.CharField(label=label, strip=False, max_length=200, widget=widget)


def code_field(*, required: bool = True) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"})
    return forms.CharField(
        label=_("Authenticator code"), max_length=12, required=required, widget=widget
    )


class SignInForm(forms.Form):
    username = forms.CharField(
        label=_("User name"),
        max_length=150,
        widget=forms.TextInput(
            {"autofocus": True, "autocomplete": "username", "autocapitalize": "none"}
        ),
    )
    password = password_field(_("Password"))
    code = code_field(required=False)
    code.help_text = _("Only if you have set up an authenticator.")


class ForgottenForm(forms.Form):
    name = forms.CharField(label=_("User name or e-mail"), max_length=254)


class IdentityForm(forms.Form):
    password = password_field(_("Your password"))
    code = code_field()

    def __init__(self, *, user: User, **options: Any) -> None:
        super().__init__(**options)
        if not user.code_secret:
            del self.fields["code"]

    @property
    def proof(self) -> dict[str, Any]:
        return {name: self.cleaned_data.get(name, "") for name in ("password", "code")}


class NewPasswordForm(forms.Form):
    new_password = password_field(_("New password"), "new-password")
    new_password.validators.append(validate_password)
    new_password.help_text = _("At least 8 characters, not only digits, and not a common one.")
    again = password_field(_("The same again"), "new-password")

    def clean(self) -> None:
        first, second = (self.cleaned_data.get(name) for name in ("new_password", "again"))
        if first and second and first != second:
            self.add_error("again", _("The two passwords differ."))


class ChangePasswordForm(NewPasswordForm):
    password = password_field(_("Your password"))
    field_order = ["password"]


class AuthenticatorForm(forms.Form):
    password = password_field(_("Your password"))
    code = code_field()


class TokenForm(forms.Form):
    name = forms.CharField(
        label=_("Name"), max_length=60, help_text=_("The program that will use it.")
    )


class SignatureForm(forms.Form):
    picture = PictureField(label=_("Signature"), required=False, help_text=PICTURE_HELP)
    remove_picture = forms.BooleanField(label=_("Remove the picture"), required=False)

    def __init__(self, *, user: User, **options: Any) -> None:
        super().__init__(**options)
        if not user.signature:
            del self.fields["remove_picture"]


class SiteForm(ModelForm[Laboratory]):
    class Meta:
        model = Laboratory
        fields = ["site_url", "time_zone"]

    def clean_site_url(self) -> str:
        try:
            return origin(self.cleaned_data["site_url"])
        except ValueError:
            raise ValidationError(
                _("Write it like https://lab.example.com, with no path.")
            ) from None


class SetUpForm(SiteForm, NewPasswordForm):
    username = User._meta.get_field("username").formfield(
        label=_("Your user name"),
        validators=[*User._meta.get_field("username").validators, validate_printable],
    )
    full_name = User._meta.get_field("name").formfield(
        label=_("Your full name"), validators=[validate_printable]
    )

    class Meta(SiteForm.Meta):
        fields = [
            *("name", "name_en", "address", "address_en", "phone", "email", "accreditation"),
            *SiteForm.Meta.fields,
        ]

    field_order = [*Meta.fields, "full_name", "username"]

    def clean(self) -> None:
        NewPasswordForm.clean(self)


class LaboratoryForm(SiteForm):
    class Meta(SiteForm.Meta):
        fields = [
            *SiteForm.Meta.fields,
            *("calibration_pattern", "verification_pattern", "notice_pattern"),
            *("three_people", "signers_need_code"),
        ]


def customers_to_choose(current: int | None = None) -> Any:
    return Customer.objects.filter(Q(retired=False) | Q(pk=current)).order_by("name")


class CustomerForm(ModelForm[Customer]):
    class Meta:
        model = Customer
        fields = ["name", "address", "contact", "phone", "email", "retired"]
        help_texts = {"address": _("Certificates print it, so none can be issued without it.")}

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if not self.instance.pk:
            del self.fields["retired"]


class PersonForm(ModelForm[User]):
    class Meta:
        model = User
        fields = [
            *("username", "name", "title", "email"),
            *("is_technician", "is_supervisor", "is_manager", "customer", "is_active"),
        ]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["customer"].queryset = customers_to_choose(self.instance.customer_id)  # type: ignore[attr-defined]
