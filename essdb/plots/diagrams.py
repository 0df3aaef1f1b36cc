"""Draw a sweep's phase diagram over two parameters, or its bifurcation diagram over one."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from essdb.core.rationals import from_spelling
from essdb.core.text import counted
from essdb.plots.canvas import GREY, INK, ORANGE, Key
from essdb.plots.lettering import fitted
from essdb.plots.marks import MARKS, MEANINGS, mark
from essdb.plots.panel import Heading, Panel, Place
from essdb.plots.phases import Phases, Scale
from essdb.plots.sweeps import Point, Section, named_rows
from essdb.store.connection import Store

DIAGRAM_WIDTH = 6.0
_MOST_STRATEGIES = 6
_EDGES = {"ess": INK, "not_ess": "#8a919b", "undecided": INK}
"""The rim of each mark. On a fine grid hollow marks run together, and only a paler rim tells them from filled ones."""
_EQUILIBRIA = """
    SELECT solve_id, probabilities, coalesce(verdict, 'undecided') AS verdict, continuum, corners
    FROM stored.point_facts
    WHERE solve_id IN (SELECT unnest(?::BIGINT[]))
    ORDER BY id
"""


class ShareRows:
    """The axes of a bifurcation diagram: one for the share of each strategy that is shown, above a strip of phases."""

    def __init__(self, panel: Panel, labels: Sequence[str]) -> None:
        self.shown = labels[:1] if len(labels) == 2 else labels[:_MOST_STRATEGIES]
        self._panel, self._count = panel, len(labels)
        self.row_height = (0.5 if len(self.shown) == 1 else 0.25) * panel.width + 0.15
        *above, [self.strip] = panel.grid([self.row_height] * len(self.shown) + [0.22], share_x=True)
        self.axes = [axes for [axes] in above]

    def frame(self, heading: Heading, keys: Sequence[Key]) -> float:
        """Add the heading, the legend and the labels of the shares, and return the height that is left."""
        rows, font = len(self.shown), self._panel.font
        if self._count > _MOST_STRATEGIES:
            heading = heading._replace(cautions=[*heading.cautions, f"Showing {rows} of {self._count} strategies."])
        height = self._panel.frame(heading, keys, self.row_height * rows + 0.7, 0.6 * rows + 0.6)
        self.row_height = (height - 0.7) / max(rows, 1)
        for axes, label in zip(self.axes, self.shown, strict=True):
            axes.set_ylabel(f"share of\n{fitted(label, self.row_height, font, 2)}", size=font)
            axes.set(ylim=(-0.1, 1.1), yticks=[0, 0.5, 1])
            axes.grid(axis="y", color=GREY, alpha=0.15)
            axes.tick_params(bottom=False)
            axes.spines["left"].set_bounds(0, 1)
            axes.spines["bottom"].set_visible(False)
        self.strip.set_yticks([])
        return height


def plot_section(store: Store, section: Section, place: Place) -> Figure:
    """Draw the phase diagram of a section with two axes, or the bifurcation diagram of one with a single axis."""
    phases, panel = Phases(section), Panel(place, DIAGRAM_WIDTH)
    if not section.y:
        return _bifurcation_diagram(store, section, phases, panel)
    [[axes]] = panel.grid()
    heading = _heading(section, [])
    if phases.is_uneven:
        heading = heading._replace(facts=[*heading.facts, "The grid is uneven. Each place shows its nearest game."])
    phases.draw(axes, panel, panel.frame(heading, phases.keys, 0.4 + 0.6 * panel.width, least=1.2))
    return panel.finish()


def _bifurcation_diagram(store: Store, section: Section, phases: Phases, panel: Panel) -> Figure:
    """Draw the equilibria against one parameter, as points: which of them join up between two games is not known."""
    solve_ids = [point.solve_id for point in section.points if point.solve_id is not None]
    rows = list(named_rows(store, _EQUILIBRIA, solve_ids))
    found = defaultdict(list)
    for row in rows:
        found[row["solve_id"]].append(row)
    labels = list(dict.fromkeys(label for point in section.points for label in point.strategies))
    cautions = ["In some games only ESS were sought."] * any(point.ess_only for point in section.points)
    keys: list[Key] = [
        (Line2D([], [], linestyle="", markeredgecolor=_EDGES[verdict], **MARKS[verdict]), MEANINGS[verdict])
        for verdict in MARKS
        if any(row["verdict"] == verdict for row in rows)
    ]
    if any(row["continuum"] for row in rows):
        keys.append((Line2D([], [], color=ORANGE, linewidth=3), "continuum"))
    shares = ShareRows(panel, labels)
    height = shares.frame(_heading(section, cautions), keys + phases.keys)
    size = min(7.0 * panel.scale, max(3.0 * panel.scale, 50 * panel.width / len(section.points)))
    for axes, label in zip(shares.axes, shares.shown, strict=True):
        drawn = [(game, row) for game in section.points if label in game.strategies for row in found[game.solve_id]]
        _draw_shares(axes, label, drawn, phases.x, size)
    phases.draw(shares.strip, panel, height)
    return panel.finish()


def _draw_shares(axes: Axes, label: str, drawn: list[tuple[Point, dict[str, Any]]], scale: Scale, size: float) -> None:
    """Draw one strategy's share in each equilibrium. `drawn` pairs a game with a row of the query `_EQUILIBRIA`."""
    points = defaultdict(list)
    for game, row in drawn:
        x, strategy = scale.positions[scale.place(game)], game.strategies.index(label)
        share, corners, continuum = row["probabilities"][strategy], row["corners"], row["continuum"]
        points[row["verdict"]].append((x, share))
        if corners or (continuum and len(game.strategies) == 2):
            shares = [float(from_spelling(corner[strategy])) for corner in corners] if corners else [0, 1]
            axes.plot([x, x], [min(shares), max(shares)], color=ORANGE, linewidth=3, zorder=4, gid="continuum")
        elif continuum:  # its extent is not stored, so a ring marks the point that stands for it
            axes.plot(x, share, "o", color=ORANGE, markersize=size + 5, zorder=4, gid="continuum")
    for verdict, each in points.items():
        mark(axes, verdict, each, size, markeredgecolor=_EDGES[verdict])


def _heading(section: Section, cautions: list[str]) -> Heading:
    points = section.points
    proofs = sorted({point.proof for point in points if point.status == "complete" and point.proof})
    if unfinished := sum(point.status != "complete" for point in points):
        cautions = [f"Not complete: {unfinished:,} of {counted(len(points), 'game')}.", *cautions]
    return Heading(section.sweep.library, [section.facts(" and ".join(proofs))], cautions)
