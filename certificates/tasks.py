from certificates.batches import sign_batch
from certificates.preparation import prepare
from certificates.readable import make_readable

__all__ = ["make_readable", "prepare", "sign_batch"]
