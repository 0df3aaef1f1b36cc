"""The tables. A change here needs a revision in migrations/; a test holds the two equal.

The snapshot and the SQL views take their columns from here, in this order, so a new column goes last in its table.
"""

from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    DateTime,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    false,
    text,
)

HEAD = "0009"
"""The newest revision in migrations/. It is repeated here because importing Alembic would slow every command."""

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)

# Only a key declared INTEGER is SQLite's row id, and needs no index of its own.
Serial = BigInteger().with_variant(Integer(), "sqlite")
# Ids sort by their bytes on both databases, which makes a prefix a range.
GameId = Text().with_variant(Text(collation="C"), "postgresql")
Json = JSON(none_as_null=True)


def _required(name: str, *definition: Any, **options: Any) -> Column[Any]:
    return Column(name, *definition, nullable=False, **options)


def _one_of(column: str, words: str) -> CheckConstraint:
    # Not IN, for which SQLite builds an index anew for every row: that doubles the time of an insert.
    return CheckConstraint(" OR ".join(f"{column} = '{word}'" for word in words.split()), name=column)


def _only(condition: str) -> dict[str, Any]:
    return {"sqlite_where": text(condition), "postgresql_where": text(condition)}


def _part_of(key: str) -> ForeignKey:
    return ForeignKey(key, ondelete="CASCADE")


# The catalogue

games = Table(
    "games",
    metadata,
    Column("number", Serial, primary_key=True, autoincrement=False),  # the order of arrival in this database
    _required("id", GameId, unique=True),
    _required("players", Integer),
    _required("strategy_count", Integer),
    _required("cost", Integer),  # a rough rank of solving time, so that cheap games go first
    _required("payoffs", Text),
    CheckConstraint("players >= 2 AND strategy_count >= 1", name="size"),
    CheckConstraint("length(id) = 32", name="id"),
)

libraries = Table(
    "libraries",
    metadata,
    Column("id", Integer, primary_key=True),
    _required("name", Text, unique=True),
    _required("created_at", DateTime(timezone=True)),
    Column("description", Text),
    _required("priority", Integer, server_default=text("0")),  # a higher one's games are solved first
)

models = Table(
    "models",  # a version of the model that a library was swept from
    metadata,
    Column("id", Integer, primary_key=True),
    _required("library_id", Integer, _part_of("libraries.id")),
    _required("version", Integer),  # counts from 1 in each library; the highest is the one that it holds
    _required("hash", Text),  # of `parts`
    _required("name", Text),
    _required("description", Text),
    _required("kind", Text),
    _required("text", Text),
    _required("parts", Json),
    _required("strategies", Json),
    _required("parameters", Json),
    _required("created_at", DateTime(timezone=True)),
    UniqueConstraint("library_id", "version"),
    _one_of("kind", "file function"),
)

library_games = Table(
    "library_games",
    metadata,
    Column("id", Serial, primary_key=True, autoincrement=False),
    _required("library_id", Integer, ForeignKey("libraries.id")),
    _required("game_id", GameId, ForeignKey("games.id")),
    _required("fingerprint", BigInteger),  # of the next four columns and `samples`: no entry is added twice
    Column("name", Text, index=True),
    Column("strategies", Json),  # NULL for A, B, C, …
    Column("parameters", Json),
    _required("symmetrized", Boolean),
    Column("source", Text),
    Column("model_id", Integer),  # a version in `models` of this library; no foreign key, which would need an index
    Column("rounded", Integer),  # the significant digits of a model's payoffs, if any was not rational
    Column("samples", Json),  # the counts and standard errors of averaged payoffs
    Column("files", Text),  # a line for each file that has the entry: its full path, and after a tab any sheet
    UniqueConstraint("game_id", "library_id", "fingerprint"),
    Index(None, "library_id", "id"),
)

tags = Table(
    "tags",
    metadata,
    Column("entry_id", BigInteger, _part_of("library_games.id"), primary_key=True),
    Column("tag", Text, primary_key=True),
    sqlite_with_rowid=False,
)

inbox_files = Table(
    "inbox_files",  # a file of an inbox as it was when it was last read
    metadata,
    Column("library", Text, primary_key=True),  # by name, since a refused file makes no library
    Column("path", Text, primary_key=True),
    _required("signature", Text),
    Column("refusal", Text),  # the first, if it had any
    Column("swept_into", Text),  # for a model, the library that its games were meant for
    Index(None, "path", **_only("refusal IS NOT NULL")),
)

last_good_runs = Table(
    "last_good_runs",  # the last run of the flow under each name that needed no attention
    metadata,
    Column("name", Text, primary_key=True),
    _required("flow_run_id", Text),
    _required("finished_at", DateTime(timezone=True)),
)

# Provenance and results

methods = Table(
    "methods",  # an engine's algorithm under the settings that can change its results
    metadata,
    Column("id", Integer, primary_key=True),
    _required("engine", Text),
    _required("algorithm_version", Integer),
    _required("ess_only", Boolean),
    _required("first_only", Boolean),
    _required("as_published", Boolean),
    _required("tolerances", Text),  # those of as_published, or a hash of the finite populations; else empty
    _required("preference", Integer),  # among solves of equal status, the lowest is a game's current result
    UniqueConstraint(
        "engine", "algorithm_version", "ess_only", "first_only", "as_published", "tolerances", name="uq_methods"
    ),
    UniqueConstraint("id", "engine", "algorithm_version"),
)

solver_runs = Table(
    "solver_runs",
    metadata,
    Column("id", Integer, primary_key=True),
    _required("uid", Text, unique=True),  # the same in every database that the run's results are copied to
    _required("method_id", Integer),
    _required("engine", Text),
    _required("algorithm_version", Integer),
    _required("settings", Json),
    _required("versions", Json),
    _required("host", Text),
    Column("flow_run_id", Text),
    _required("status", Text, index=True),
    Column("error", Text),
    _required("started_at", DateTime(timezone=True)),
    Column("finished_at", DateTime(timezone=True)),
    _required("alive_until", Double),  # Unix time on the database's clock
    ForeignKeyConstraint(
        ["method_id", "engine", "algorithm_version"], ["methods.id", "methods.engine", "methods.algorithm_version"]
    ),
    UniqueConstraint("id", "method_id"),
    _one_of("status", "running finished interrupted failed died"),
)

solves = Table(
    "solves",
    metadata,
    Column("id", Serial, primary_key=True, autoincrement=False),
    _required("game_id", GameId, _part_of("games.id"), index=True),
    _required("run_id", Integer),
    _required("method_id", Integer),
    _required("status", Text),
    Column("proof", Text),
    Column("cause", Text),
    Column("reason", Text),
    Column("seconds", Double),
    Column("first_ess_seconds", Double),
    Column("exhausted_limit", Double),  # the time limit that ran out
    Column("sne_count", Integer),  # this and the next three are NULL unless known
    Column("ess_count", Integer),
    Column("has_several", Boolean),
    Column("has_continuum", Boolean),
    _required("sne_found", Integer),
    _required("ess_found", Integer),
    _required("supports_ruled_out", BigInteger),  # settled supports that have no row
    Column("resume", Text),
    ForeignKeyConstraint(["run_id", "method_id"], ["solver_runs.id", "solver_runs.method_id"]),
    Index("uq_solves_complete", "game_id", "method_id", unique=True, **_only("status = 'complete'")),
    Index(None, "cause", **_only("cause IS NOT NULL")),
    _one_of("status", "complete incomplete failed"),
    _one_of("proof", "certified numerical"),
    _one_of("cause", "time_limit first as_published licence too_hard error crash"),
    CheckConstraint("(status = 'complete') = (cause IS NULL)", name="has_cause"),
    CheckConstraint("status = 'complete' OR reason IS NOT NULL", name="has_reason"),
    CheckConstraint("status = 'failed' OR proof IS NOT NULL", name="has_proof"),
    CheckConstraint("status = 'complete' OR (sne_count IS NULL AND ess_count IS NULL)", name="counts"),
    CheckConstraint("(coalesce(cause, '') = 'time_limit') = (exhausted_limit IS NOT NULL)", name="exhausted_limit"),
)

supports = Table(
    "supports",
    metadata,
    Column("solve_id", BigInteger, _part_of("solves.id"), primary_key=True),
    Column("mask", BigInteger, primary_key=True),  # bit i is set when strategy i is played
    _required("outcome", Text),
    _required("settled_by", Text),
    CheckConstraint("mask > 0", name="mask"),
    _one_of("outcome", "none one several continuum unsettled no_ess"),
    sqlite_with_rowid=False,
)

equilibria = Table(
    "equilibria",
    metadata,
    Column("id", Serial, primary_key=True, autoincrement=False),  # rises in the fixed order of a solve's results
    _required("solve_id", BigInteger),
    _required("mask", BigInteger),
    _required("probabilities", Json),
    Column("exact", Json),
    Column("error", Double),
    _required("payoff", Double),
    _required("best_replies", Json),
    _required("continuum", Boolean),
    Column("corners", Json),
    ForeignKeyConstraint(["solve_id", "mask"], ["supports.solve_id", "supports.mask"], ondelete="CASCADE"),
    Index(None, "solve_id", "mask"),
    CheckConstraint("error >= 0", name="error"),
)

ess_verdicts = Table(
    "ess_verdicts",
    metadata,
    Column("equilibrium_id", Serial, _part_of("equilibria.id"), primary_key=True, autoincrement=False),
    _required("verdict", Text),
    Column("stage", Text),
    Column("level", Integer),
    Column("margin", Double),
    Column("mutant", Json),
    Column("exact_mutant", Json),
    _one_of("verdict", "ess not_ess undecided"),
    _one_of("stage", "strict pure_mutant mixed_mutant"),
    CheckConstraint("verdict = 'undecided' OR (stage IS NOT NULL AND level IS NOT NULL)", name="has_stage"),
    CheckConstraint("verdict <> 'not_ess' OR mutant IS NOT NULL", name="has_mutant"),
)

analyses = Table(
    "analyses",  # one attempt at a game's rest points, or at its finite populations
    metadata,
    Column("id", Serial, primary_key=True, autoincrement=False),
    _required("game_id", GameId, _part_of("games.id"), index=True),
    _required("run_id", Integer),
    _required("method_id", Integer),
    _required("status", Text),
    Column("cause", Text),
    Column("reason", Text),
    Column("seconds", Double),
    Column("exhausted_limit", Double),  # the time limit that ran out
    ForeignKeyConstraint(["run_id", "method_id"], ["solver_runs.id", "solver_runs.method_id"]),
    Index("uq_analyses_complete", "game_id", "method_id", unique=True, **_only("status = 'complete'")),
    Index(None, "cause", **_only("cause IS NOT NULL")),
    _one_of("status", "complete incomplete failed"),
    CheckConstraint("(status = 'complete') = (cause IS NULL)", name="has_cause"),
    CheckConstraint("status = 'complete' OR reason IS NOT NULL", name="has_reason"),
    CheckConstraint("(coalesce(cause, '') = 'time_limit') = (exhausted_limit IS NOT NULL)", name="exhausted_limit"),
)

analysis_rest_points = Table(
    "analysis_rest_points",
    metadata,
    Column("analysis_id", BigInteger, _part_of("analyses.id"), primary_key=True),
    Column("place", Integer, primary_key=True),  # counts from 0, in the fixed order of results
    _required("mask", BigInteger),
    _required("probabilities", Json),
    Column("exact", Json),
    _required("error", Double),
    _required("continuum", Boolean),
    Column("nash", Boolean),
    _required("stability", Text),
    Column("attracts", Boolean),
    Column("eigenvalues", Json),
    Column("ess", Boolean),
    Column("neutrally_stable", Boolean),
    Column("corners", Json),
    Column("nash_corners", Json),
    Column("neutral_corners", Json),
    _one_of("stability", "sink source saddle non_hyperbolic undecided"),
    sqlite_with_rowid=False,
)

analysis_populations = Table(
    "analysis_populations",  # those that the game lacked, and that were finished in time
    metadata,
    Column("analysis_id", BigInteger, _part_of("analyses.id"), primary_key=True),
    Column("population", Integer, primary_key=True),
    Column("selection", Double, primary_key=True),
    _required("status", Text),
    Column("reason", Text),
    Column("fixation", Json),
    Column("stationary", Json),
    Column("scientific_fixation", Json),
    Column("scientific_stationary", Json),
    _one_of("status", "complete refused"),
    CheckConstraint("(status = 'complete') = (stationary IS NOT NULL)", name="has_numbers"),
    sqlite_with_rowid=False,
)

phase_diagrams = Table(
    "phase_diagrams",  # further work on one replaces it, and its parts, under a new id
    metadata,
    Column("id", Serial, primary_key=True, autoincrement=False),
    _required("model_id", Integer, _part_of("models.id")),
    _required("key", Text),  # a hash of the model's hash, the ranges, the other parameters and the resolution
    _required("x", Text),
    Column("y", Text),
    _required("ranges", Json),  # exact, as text
    _required("fixed", Json),
    _required("exact_fixed", Json),  # as text, for those that are no whole numbers
    Column("resolution", Double),
    _required("status", Text),
    Column("cause", Text),
    Column("reason", Text),
    _required("proved_share", Double),
    Column("seconds", Double),  # of all its runs
    Column("run_id", Integer, ForeignKey("solver_runs.id")),  # the last
    Column("resume", Text),
    UniqueConstraint("key", "model_id"),
    Index(None, "model_id"),
    _one_of("status", "pending complete incomplete failed"),
)


def _of_a_diagram(name: str, *columns: Column[Any]) -> Table:
    diagram_id = Column("diagram_id", BigInteger, _part_of("phase_diagrams.id"), primary_key=True)
    return Table(
        name, metadata, diagram_id, Column("place", Integer, primary_key=True), *columns, sqlite_with_rowid=False
    )


def _of_phases(name: str, *ends: str) -> Table:
    sides = (_required(end, Double) for end in ends)
    return _of_a_diagram(name, *sides, Column("ess_supports", Json), _required("proof", Text))


def _of_values(name: str) -> Table:
    near = _required("value", Double), _required("error", Double)
    return _of_a_diagram(name, *near, Column("exact", Text), _required("kind", Text))


phase_regions = _of_phases("phase_regions", "low", "high")
phase_boundaries, phase_exceptions = _of_values("phase_boundaries"), _of_values("phase_exceptions")
phase_boxes = _of_phases("phase_boxes", "x_low", "x_high", "y_low", "y_high")

# The work queue

leases = Table(
    "leases",  # one live worker, and its hold on the games that it claimed
    metadata,
    Column("id", Serial, primary_key=True, autoincrement=False),  # random, so that a lost lease never comes back
    _required("run_id", Integer, ForeignKey("solver_runs.id")),
    _required("host", Text),
    _required("pid", Integer),
    _required("expires_at", Double),  # Unix time on the database's clock
)

queue = Table(
    "queue",
    metadata,
    Column("game_id", GameId, _part_of("games.id"), primary_key=True),
    Column("method_id", Integer, ForeignKey("methods.id"), primary_key=True),
    _required("cost", Integer),  # the lowest goes first; see queue/priority.py
    Column("lease_id", BigInteger, ForeignKey("leases.id")),
    _required("lapses", Integer, server_default=text("0")),  # how many leases expired while they held this game
    _required("requeued", Boolean, server_default=false()),
    Index(None, "method_id", "cost", "game_id"),
    Index(None, "lease_id", **_only("lease_id IS NOT NULL")),
    Index(None, "requeued", **_only("requeued")),
    sqlite_with_rowid=False,
)

queue_marks = Table(
    "queue_marks",  # the last entry of a library that was considered for a method's queue
    metadata,
    Column("library_id", Integer, _part_of("libraries.id"), primary_key=True),
    Column("method_id", Integer, ForeignKey("methods.id"), primary_key=True),
    _required("entry_id", BigInteger),
)

# Bookkeeping: see tallies.py and changes.py

tallies = Table(
    "tallies",  # how many of a library's entries have a game whose best solve has this status
    metadata,
    Column("library_id", Integer, _part_of("libraries.id"), primary_key=True),
    Column("status", Text, primary_key=True),
    _required("entries", BigInteger),
    _required("first_id", BigInteger, server_default=text("0")),  # of the pending: none is lower; see backlog.py
)

counters = Table("counters", metadata, Column("name", Text, primary_key=True), _required("value", BigInteger))

changes = Table(
    "changes",
    metadata,
    Column("id", Serial, primary_key=True, autoincrement=False),
    _required("token", Text),
    _required("kind", Text),
    _required("first_id", BigInteger),
    _required("last_id", BigInteger),
    _required("made_at", Double, index=True),  # Unix time on the database's clock
    _one_of("kind", "games library_games solves removal analyses diagrams"),
    Index(None, "last_id", **_only("kind = 'library_games'")),
)
