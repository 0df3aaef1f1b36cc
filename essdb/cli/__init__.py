"""The `essdb` command: a thin shell over the Python API. Nothing heavy is imported until a command runs."""

import gc
import io
import logging
import signal
import sys
from typing import Annotated

import typer

import essdb
from essdb.cli import cataloguing, curating, flow, maintenance, proving, querying, solving, viewing
from essdb.cli.options import BAD_INPUT, FAILURE, Db, complain, remember_database
from essdb.core import wording
from essdb.core.errors import EssdbError, InputError

app = typer.Typer(
    name="essdb",
    help="A database of symmetric games that knows all their equilibria and evolutionarily stable strategies.",
    epilog="Exit status: 0 done, 1 failure, 2 bad input, 3 done but some result is not complete.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for group in (solving, proving, flow, cataloguing, querying, viewing, curating, maintenance):
    app.add_typer(group.app)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"essdb {essdb.__version__}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    context: typer.Context,
    db: Db = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    remember_database(db)
    wording.on_command_line = True
    context.call_on_close(lambda: setattr(wording, "on_command_line", False))


def _is_no_interrupt(record: logging.LogRecord) -> bool:
    """Drop the traceback that SQLAlchemy logs when a signal meets it closing a connection. It raises it as well."""
    # Within a flow SIGTERM arrives as a class of Prefect's. Like the others, it is no `Exception`.
    return not record.exc_info or isinstance(record.exc_info[1], Exception)


def _use_utf8() -> None:
    """Write files and pipes in UTF-8, whatever the locale. A terminal gets escapes for what it cannot show."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def main() -> None:
    _use_utf8()
    # Batches of rows are many tuples and no cycles. At its usual pace the collector would only slow them.
    gc.set_threshold(200_000)
    # SIGTERM unwinds as Ctrl-C does, so that finished work is kept and claims are released.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    logging.getLogger("sqlalchemy.pool.impl.QueuePool").addFilter(_is_no_interrupt)
    try:
        app(prog_name="essdb")
    except EssdbError as error:
        complain(str(error))
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILURE)
    finally:
        gc.freeze()  # the collection at exit would take a fifth of a short command's time
