"""The one error that reaches the user as a message and not as a traceback."""


class BenchError(Exception):
    """Something that the user can put right."""
