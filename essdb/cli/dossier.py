"""All that is known of one game, as `essdb show` prints it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from essdb.display import mixture, solution_text, state
from essdb.game import Game, column_count, group_label, groups, spelled_payoffs
from essdb.rounding import rounding_warning
from essdb.solution import Solution
from essdb.tabular import text_table
from essdb.text import printable

_MOST_PAYOFF_LINES = 40
_MOST_SUPPORT_LINES = 20


def dossier(solution: Solution, history: Sequence[Solution]) -> str:
    warning = rounding_warning(solution)
    sections = (
        [solution_text(solution, evidence=True), *_corners(solution)],
        [f"Warning: {printable(warning)}"] if warning else [],
        _identity(solution.game),
        _payoffs(solution.game),
        _supports(solution),
        _provenance(solution, history),
    )
    return "\n\n".join(text for section in sections if (text := "\n".join(section)))


def _corners(solution: Solution) -> Iterator[str]:
    game = solution.game
    for equilibrium in solution.equilibria:
        if equilibrium.corners:
            corners = "; ".join(mixture([float(p) for p in corner], corner, game) for corner in equilibrium.corners)
            yield f"  The continuum on {_named(equilibrium.support, game)} has the corners {corners}."


def _identity(game: Game) -> Iterator[str]:
    facts = {
        "id": game.id,
        "parameters": ", ".join(f"{name}={value}" for name, value in game.parameters.items()),
        "source": game.source,
        "symmetrized": "yes: the payoffs given were averaged" if game.symmetrized else None,
    }
    yield "Game"
    yield from (f"  {name:<11} {printable(value)}" for name, value in facts.items() if value)


def _payoffs(game: Game) -> Iterator[str]:
    against = (group_label(group, game.strategies) for group in groups(game.strategy_count, game.players - 1))
    lines = zip(range(_MOST_PAYOFF_LINES), against, *spelled_payoffs(game), strict=False)
    yield "Payoffs"
    yield text_table(["against", *game.strategies], (line[1:] for line in lines), indent="  ")
    if (more := column_count(game.players, game.strategy_count) - _MOST_PAYOFF_LINES) > 0:
        yield f"  … and {more:,} more groups. --format json has them all."


def _supports(solution: Solution) -> Iterator[str]:
    if solution.proof is None:
        return
    game, supports = solution.game, list(solution.supports)
    notable = [support for support in supports if support.outcome not in {"none", "no_ess"}]
    rows = [[_named(support.strategies, game), *support[1:]] for support in notable[:_MOST_SUPPORT_LINES]]
    others = Counter(support[1:] for support in supports) - Counter(row[1:] for row in notable[:_MOST_SUPPORT_LINES])
    rows += [[f"{count:,} more", *how] for how, count in others.most_common()]
    if ruled_out := solution.supports.ruled_out:
        rows.append([f"{ruled_out:,} more", "no_ess" if solution.ess_only else "none", ""])
    if unreached := 2**game.strategy_count - 1 - len(supports) - ruled_out:
        rows.append([f"{unreached:,} more", "unsettled", "not_reached"])
    yield "Supports"
    yield text_table(["support", "equilibria", "settled by"], rows, indent="  ")


def _provenance(solution: Solution, history: Sequence[Solution]) -> Iterator[str]:
    if (made := solution.provenance) is None:
        return
    took = "" if solution.seconds is None else f", in {solution.seconds:.3g} s"
    facts = {
        "solve": f"{made.solve_id}, by the {solution.engine} engine, algorithm {made.algorithm_version}{took}",
        "run": f"{made.run_id} ({made.run_status}), on {made.host}, from {made.started_at:%Y-%m-%d %H:%M:%S} UTC",
        "flow run": made.flow_run_id,
        "settings": ", ".join(f"{name}={value}" for name, value in made.settings.items()),
        "versions": ", ".join(f"{name} {version}" for name, version in made.versions.items()),
    }
    yield "Provenance"
    yield from (f"  {name:<11} {printable(value)}" for name, value in facts.items() if value)
    for other in history:
        if other.provenance and other.provenance.solve_id != made.solve_id:
            found = f"{len(other.equilibria)} SNE and {len(other.ess)} ESS found"
            yield f"  also        solve {other.provenance.solve_id}, {other.engine}: {state(other)}; {found}"


def _named(support: Sequence[int], game: Game) -> str:
    return printable(", ".join(game.strategies[i] for i in support))
