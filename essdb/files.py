"""Write a file so that it appears under its name whole, or not at all."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from essdb.errors import InputError
from essdb.text import printable


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a path to write to. On a clean exit that file takes the place of `path`."""
    with writing_to(path):
        if path.exists() and not path.is_file():  # a pipe or a device must be written to, never replaced
            yield path
            return
        target = path.resolve()
        with staging(target.parent) as folder:
            yield folder / path.name
            if target.exists():
                shutil.copymode(target, folder / path.name)
            (folder / path.name).replace(target)


@contextmanager
def staging(parent: Path) -> Iterator[Path]:
    """A hidden folder on the same disk as the target, so that moving a file out of it is atomic."""
    parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".essdb-", dir=parent) as folder:
        yield Path(folder)


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Turn the system's errors into one that names `path`."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{printable(str(path))} cannot be written: {error.strerror or error}") from None
