"""Tells which layout a sheet has."""

from collections.abc import Iterator

from essdb.formats.group_tables import egttools_game, hpt_game
from essdb.formats.long_tables import find_long_header, long_games
from essdb.formats.options import Entry
from essdb.formats.sheets import Sheet
from essdb.formats.wide_tables import wide_game


def table_games(sheet: Sheet) -> Iterator[Entry]:
    if sheet.options.format == "hpt":
        yield hpt_game(sheet)
    elif sheet.options.format == "egttools":
        yield egttools_game(sheet)
    elif header := find_long_header(sheet):
        yield from long_games(sheet, header)
    else:
        yield wide_game(sheet)
