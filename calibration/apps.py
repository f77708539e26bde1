from django.apps import AppConfig


class CalibrationConfig(AppConfig):
    name = "calibration"

    def ready(self) -> None:
        from calibration.checked import outdated
        from calibration.services import recalls, rechecks, usage
        from calibration.services.entry import has_records
        from calibration.services.lines import on_line_saved
        from instruments.services import changes
        from instruments.services.instruments import has_history
        from orders.services import line_saved

        has_history.connect(has_records)
        line_saved.connect(on_line_saved)
        changes.register_edited.connect(rechecks.recheck_after)
        changes.register_edited.connect(recalls.extend_recalls)
        changes.taking_out.connect(usage.refuse_days_of_use)
        changes.certificate_use_asked.connect(usage.approved_records_rest_on)
        changes.outdated_records_asked.connect(outdated.to_recompute)
