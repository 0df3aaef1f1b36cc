"""Progress of long work, on stderr: a bar on a terminal, and elsewhere a line now and then."""

import sys
import threading
from collections.abc import Iterable, Iterator
from types import TracebackType
from typing import Self, TypeVar

T = TypeVar("T")

_QUIET_SECONDS = 1.0
_SECONDS_PER_LINE = 30.0


class Progress:
    """Shows the progress of the work in its `with` block.

    Set `done` or call `advance` from any thread. Work that ends within a second shows nothing.
    """

    def __init__(self, doing: str, total: int | None = None) -> None:
        self.doing = doing
        self.total = total
        self.done = 0
        self._lock = threading.Lock()
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._bar if sys.stderr.isatty() else self._lines, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._ended.set()
        self._thread.join()

    def advance(self, count: int) -> None:
        with self._lock:
            self.done += count

    def each(self, items: Iterable[T]) -> Iterator[T]:
        for item in items:
            self.done += 1
            yield item

    def _count(self) -> str:
        if self.total is not None:
            return f"{self.done:,} of {self.total:,}"
        return f"{self.done:,}" if self.done else "getting ready"

    def _lines(self) -> None:
        while not self._ended.wait(_SECONDS_PER_LINE):
            print(f"{self.doing}: {self._count()}", file=sys.stderr, flush=True)

    def _bar(self) -> None:
        if self._ended.wait(_QUIET_SECONDS):
            return
        from rich import progress
        from rich.console import Console

        columns = ("{task.description}", progress.BarColumn(), "{task.fields[count]}", progress.TimeRemainingColumn())
        with progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(self.doing, total=self.total, count=self._count())
            while not self._ended.wait(0.1):
                bar.update(task, completed=self.done, total=self.total, count=self._count())
