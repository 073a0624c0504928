"""Long work on a terminal: a progress bar, and Ctrl+C as a request to stop."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

from ui.cli import console

_REDRAW_SECONDS = 0.2


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """Give a function that tells whether Ctrl+C was pressed. A second press ends the program."""
    pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():  # signals never reach it
        yield pressed.is_set
        return

    def request(*_: object) -> None:
        if pressed.is_set():
            raise KeyboardInterrupt
        pressed.set()

    previous = signal.signal(signal.SIGINT, request)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def progress_bar(*, remaining: bool = True) -> Iterator[Callable[[float | None, str], None]]:
    """Give a function that shows the share done (None if unknown) and a few words.

    The bar is drawn on standard error, only if that is a terminal, and is wiped at the end.
    Without `remaining` it makes no estimate of the time left, which the words then give.
    """
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda share, words: None
        return

    from tqdm import tqdm

    open_ended, drawn = "{elapsed} {desc}", 0.0
    measured = "{percentage:3.0f}% |{bar:20}| {elapsed}" + "<{remaining}" * remaining + " {desc}"
    with tqdm(total=100, leave=False, dynamic_ncols=True, bar_format=open_ended) as bar:

        def advance(share: float | None, words: str) -> None:
            nonlocal drawn
            bar.bar_format = open_ended if share is None else measured
            bar.n = 100 * min(share or 0, 1)
            # A search asks whether to stop far more often than a terminal can draw.
            due = words != bar.desc or monotonic() - drawn > _REDRAW_SECONDS
            bar.set_description_str(words, refresh=due)
            drawn = monotonic() if due else drawn

        yield advance


def note_above_bar(text: str) -> None:
    """A line on standard error that stays, while a bar may be drawn there."""
    if sys.stderr is None or not sys.stderr.isatty():
        console.note(text)
        return

    from tqdm import tqdm

    with tqdm.external_write_mode(file=sys.stderr):
        console.note(text)
