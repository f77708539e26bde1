from django.apps import AppConfig


class CalibrationConfig(AppConfig):
    name = "calibration"

    def ready(self) -> None:
        from calibration.services.lines import join_open_record
        from orders.services import taken_in

        taken_in.connect(join_open_record)
