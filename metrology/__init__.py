"""The arithmetic of the procedures. `evaluate` and `RecordError` are the public interface."""

from metrology.computed.evaluation import evaluate
from metrology.problems import RecordError

__all__ = ["RecordError", "evaluate"]
