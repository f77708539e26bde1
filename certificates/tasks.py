from certificates.batches import sign_batch
from certificates.preparation import prepare

__all__ = ["prepare", "sign_batch"]
