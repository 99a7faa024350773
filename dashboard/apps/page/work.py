"""A page's work is a generator. It may run in another thread, so it draws nothing itself."""

from collections.abc import Callable, Generator


class Slow(str):
    """Progress that says: the next step is long, so show this now and take it in a thread."""


Draw = Callable[[], None]  # brings the page up to date, and is called where that is safe

# It yields its progress, in words or as something to draw, and returns the last thing to draw.
Work = Generator[str | Draw, None, Draw]
