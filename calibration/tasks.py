"""Registers this app's jobs in every process that may run them."""

from calibration.services.rechecks import recheck_later

__all__ = ["recheck_later"]
