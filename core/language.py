from django.utils.translation import get_language

from metrology.text import Text


def say(text: Text) -> str:
    """In the language of the person who is being answered."""
    return text.zh if (get_language() or "zh").startswith("zh") else text.en
