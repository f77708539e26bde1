import unicodedata

from django.db.models import Model, Q

_DASHES = str.maketrans(dict.fromkeys("−–—‐‑", "-"))
# Up to this many matches are passed on as a list of keys, so that the database uses its indexes.
# More matches are passed on as a subquery.
FEW = 500


def fold(*texts: str) -> str:
    """Returns the texts normalised for comparing: in one case and width, with no spaces, one a line."""
    folded = (unicodedata.normalize("NFKC", text).casefold().translate(_DASHES) for text in texts)
    return "\n".join("".join(text.replace("\0", "").split()) for text in folded)


def matching(model: type[Model], words: str, through: str, key: str = "pk") -> Q:
    """Returns a filter for the rows that refer to a `model` whose search text contains the words.

    `through` is the referring field, and `key` is the field of `model` that it refers to.
    """
    found = model._default_manager.filter(search__contains=fold(words)).values_list(key, flat=True)
    keys = list(found[: FEW + 1])
    return Q(**{f"{through}__in": keys if len(keys) <= FEW else found})
