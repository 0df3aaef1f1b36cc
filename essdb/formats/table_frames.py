"""Finds the table in a sheet: its header, its names and its payoffs, apart from titles, notes and margins.

Only a row that cannot be payoffs is ever left out. Whatever is doubtful stays in the table, to be refused there.
"""

from dataclasses import dataclass

from essdb.errors import InputError
from essdb.formats.cells import is_payoff, tidy
from essdb.formats.sheets import Row, Sheet, loose
from essdb.game import MAX_PAYOFFS, MAX_STRATEGIES
from essdb.text import quoted

_MAX_ROWS = 3 * MAX_STRATEGIES
_SAMPLE = 100


@dataclass(frozen=True)
class Frame:
    header: Row | None
    body: list[Row]
    label_column: int | None
    columns: list[int]


def find_frame(sheet: Sheet) -> Frame:
    rows = _rows(sheet)
    filled = [position for position, row in enumerate(rows) if _holds_payoffs(row, rows)]
    if not filled:
        raise InputError("there is no table of payoffs, and no other format fits. If it is a game, pass --from")
    above, body = rows[: filled[0]], rows[filled[0] : filled[-1] + 1]
    label_column = _label_column(body)
    if _starts_with_numbered_header(body):
        above, body = [body[0]], body[1:]
        label_column = _first(body[0])
    header = _header(above, body, label_column)
    for row in rows[filled[-1] + 1 :]:
        if _filled_count(row) > 1 and _filled_count(row) >= _filled_count(body[-1]) and not sheet.spaced:
            body.append(row)
    if len(body) > MAX_STRATEGIES:
        raise _too_many_rows()
    if label_column is None:
        start, end = min(map(_first, body)), max(len(row.cells) for row in body)
        return Frame(header, body, None, list(range(start, end)))
    used = {column for row in (*body, *([header] if header else [])) for column, cell in enumerate(row.cells) if cell}
    columns = sorted(used - {label_column})
    if not columns:
        raise InputError(f"{sheet.place(body[0].number, label_column)}: {quoted(body[0].cells[-1])} has no payoffs")
    return Frame(header, body, label_column, columns)


def _rows(sheet: Sheet) -> list[Row]:
    rows, cells = [], 0
    for row in sheet.rows():
        rows.append(row)
        cells += len(row.cells)
        if len(rows) > _MAX_ROWS:
            raise _too_many_rows()
        if cells > 2 * MAX_PAYOFFS:
            raise InputError(f"the table has more than the limit of {MAX_PAYOFFS:,} payoffs")
    return rows


def _too_many_rows() -> InputError:
    return InputError(
        f"the table has more rows than the limit of {MAX_STRATEGIES} strategies. If it has a payoff to a row, head "
        "its columns focal, opponent_1, …, payoff. If it has a group to a row, pass --from hpt"
    )


def _holds_payoffs(row: Row, rows: list[Row]) -> bool:
    """Whether the row is of payoffs, rather than a header or a title such as `Table 2`."""
    cells = [cell for cell in row.cells if cell][:_SAMPLE]
    payoffs = sum(map(is_payoff, cells))
    if not payoffs or payoffs == len(cells):
        return bool(payoffs)
    if row is not rows[-1] and payoffs == 1 and _is_title(row, rows[rows.index(row) + 1 :]):
        return False
    return 2 * payoffs >= len(cells) - 1 and (payoffs > 1 or len(cells) <= 3)


def _is_title(row: Row, below: list[Row]) -> bool:
    """A row of words and one number is a title if a header follows, or if it is shorter than the rows below."""
    after = [cell for cell in below[0].cells if cell][:_SAMPLE]
    header_follows = len(after) > 1 and len(below) > 1 and not any(map(is_payoff, after))
    names_itself = loose(row.cells[_first(row)]) in ("game", "table", "matrix", "example", "figure")
    return header_follows or (names_itself and all(map(is_payoff, after)))


def _label_column(body: list[Row]) -> int | None:
    """The column at either end in which most rows have a name."""
    for column in (min(map(_first, body)), max(len(row.cells) for row in body) - 1):
        names = sum(bool(row.cell(column)) and not is_payoff(row.cell(column)) for row in body)
        if 2 * names > len(body) or (names and column == 0 and _filled_count(body[-1]) > len(body)):
            return column
    width = min(max(len(row.cells) for row in body), _SAMPLE)
    return next((c for c in range(width) if all(row.cell(c) and not is_payoff(row.cell(c)) for row in body)), None)


def _starts_with_numbered_header(body: list[Row]) -> bool:
    """Whether the first row, though of numbers, names or counts the columns, as pandas' `,0,1,2` does."""
    if len(body) < 2:
        return False
    first, corner = body[0], _first(body[1])
    names = [row.cell(corner) for row in body[1:]]
    headings = first.cells[-len(names) :]
    extra = [cell for cell in first.cells[: -len(names)] if cell]
    if len(extra) > 1 or any(map(is_payoff, extra)) or any(len(row.cells) <= corner + 1 for row in body[1:]):
        return False
    if any(map(is_payoff, names)):
        return sorted(map(tidy, headings)) == sorted(map(tidy, names)) and len(body[1].cells) > corner + len(names)
    counting = [[str(n) for n in range(start, start + len(names))] for start in (0, 1)]
    return not extra and headings in counting


def _header(above: list[Row], body: list[Row], label_column: int | None) -> Row | None:
    """The last row above the payoffs, unless it is a title, set over the columns that it heads."""
    if not above:
        return None
    header, width = above[-1], max(len(row.cells) for row in body)
    start = min(map(_first, body))
    if label_column is None:
        return header if _first(header) == start and _filled_count(header) == width - start > 1 else None
    if not _mentions_a_name(header, body, label_column):
        heads_columns = _filled_count(header) >= max(2, width - start - 1)
        if not heads_columns:
            return None
    # R and plain text leave out the corner above the names.
    if label_column == start == _first(header) and len(header.cells) == width - 1 and _heads(header, start, body):
        return Row(header.number, ["", *header.cells])
    return header


def _mentions_a_name(header: Row, body: list[Row], label_column: int) -> bool:
    names = {loose(row.cell(label_column)) for row in body}
    return any(loose(part) in names for cell in header.cells[:_SAMPLE] if cell for part in cell.split("+")[:_SAMPLE])


def _heads(header: Row, column: int, body: list[Row]) -> bool:
    """Whether this cell of the header heads payoffs, and is no corner such as `strategy`."""
    cell = Row(header.number, [header.cells[column]])
    return (
        _mentions_a_name(cell, body, column) or cell.cells[0][-1].isdigit() or len(header.cells) - column == len(body)
    )


def _first(row: Row) -> int:
    return next(column for column, cell in enumerate(row.cells) if cell)


def _filled_count(row: Row) -> int:
    return len(row.cells) - row.cells.count("")
