"""Starting the proof process, listening to it, and ending it."""

import json
import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field
from math import inf
from threading import Event, Thread
from time import monotonic
from typing import Any

from core.analysis.proof.task import ProofTask
from core.base.processes import Child, python_command

START = "from core.analysis.proof.worker import main; main()"
POLL_SECONDS = 0.02


@dataclass
class Answer:
    """What SCIP said. `bound` is infinite for "infeasible".

    Designs that it could not see, as the ranges of `too_wide` are, cost at least `unseen_cost`.
    """

    bound: float = -inf
    unseen_cost: float = inf
    too_wide: Sequence[str] = ()
    points: list[list[float]] = field(default_factory=list)
    refusal: str = ""
    done: bool = False
    crashed: bool = False


def ask_scip(
    task: ProofTask, settings: dict[str, Any], seconds: float, stop: Callable[[], bool]
) -> Answer:
    answer, deadline = Answer(), monotonic() + seconds
    try:
        process = Child(python_command(START))
    except OSError as error:
        return Answer(refusal=f"The proof process could not be started: {error.strerror}.")
    talk = Thread(target=_talk, args=(process, pickle.dumps((task, settings, seconds)), answer))
    talk.start()
    with process:
        try:
            while talk.is_alive() and not stop() and monotonic() < deadline:
                talk.join(POLL_SECONDS)
            answer.crashed = not talk.is_alive() and not answer.done
        finally:
            process.kill()
            talk.join()
    return answer


class Asking:
    """A question to SCIP that is open while other work goes on. Leaving `with` withdraws it.

    `ask` is `ask_scip` with all but its `stop`.
    """

    def __init__(self, ask: Callable[[Callable[[], bool]], Answer]) -> None:
        self._withdrawn, self._pool = Event(), ThreadPoolExecutor(1)
        self._future = self._pool.submit(ask, self._withdrawn.is_set)

    def wait(self, seconds: float) -> bool:
        """Whether the answer has come."""
        return bool(wait([self._future], seconds).done)

    def answer(self) -> Answer:
        """What has been said so far. It ends the question."""
        self._withdrawn.set()
        return self._future.result()

    def __enter__(self) -> "Asking":
        return self

    def __exit__(self, *_: object) -> None:
        self._withdrawn.set()
        self._pool.shutdown()


def _talk(process: Child, orders: bytes, answer: Answer) -> None:
    assert process.stdin is not None and process.stdout is not None
    with suppress(OSError, ValueError):  # it died, perhaps in the middle of a line
        process.stdin.write(orders)
        process.stdin.flush()
        for line in process.stdout:
            message = json.loads(line)
            if "point" in message:
                answer.points.append(message["point"])
            else:
                vars(answer).update(message)
            if answer.done:
                return
