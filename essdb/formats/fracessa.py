"""Read FRACESSA's symmetric matrices, `K#values`, one to a line."""

import re
from collections.abc import Iterator

from essdb.core.errors import InputError
from essdb.core.game import Game, check_size
from essdb.core.rationals import without_surplus_digits
from essdb.core.text import counted, quoted
from essdb.formats.options import GameOrError, ReadOptions, game_or_error
from essdb.formats.streams import Stream

_STARTS_MATRIX = re.compile(r'[ \t]*"?([0-9]{1,100}) *#')

# A line that ends in a comma goes on in the next.
_ENTRY = re.compile(r"\s*+(\S.*+(?>(?<=,)\s++(?![0-9]++ *#).++)*+)")


def read_fracessa(stream: Stream, options: ReadOptions) -> Iterator[GameOrError]:
    """Yield the game on each line."""
    text, line, position = stream.all_text(), 1, 0
    while match := _ENTRY.match(text, position):
        line += text.count("\n", position, match.start(1))
        if not match[1].startswith("#"):
            yield game_or_error(f"line {line}", fracessa_game, match[1])
        line, position = line + match[1].count("\n"), match.end()


def fracessa_game(text: str, name: str | None = None) -> Game:
    """Return the game of `K#values`: the upper triangle by rows, or a circulant's payoffs at each distance."""
    start = _STARTS_MATRIX.match(text)
    if not start:
        raise InputError(f"{quoted(text)} is not of the form K#values, such as 2#0,1,0")
    size = int(start[1])
    check_size(2, size)
    listed = text[start.end() :].strip().rstrip('",')
    count, triangle = listed.count(",") + 1 if listed else 0, size * (size + 1) // 2
    if count not in (triangle, size // 2):
        raise InputError(
            f"there are {counted(count, 'value')}, but {size} strategies need {triangle:,} for the upper triangle, or "
            f"{size // 2} for a circulant. Some are missing or surplus"
        )
    values = [without_surplus_digits(value.strip()) for value in listed.split(",")]

    def payoff(row: int, column: int) -> str:
        low, distance = min(row, column), abs(row - column)
        if count == triangle:
            return values[low * size - low * (low - 1) // 2 + distance]
        return values[min(distance, size - distance) - 1] if distance else "0"

    return Game([[payoff(row, column) for column in range(size)] for row in range(size)], name=name)
