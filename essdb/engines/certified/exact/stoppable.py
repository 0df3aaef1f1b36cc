"""Answer a question by its deadline, whatever the algebra does.

A small question is answered in this process, where each step is short. One that turns out large or slow is asked
again in a child process, which has a cap on its memory and is killed at the deadline. Both give the same answer.
"""

import contextlib
import ctypes
import io
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeAlias

from essdb.engines.certified.exact.answer import Answer, so_far, worth
from essdb.engines.certified.exact.budget import OutOfTime, TooLarge, check_time, limited
from essdb.engines.certified.exact.payoffs import Payoffs

Question: TypeAlias = Callable[..., Iterator[Answer]]
"""Given the payoffs and its arguments, it yields ever better answers. The last one is final."""

LOCAL_BITS = 1_000_000
LOCAL_SECONDS = 4.0
CHILD_BITS = 2**33
CHILD_BYTES = 2**31

_PR_SET_PDEATHSIG = 1
_CHILD = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


def answer_by(deadline: float, question: Question, payoffs: Payoffs, arguments: tuple[Any, ...]) -> Answer:
    answer = so_far()
    try:
        with limited(min(deadline, time.monotonic() + LOCAL_SECONDS), LOCAL_BITS):
            check_time()
            for better in question(payoffs, *arguments):
                answer = better
    except (OutOfTime, TooLarge, RecursionError):
        if time.monotonic() < deadline:
            return _ask_child(
                deadline, pickle.dumps((question, payoffs.game, arguments, deadline, os.getpid())), answer
            )
    return answer


def serve() -> None:
    """The child: read one question, and write each answer as soon as it is known."""
    question, game, arguments, deadline, parent = pickle.load(sys.stdin.buffer)
    if sys.platform == "linux":
        # The thread below cannot run during a call into FLINT, so the system is asked to watch the parent too.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    _confine(deadline)
    sys.setrecursionlimit(10_000)
    # FLINT prints to standard output when it runs out of memory.
    with os.fdopen(os.dup(1), "wb") as output, contextlib.suppress(OutOfTime, TooLarge, MemoryError, RecursionError):
        os.dup2(2, 1)
        with limited(deadline, CHILD_BITS):
            for answer in question(Payoffs(game), *arguments):
                pickle.dump(answer, output)
                output.flush()


def _end_with(parent: int) -> None:
    """On Windows the parent may be a launcher, and its id never changes."""
    while sys.platform == "win32" or os.getppid() == parent:
        time.sleep(1)
    os._exit(2)


def _confine(deadline: float) -> None:
    """Cap the memory, and end soon after the deadline even inside a call that shuts out the other thread."""
    if sys.platform != "win32":
        import resource

        signal.alarm(math.ceil(min(max(deadline - time.monotonic(), 0), 1e8)) + 1)
        for limit, value in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, CHILD_BYTES)):
            with contextlib.suppress(ValueError, OSError):  # already lower, or not supported
                resource.setrlimit(limit, (value, value))


def _ask_child(deadline: float, request: bytes, known: Answer) -> Answer:
    command = [sys.executable, "-c", _CHILD, *sys.path]
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    seconds = min(deadline - time.monotonic(), 1e6)
    try:
        done = subprocess.run(
            command, input=request, capture_output=True, timeout=seconds, env=environment, check=False
        )
    except subprocess.TimeoutExpired as expired:
        return _best(expired.stdout or b"", known)
    if done.returncode == 1:
        raise RuntimeError(f"exact arithmetic failed in its child process:\n{done.stderr.decode(errors='replace')}")
    answer = _best(done.stdout, known)
    if answer.outcome == "unsettled" and time.monotonic() < deadline:
        interrupted = -done.returncode in (signal.SIGINT, signal.SIGTERM)
        reason = "was stopped by a signal" if interrupted else "needs more memory than it may use"
        return replace(answer, settled_by="too_hard", reason=f"exact arithmetic {reason}")
    return answer


def _best(output: bytes, known: Answer) -> Answer:
    stream = io.BytesIO(output)
    with contextlib.suppress(EOFError, pickle.UnpicklingError):  # the end, or an answer cut short
        while True:
            answer: Answer = pickle.load(stream)
            if answer.outcome != "unsettled" or worth(answer.equilibria) >= worth(known.equilibria):
                known = answer
    return known
