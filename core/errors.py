def first_line(error: BaseException) -> str:
    """A library's error, short enough to stand in a sentence."""
    return str(error).strip().partition("\n")[0] or type(error).__name__
