"""Split CSV, TSV and plain text into cells, after detecting the separator."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial

from essdb.core.errors import InputError
from essdb.core.game import MAX_PAYOFFS
from essdb.formats.cells import is_payoff
from essdb.formats.headings import role, speaks_of_counts
from essdb.formats.options import ReadOptions
from essdb.formats.sheets import Sheet

_SPACE = " "
# On a tie the earlier one wins: `1,5;2` is two cells.
_SEPARATORS = ("\t", ";", ",", "|", _SPACE)
_DECLARED = re.compile(r'\s*"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_LINE = re.compile(r"(?:[ \t\n,;]*\n)?([^\n]*+\n?)")
_COMMENT = re.compile(r"\s*(?:#+|%|//)(?:\s|$)")
_LAST_COMMENT = re.compile(r'(?>\s*+(#+ )(.*+)\n)++\s*+(?=(.*+))"?([-+]?\w+)')
_RULE = re.compile(r"\s*[|+][-=:|+ ]*+\n?")
_WORD = re.compile(r'"([^"]{0,1000})"(?!\S)|([(\[][^()\[\]]{0,200}[)\]](?!\S)|[^ \t\n]+)')
_PAYOFFS = re.compile(r"[(\[][-+0-9./e, ]+[)\]]\s*")
_GAP = re.compile(r" {2,}")
_SAMPLE_LINES = 100
_SAMPLE_WIDTH = 2000


def delimited_sheet(text: str, source: str, options: ReadOptions) -> Sheet:
    """Return the text as a sheet, split at the separator that it declares, or else the one that gives most payoffs."""
    text = _with_header_uncommented(text)
    sample = [line[:_SAMPLE_WIDTH] for _, line in itertools.islice(_lines(text), _SAMPLE_LINES)]
    if declared := _DECLARED.match(text):
        separator, text = declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    elif sample and all(line.startswith("|") for line in sample):
        separator = "|"
    else:
        separator = _separator(sample)
    width = _aligned_width(sample) if separator == _SPACE else 0
    edges = text[: _SAMPLE_LINES * _SAMPLE_WIDTH].split("\n") + text[-_SAMPLE_WIDTH:].split("\n")
    return Sheet(
        source,
        lambda: _records(text, separator, width),
        _place,
        options,
        mark="comma" if separator == ";" else "point",
        spaced=separator == _SPACE,
        comments=tuple(filter(_COMMENT.match, edges)),
        has_more_rows=partial(_has_more_rows, text, separator),
    )


def _separator(sample: list[str]) -> str:
    """Return the separator that gives most payoffs, or where all are letters, the first that divides the last line."""
    last = "".join(sample[-1:])
    best = max(_SEPARATORS, key=lambda each: _payoff_characters(sample, each) or (each in last) / 2)
    # Spaces also split a name such as "player 1", and count its number as a payoff.
    return next((each for each in _SEPARATORS[:-1] if _divides_evenly(sample, each)), best) if best == _SPACE else best


def _divides_evenly(sample: list[str], separator: str) -> bool:
    rows = [line.split(separator) for line in sample if separator in line]
    even = len(set(map(len, rows))) == 1 and len(rows[0]) > 2 and 2 * len(rows) > len(sample)
    single = all(
        sum(map(is_payoff, cell.split())) < 2 and "(" not in cell and "[" not in cell for row in rows for cell in row
    )
    return even and single and _payoff_characters(sample, separator) > 0


def _has_more_rows(text: str, separator: str, most: int, column: int | None) -> bool:
    if text.count("\n") - text.count("\n\n") <= most:
        return False
    # The middle line's game is mostly the long one, and in the first column its rows are counted without parsing.
    name = text[text.find("\n", len(text) // 2) :][:_SAMPLE_WIDTH].partition(separator)[0]
    if column is None or (column == 0 and name.count('"') % 2 == 0 and text.count(name + separator) > most):
        return True
    lines = io.StringIO(text)
    rows = map(str.split, lines) if separator == _SPACE else csv.reader(lines, delimiter=separator)
    try:
        return max(Counter(row[column] for row in rows if len(row) > column).values(), default=0) > most
    except csv.Error:
        return False


def _aligned_width(sample: list[str]) -> int:
    """Return the number of columns if wide gaps divide them, so that a name may hold single spaces. Otherwise 0."""
    rows = [_GAP.split(line.strip()) for line in sample if any(map(is_payoff, line.split()[-2:]))][-2:]
    clean = all(" " not in cell or not any(map(is_payoff, cell.split()[-1:])) for row in rows for cell in row)
    return len(rows[0]) if clean and len(rows) == 2 and len(rows[0]) == len(rows[1]) > 2 else 0


def _place(number: int, column: int) -> str:
    return f"line {number}, column {column + 1}"


def _with_header_uncommented(text: str) -> str:
    """Uncomment a header that `numpy.savetxt` wrote as a comment. Dropping it would lose the order of the columns."""
    last = _LAST_COMMENT.match(text, 0, _SAMPLE_LINES * _SAMPLE_WIDTH)
    if not last:
        return text
    words, first_cell = set(re.findall(r"\w+", last[2])), last[4]
    headings, cells = (
        re.split(r"\s*[,;\t]\s*" if re.search(r"[,;\t]", last[3]) else r"\s+", last[n].strip()) for n in (2, 3)
    )
    has_roles = len(headings) == len(cells) > 2 and (all(map(role, headings)) or speaks_of_counts(headings[0]))
    is_header = (
        (has_roles and "=" not in headings)
        or {"focal", "payoff"} <= words
        or (first_cell in words and not is_payoff(first_cell))
    )
    return text[: last.start(1)] + text[last.end(1) :] if is_header else text


def _payoff_characters(sample: list[str], separator: str) -> int:
    """Count the characters of the sample that this separator turns into payoffs."""
    total = 0
    for line in sample:
        cells = next(_split([line], separator), [])
        if len(cells) > 1:
            total += sum(
                len(cell.replace(" ", "")) for cell in cells if is_payoff(cell.strip()) or _PAYOFFS.fullmatch(cell)
            )
    return total


def _records(text: str, separator: str, width: int) -> Iterator[tuple[int, list[str]]]:
    number = 0

    def counted_lines() -> Iterator[str]:
        nonlocal number
        for number, line in _lines(text):  # noqa: B007
            yield line

    try:
        for cells in _split(counted_lines(), separator, width):
            yield number, [cell.strip() for cell in cells]
    except csv.Error:
        raise InputError(
            f"line {number}: a cell is past the limit on length. Check the separators and quotes"
        ) from None


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield the lines that are not empty or comments, with their numbers."""
    number = 0
    for match in _LINE.finditer(text):
        number += 1 + text.count("\n", match.start(), match.start(1))
        line = match[1]
        if len(line) > MAX_PAYOFFS and max(map(line.count, _SEPARATORS)) > MAX_PAYOFFS:
            raise InputError(f"line {number} has more cells than the limit of {MAX_PAYOFFS:,} payoffs")
        if line and not _COMMENT.match(line) and not _RULE.fullmatch(line):
            yield number, line


def _split(lines: Iterable[str], separator: str, width: int = 0) -> Iterator[list[str]]:
    rows = (
        (_words(line, width) for line in lines)
        if separator == _SPACE
        else csv.reader(lines, delimiter=separator, skipinitialspace=True)
    )
    for cells in rows:
        yield _with_pairs_rejoined(cells, separator) if separator in ",;" and "(" in "".join(cells) else cells


def _words(line: str, width: int) -> list[str]:
    words = [(in_quotes or bare).strip() for in_quotes, bare in _WORD.findall(line)]
    if len(words) > width > 0 and len(aligned := _GAP.split(line.strip())) in (width, width - 1) and '"' not in line:
        return aligned
    return words


def _with_pairs_rejoined(cells: list[str], separator: str) -> list[str]:
    """Rejoin each pair or group such as (3, 0) that was typed without quotes, and so was split at its commas."""
    joined: list[str] = []
    start = None
    for cell in cells:
        joined.append(cell)
        if cell.lstrip().startswith("(") and ")" not in cell:
            start = len(joined) - 1
        elif "(" in cell or ")" in cell:
            if start is not None and cell.rstrip().endswith(")") and "(" not in cell:
                joined[start:] = [separator.join(joined[start:])]
            start = None
    return joined
