"""Read and write Gambit's .nfg files. They list each player's payoff in each profile, player 1's strategy fastest."""

import re
from collections.abc import Iterator

from essdb.core.errors import InputError
from essdb.core.game import (
    MAX_NAME_LENGTH,
    MAX_PLAYERS,
    MAX_STRATEGIES,
    Game,
    check_size,
    default_labels,
    spelled_payoffs,
)
from essdb.core.rationals import from_spelling, ratio, without_surplus_digits
from essdb.core.text import counted, quoted
from essdb.formats.options import ReadOptions, check_not_transposed
from essdb.formats.payoffs import canonical
from essdb.formats.streams import MAX_VALUES, Stream, too_long
from essdb.formats.tensors import check_entries, merge_cells, tensor_cells

_HEADER = re.compile(r"\s*NFG\s+1\s+[RD]", re.IGNORECASE)
_TOKEN = re.compile(r'[\s,]*+("(?>[^"\\]++|\\.)*+"|[{}]|[^\s,{}"]++|"|)', re.DOTALL)
_OUTCOME = re.compile(r'[\s,]*+\{\s*+(?:"(?>[^"\\]++|\\.)*+")?([^{}"]*+)\}', re.DOTALL)


def read_nfg(stream: Stream, options: ReadOptions) -> Iterator[Game]:
    """Yield the game of an .nfg file, whether it lists payoffs or outcomes."""
    check_not_transposed(options, "a Gambit file")
    tokens = _Tokens(stream.all_text())
    title = tokens.optional_string()
    players = len(tokens.strings(MAX_PLAYERS))
    check_size(players, 1)
    labels = _strategies(tokens, players)
    tokens.optional_string()
    layout = _PayoffOrder(labels)
    numbers = _outcome_payoffs(tokens, layout) if tokens.peek() == "{" else tokens.rest(layout.size, "payoff")
    payoffs = list(map(without_surplus_digits, numbers))
    rows, averaged = merge_cells(payoffs, layout.cells(), len(labels[0]), layout.place, options.symmetrize)
    named = all(label.strip() for label in labels[0]) and len(set(labels[0])) == len(labels[0])
    name = title[:MAX_NAME_LENGTH] if title.strip() else None
    yield Game(rows, players, name=name, strategies=labels[0] if named else None, symmetrized=averaged)


def nfg_text(game: Game) -> str:
    """Return the game as the text of a Gambit file. One too large to write out for every profile is refused."""
    layout = _PayoffOrder([list(game.strategies)] * game.players)
    flat = [_exact(payoff) for row in spelled_payoffs(game) for payoff in row]
    payoffs = [flat[cell] for cell in layout.cells()]
    players = " ".join(f'"Player {number}"' for number in range(1, game.players + 1))
    strategies = f"{{ {' '.join(map(_string, game.strategies))} }}\n" * game.players
    profiles = (" ".join(payoffs[start : start + game.players]) for start in range(0, layout.size, game.players))
    return (
        f'NFG 1 R {_string(game.name or "")} {{ {players} }}\n\n{{ {strategies}}}\n""\n\n' + "\n".join(profiles) + "\n"
    )


def _exact(payoff: str) -> str:
    """Spell a payoff as a fraction if its decimal would be read back as a printed float."""
    read = without_surplus_digits(payoff)
    return payoff if read == payoff or canonical(read) == payoff else ratio(from_spelling(payoff))


class _PayoffOrder:
    """The map from a file's payoffs to the game's cells. `labels` has each player's strategies."""

    def __init__(self, labels: list[list[str]]) -> None:
        self.players, self.labels = len(labels), labels
        check_size(self.players, len(labels[0]))
        self.size = int(self.players * len(labels[0]) ** self.players)
        check_entries(self.size)

    def cells(self) -> list[int]:
        """Return, for each payoff of the file, its position in the game's rows laid end to end."""
        count = len(self.labels[0])
        tensor = tensor_cells(self.players, count)
        # A profile as a number in base K, player 1 in the last digit, with every player's strategies in one order.
        profiles = [0]
        for player, own in enumerate(self.labels):
            profiles = [strategy * count**player + rest for strategy in self._order(own) for rest in profiles]
        top = count ** (self.players - 1)
        cells = [0] * self.size
        for player in range(self.players):
            # The tensor has the focal player in the first digit, and the others in any order.
            unit = count**player
            cells[player :: self.players] = [
                tensor[p // unit % count * top + p // (unit * count) * unit + p % unit] for p in profiles
            ]
        return cells

    def place(self, position: int) -> str:
        profile, player = divmod(position, self.players)
        count = len(self.labels[0])
        played = ", ".join(own[profile // count**other % count] for other, own in enumerate(self.labels))
        return f"player {player + 1}'s payoff at ({played})"

    def _order(self, own: list[str]) -> list[int]:
        """Match a player's strategies to player 1's: by name if the names are the same, and otherwise by position."""
        first = self.labels[0]
        if len(set(own)) == len(own) and set(own) == set(first):
            return [first.index(label) for label in own]
        return list(range(len(own)))


class _Tokens:
    """A cursor over the tokens of an .nfg file."""

    def __init__(self, text: str) -> None:
        header = _HEADER.match(text)
        if not header:
            raise InputError("line 1: a Gambit file starts with NFG 1 R or NFG 1 D")
        self.text = text
        self.position = header.end()

    def peek(self) -> str:
        return self._next()[1]

    def take(self, expected: str | None = None) -> str:
        match = self._next()
        self.position = match.start(1)
        if expected is not None and match[1] != expected:
            raise self.error(quoted(expected))
        self.position = match.end()
        return match[1]

    def optional_string(self) -> str:
        return self._string() if self.peek().startswith('"') else ""

    def strings(self, most: int) -> list[str]:
        """Read a braced list of strings. One longer than `most` is cut off just past it, for the caller to refuse."""
        self.take("{")
        strings: list[str] = []
        while self.peek() != "}" and len(strings) <= most:
            strings.append(self._string())
        self.take()
        return strings

    def rest(self, needed: int, what: str) -> list[str]:
        words = _numbers(self.text[self.position :])
        if len(words) != needed:
            raise InputError(
                f"the file has {counted(len(words), what)}, but its players and strategies need {needed:,}. "
                + ("Add the missing ones" if len(words) < needed else "Remove the surplus, and use decimal points")
            )
        return words

    def error(self, expected: str) -> InputError:
        match = self._next()
        line = self.text.count("\n", 0, match.start(1)) + 1
        return InputError(f"line {line}: expected {expected}, but found {quoted(match[1]) if match[1] else 'the end'}")

    def _string(self) -> str:
        if len(self.peek()) < 2 or not self.peek().startswith('"'):
            raise self.error("a name between two quotes")
        return re.sub(r'\\(["\\])', r"\1", self.take()[1:-1])

    def _next(self) -> re.Match[str]:
        match = _TOKEN.match(self.text, self.position)
        assert match  # the pattern also matches nothing
        return match


def _strategies(tokens: _Tokens, players: int) -> list[list[str]]:
    tokens.take("{")
    labels: list[list[str]] = []
    while tokens.peek() != "}" and len(labels) <= players:
        if tokens.peek() == "{":
            labels.append(tokens.strings(MAX_STRATEGIES))
        elif re.fullmatch("[0-9]{1,100}", tokens.peek()):
            count = int(tokens.take())
            check_size(2, count)
            labels.append(list(default_labels(count)))
        else:
            raise tokens.error("a player's strategies, or their number")
        check_size(2, len(labels[-1]))
    if len(labels) != players:
        raise InputError(f"the file names {players} players, so it needs as many lists of strategies")
    tokens.take("}")
    for player, own in enumerate(labels):
        if len(own) != len(labels[0]):
            raise InputError(
                f"the game is not symmetric: player 1 has {counted(len(labels[0]), 'strategy', 'strategies')}, but "
                f"player {player + 1} has {len(own)}. Give every player the same strategies"
            )
    return labels


def _outcome_payoffs(tokens: _Tokens, layout: _PayoffOrder) -> list[str]:
    tokens.take("{")
    outcomes = [["0"] * layout.players]
    while match := _OUTCOME.match(tokens.text, tokens.position):
        outcomes.append(_numbers(match[1]))
        if len(outcomes[-1]) != layout.players:
            raise InputError(
                f"outcome {len(outcomes) - 1} has {counted(len(outcomes[-1]), 'payoff')}, but needs {layout.players}, "
                "one for each player"
            )
        if len(outcomes) * layout.players > MAX_VALUES:
            raise too_long("the list of outcomes")
        tokens.position = match.end()
    tokens.take("}")
    payoffs = []
    for word in tokens.rest(layout.size // layout.players, "outcome number"):
        if not re.fullmatch("[0-9]{1,9}", word) or int(word) >= len(outcomes):
            raise InputError(f"the outcome {quoted(word)} is missing: the file lists {len(outcomes) - 1:,}")
        payoffs += outcomes[int(word)]
    return payoffs


def _numbers(text: str) -> list[str]:
    words = text.replace(",", " ").split(maxsplit=MAX_VALUES)
    if len(words) > MAX_VALUES:
        raise too_long("the game")
    return words


def _string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
