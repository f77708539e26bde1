def first_line(error: BaseException) -> str:
    """Returns the first line of an error's message, or its class name if it has no message."""
    return str(error).strip().partition("\n")[0] or type(error).__name__
