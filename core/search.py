import unicodedata

from django.db.models import Model, Q

_DASHES = str.maketrans(dict.fromkeys("−–—‐‑", "-"))
# Up to this many matches are named by key, which lets the database use its indexes.
FEW = 500


def fold(*texts: str) -> str:
    """One spelling for every letter case and width, with no spaces."""
    folded = (unicodedata.normalize("NFKC", text).casefold().translate(_DASHES) for text in texts)
    return "\n".join("".join(text.replace("\0", "").split()) for text in folded)


def matching(model: type[Model], words: str, through: str, key: str = "pk") -> Q:
    """Rows whose `through` is the `key` of a `model` whose search text holds the words."""
    found = model._default_manager.filter(search__contains=fold(words)).values_list(key, flat=True)
    keys = list(found[: FEW + 1])
    return Q(**{f"{through}__in": keys if len(keys) <= FEW else found})
