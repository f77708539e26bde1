from django.apps import AppConfig


class CalibrationConfig(AppConfig):
    name = "calibration"

    def ready(self) -> None:
        from calibration.services.lines import rejoin_open_records
        from orders.services import taken_in

        taken_in.connect(rejoin_open_records)
