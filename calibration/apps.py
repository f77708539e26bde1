from django.apps import AppConfig


class CalibrationConfig(AppConfig):
    name = "calibration"

    def ready(self) -> None:
        from calibration.services.entry import has_records
        from calibration.services.lines import on_line_saved
        from instruments.services.instruments import has_history
        from orders.services import line_saved

        has_history.connect(has_records)
        line_saved.connect(on_line_saved)
