"""The commands that solve through Prefect."""

import gc
from typing import Annotated, Any

from typer import Exit, Option, Typer

import essdb
from essdb.cli.options import BAD_INPUT, INCOMPLETE, Db, Format, Workers, address, solve_options, with_options
from essdb.core.settings import SolveOptions

app = Typer()

Library = Annotated[str | None, Option(metavar="NAME", help="Solve only this library. The inbox's games join it.")]
Inbox = Annotated[
    str | None, Option(metavar="DIR", help="First add this folder's new and changed files, by default to 'inbox'.")
]
Dask = Annotated[str | None, Option(metavar="ADDRESS", help="Solve on the Dask cluster that has this scheduler.")]


@app.command()
@with_options(options=solve_options)
def run(
    *,
    library: Library = None,
    inbox: Inbox = None,
    workers: Workers = None,
    dask: Dask = None,
    options: SolveOptions,
    format: Format = "table",
    db: Db = None,
) -> None:
    """Run the Prefect flow once: take in the inbox, solve what is pending, refresh the analytics."""
    from essdb.cli.output import print_report

    gc.set_threshold(50_000)  # Prefect makes many lasting objects as it loads, and collecting them again is wasted
    report = essdb.run(address(db), library=library, inbox=inbox, workers=workers, dask=dask, **options)
    print_report(format, report)
    raise Exit(BAD_INPUT if report.refused or report.warning else 0 if report.is_finished else INCOMPLETE)


@app.command()
@with_options(options=solve_options)
def schedule(
    *,
    every: Annotated[str | None, Option(metavar="INTERVAL", help="Such as 30s, 10m, 1h30m or 1d.")] = None,
    cron: Annotated[str | None, Option(metavar="FIELDS", help="Such as '0 3 * * *'.")] = None,
    timezone: Annotated[str | None, Option(metavar="NAME", help="For --cron. [default: UTC]")] = None,
    library: Library = None,
    inbox: Inbox = None,
    workers: Workers = None,
    dask: Dask = None,
    options: SolveOptions,
    db: Db = None,
) -> None:
    """Run the Prefect flow on a schedule, until stopped."""
    work: dict[str, Any] = {"library": library, "inbox": inbox, "workers": workers, "dask": dask, **options}
    essdb.schedule(address(db), every=every, cron=cron, timezone=timezone, **work)
