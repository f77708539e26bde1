from django.apps import AppConfig


class CertificatesConfig(AppConfig):
    name = "certificates"

    def ready(self) -> None:
        from calibration.services.corrections import ended_without_certificate
        from certificates.notices import notify_of_end

        ended_without_certificate.connect(notify_of_end)
