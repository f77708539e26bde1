import warnings
from pathlib import Path

import django_stubs_ext
import pylopdf_fonts_zh_cn
from django.http.request import split_domain_port

from gaugebook import __version__, environment

# Lets Django's classes take type arguments at run time.
django_stubs_ext.monkeypatch()
# Silence a warning that importing pyHanko causes. Gaugebook never uses DSA keys.
warnings.filterwarnings("ignore", "DSA is deprecated")

VERSION = __version__
DATA_FOLDER = environment.data_folder()
SECRET_KEY = environment.secret_key()
DEBUG = False

SITE_URL = environment.site()
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if SITE_URL:
    ALLOWED_HOSTS.append(split_domain_port(SITE_URL.partition("://")[2])[0])
    CSRF_TRUSTED_ORIGINS = [SITE_URL]
PROXIES = environment.proxies()
BEHIND_TLS_PROXY = SITE_URL.startswith("https:")
if BEHIND_TLS_PROXY:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^health/$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

OWN_APPS = [
    "core",
    "audit",
    "jobs",
    "printing",
    "accounts",
    "design",
    "instruments",
    "orders",
    "calibration",
    "monitoring",
    "certificates",
    "authoring",
    "gaugebook",
]
INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "bootstrap",
    "crispy_forms",
    "crispy_bootstrap5",
    "ninja",
    *OWN_APPS,
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "core.web.middleware.strict_headers",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "accounts.middleware.LaboratoryMiddleware",
    "gaugebook.threads.ThreadsForReadersMiddleware",
    "gaugebook.middleware.StorageFaultMiddleware",
]
ROOT_URLCONF = "gaugebook.urls"
# A checkout keeps `templates/` and `static/` at its top. The wheel puts both inside this package.
_PACKAGE = Path(__file__).parent
_ASSETS = _PACKAGE if (_PACKAGE / "static").is_dir() else _PACKAGE.parent
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        # For the libraries' templates, and for a laboratory's own in `certificates/templates/`.
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "gaugebook.navigation.navigation",
            ],
            "builtins": ["django.templatetags.i18n", "core.templatetags.words"],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"

DATABASES = {"default": environment.database()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "sign-in"
LOGOUT_REDIRECT_URL = "sign-in"
SESSION_COOKIE_AGE = 12 * 3600
CSRF_FAILURE_VIEW = "core.web.views.csrf_failure"

LANGUAGE_CODE = "zh-hans"
LANGUAGES = [("zh-hans", "简体中文"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [_PACKAGE / "locale"]
TIME_ZONE = "UTC"

STATIC_URL = "/static/"
# Serve static files from where they are installed, so that no `collectstatic` step is needed.
WHITENOISE_USE_FINDERS = True
STATICFILES_DIRS = [_ASSETS / "static", ("fonts", pylopdf_fonts_zh_cn.sans_path().parent)]
MEDIA_ROOT = DATA_FOLDER / "files"
FILE_UPLOAD_PERMISSIONS = 0o600
STORAGES = {
    "default": environment.storage(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
MAX_UPLOAD_BYTES = 20 * 1024 * 1024
# The largest record posts 300 points, each with 50 readings and a few more fields.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
DATA_UPLOAD_MAX_NUMBER_FILES = 5

_mail = environment.mail()
globals().update(_mail)
SENDS_MAIL = bool(_mail)
DEFAULT_FROM_EMAIL = environment.given("EMAIL_FROM").strip()
EMAIL_TIMEOUT = 20

REDIS_URL = environment.redis()
# A job goes to another worker if its worker has not renewed the lease for this long.
JOB_LEASE_SECONDS = environment.seconds("GAUGEBOOK_JOB_LEASE", 120)
JOB_SWEEP_SECONDS = environment.seconds("GAUGEBOOK_JOB_SWEEP", 15)

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "()": "core.logs.RedactingFormatter",
            "fmt": "%(asctime)s %(levelname)s %(name)s %(message)s",
        }
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "gaugebook": {"level": "INFO"},
        "django": {"level": "WARNING"},
        "waitress.queue": {"level": "ERROR"},
        # pyHanko logs a traceback for every refused file, but our refusal already gives the reason.
        "pyhanko": {"level": "CRITICAL"},
        "pyhanko_certvalidator": {"level": "CRITICAL"},
    },
}
