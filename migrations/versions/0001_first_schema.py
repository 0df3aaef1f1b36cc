"""The catalogue, results with their provenance, and the work queue."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

Serial = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
GameId = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "changes",
        sa.Column("id", Serial, autoincrement=False, nullable=False),
        sa.Column("token", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("first_id", sa.BigInteger(), nullable=False),
        sa.Column("last_id", sa.BigInteger(), nullable=False),
        sa.Column("made_at", sa.Double(), nullable=False),
        sa.CheckConstraint(
            "kind = 'games' OR kind = 'library_games' OR kind = 'solves' OR kind = 'removal'", name="ck_changes_kind"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_changes"),
    )
    op.create_index("ix_changes_made_at", "changes", ["made_at"])
    op.create_table(
        "counters",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_counters"),
    )
    op.create_table(
        "games",
        sa.Column("number", Serial, autoincrement=False, nullable=False),
        sa.Column("id", GameId, nullable=False),
        sa.Column("players", sa.Integer(), nullable=False),
        sa.Column("strategy_count", sa.Integer(), nullable=False),
        sa.Column("cost", sa.Integer(), nullable=False),
        sa.Column("payoffs", sa.Text(), nullable=False),
        sa.CheckConstraint("length(id) = 32", name="ck_games_id"),
        sa.CheckConstraint("players >= 2 AND strategy_count >= 1", name="ck_games_size"),
        sa.PrimaryKeyConstraint("number", name="pk_games"),
        sa.UniqueConstraint("id", name="uq_games_id"),
    )
    op.create_table(
        "libraries",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_libraries"),
        sa.UniqueConstraint("name", name="uq_libraries_name"),
    )
    op.create_table(
        "methods",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("engine", sa.Text(), nullable=False),
        sa.Column("algorithm_version", sa.Integer(), nullable=False),
        sa.Column("ess_only", sa.Boolean(), nullable=False),
        sa.Column("first_only", sa.Boolean(), nullable=False),
        sa.Column("as_published", sa.Boolean(), nullable=False),
        sa.Column("tolerances", sa.Text(), nullable=False),
        sa.Column("preference", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_methods"),
        sa.UniqueConstraint(
            "engine", "algorithm_version", "ess_only", "first_only", "as_published", "tolerances", name="uq_methods"
        ),
        sa.UniqueConstraint("id", "engine", "algorithm_version", name="uq_methods_id_engine_algorithm_version"),
    )
    op.create_table(
        "library_games",
        sa.Column("id", Serial, autoincrement=False, nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("game_id", GameId, nullable=False),
        sa.Column("fingerprint", sa.BigInteger(), nullable=False),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("strategies", sa.JSON(), nullable=True),
        sa.Column("parameters", sa.JSON(), nullable=True),
        sa.Column("symmetrized", sa.Boolean(), nullable=False),
        sa.Column("source", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["game_id"], ["games.id"], name="fk_library_games_game_id"),
        sa.ForeignKeyConstraint(["library_id"], ["libraries.id"], name="fk_library_games_library_id"),
        sa.PrimaryKeyConstraint("id", name="pk_library_games"),
        sa.UniqueConstraint(
            "game_id", "library_id", "fingerprint", name="uq_library_games_game_id_library_id_fingerprint"
        ),
    )
    op.create_index("ix_library_games_library_id_id", "library_games", ["library_id", "id"])
    op.create_index("ix_library_games_name", "library_games", ["name"])
    op.create_table(
        "queue_marks",
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("method_id", sa.Integer(), nullable=False),
        sa.Column("entry_id", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["library_id"], ["libraries.id"], name="fk_queue_marks_library_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["method_id"], ["methods.id"], name="fk_queue_marks_method_id"),
        sa.PrimaryKeyConstraint("library_id", "method_id", name="pk_queue_marks"),
    )
    op.create_table(
        "solver_runs",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("uid", sa.Text(), nullable=False),
        sa.Column("method_id", sa.Integer(), nullable=False),
        sa.Column("engine", sa.Text(), nullable=False),
        sa.Column("algorithm_version", sa.Integer(), nullable=False),
        sa.Column("settings", sa.JSON(), nullable=False),
        sa.Column("versions", sa.JSON(), nullable=False),
        sa.Column("host", sa.Text(), nullable=False),
        sa.Column("flow_run_id", sa.Text(), nullable=True),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("started_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("finished_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("alive_until", sa.Double(), nullable=False),
        sa.CheckConstraint(
            "status = 'running' OR status = 'finished' OR status = 'interrupted' OR status = 'failed'"
            " OR status = 'died'",
            name="ck_solver_runs_status",
        ),
        sa.ForeignKeyConstraint(
            ["method_id", "engine", "algorithm_version"],
            ["methods.id", "methods.engine", "methods.algorithm_version"],
            name="fk_solver_runs_method_id_engine_algorithm_version",
        ),
        sa.PrimaryKeyConstraint("id", name="pk_solver_runs"),
        sa.UniqueConstraint("id", "method_id", name="uq_solver_runs_id_method_id"),
        sa.UniqueConstraint("uid", name="uq_solver_runs_uid"),
    )
    op.create_index("ix_solver_runs_status", "solver_runs", ["status"])
    op.create_table(
        "leases",
        sa.Column("id", Serial, autoincrement=False, nullable=False),
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("host", sa.Text(), nullable=False),
        sa.Column("pid", sa.Integer(), nullable=False),
        sa.Column("expires_at", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(["run_id"], ["solver_runs.id"], name="fk_leases_run_id"),
        sa.PrimaryKeyConstraint("id", name="pk_leases"),
    )
    op.create_table(
        "solves",
        sa.Column("id", Serial, autoincrement=False, nullable=False),
        sa.Column("game_id", GameId, nullable=False),
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("method_id", sa.Integer(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("proof", sa.Text(), nullable=True),
        sa.Column("cause", sa.Text(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("seconds", sa.Double(), nullable=True),
        sa.Column("first_ess_seconds", sa.Double(), nullable=True),
        sa.Column("exhausted_limit", sa.Double(), nullable=True),
        sa.Column("sne_count", sa.Integer(), nullable=True),
        sa.Column("ess_count", sa.Integer(), nullable=True),
        sa.Column("has_several", sa.Boolean(), nullable=True),
        sa.Column("has_continuum", sa.Boolean(), nullable=True),
        sa.Column("sne_found", sa.Integer(), nullable=False),
        sa.Column("ess_found", sa.Integer(), nullable=False),
        sa.Column("supports_ruled_out", sa.BigInteger(), nullable=False),
        sa.Column("resume", sa.Text(), nullable=True),
        sa.CheckConstraint(
            "(coalesce(cause, '') = 'time_limit') = (exhausted_limit IS NOT NULL)", name="ck_solves_exhausted_limit"
        ),
        sa.CheckConstraint("(status = 'complete') = (cause IS NULL)", name="ck_solves_has_cause"),
        sa.CheckConstraint(
            "cause = 'time_limit' OR cause = 'first' OR cause = 'as_published' OR cause = 'licence'"
            " OR cause = 'too_hard' OR cause = 'error' OR cause = 'crash'",
            name="ck_solves_cause",
        ),
        sa.CheckConstraint("proof = 'certified' OR proof = 'numerical'", name="ck_solves_proof"),
        sa.CheckConstraint("status = 'complete' OR (sne_count IS NULL AND ess_count IS NULL)", name="ck_solves_counts"),
        sa.CheckConstraint("status = 'complete' OR reason IS NOT NULL", name="ck_solves_has_reason"),
        sa.CheckConstraint("status = 'failed' OR proof IS NOT NULL", name="ck_solves_has_proof"),
        sa.CheckConstraint(
            "status = 'complete' OR status = 'incomplete' OR status = 'failed'", name="ck_solves_status"
        ),
        sa.ForeignKeyConstraint(["game_id"], ["games.id"], name="fk_solves_game_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(
            ["run_id", "method_id"], ["solver_runs.id", "solver_runs.method_id"], name="fk_solves_run_id_method_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_solves"),
    )
    op.create_index(
        "ix_solves_cause",
        "solves",
        ["cause"],
        sqlite_where=sa.text("cause IS NOT NULL"),
        postgresql_where=sa.text("cause IS NOT NULL"),
    )
    op.create_index("ix_solves_game_id", "solves", ["game_id"])
    op.create_index(
        "uq_solves_complete",
        "solves",
        ["game_id", "method_id"],
        unique=True,
        sqlite_where=sa.text("status = 'complete'"),
        postgresql_where=sa.text("status = 'complete'"),
    )
    op.create_table(
        "queue",
        sa.Column("game_id", GameId, nullable=False),
        sa.Column("method_id", sa.Integer(), nullable=False),
        sa.Column("cost", sa.Integer(), nullable=False),
        sa.Column("lease_id", sa.BigInteger(), nullable=True),
        sa.Column("lapses", sa.Integer(), server_default=sa.text("0"), nullable=False),
        sa.Column("requeued", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.ForeignKeyConstraint(["game_id"], ["games.id"], name="fk_queue_game_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["lease_id"], ["leases.id"], name="fk_queue_lease_id"),
        sa.ForeignKeyConstraint(["method_id"], ["methods.id"], name="fk_queue_method_id"),
        sa.PrimaryKeyConstraint("game_id", "method_id", name="pk_queue"),
        sqlite_with_rowid=False,
    )
    op.create_index(
        "ix_queue_lease_id",
        "queue",
        ["lease_id"],
        sqlite_where=sa.text("lease_id IS NOT NULL"),
        postgresql_where=sa.text("lease_id IS NOT NULL"),
    )
    op.create_index("ix_queue_method_id_cost_game_id", "queue", ["method_id", "cost", "game_id"])
    op.create_index(
        "ix_queue_requeued",
        "queue",
        ["requeued"],
        sqlite_where=sa.text("requeued"),
        postgresql_where=sa.text("requeued"),
    )
    op.create_table(
        "supports",
        sa.Column("solve_id", sa.BigInteger(), nullable=False),
        sa.Column("mask", sa.BigInteger(), nullable=False),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.Column("settled_by", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "outcome = 'none' OR outcome = 'one' OR outcome = 'several' OR outcome = 'continuum'"
            " OR outcome = 'unsettled' OR outcome = 'no_ess'",
            name="ck_supports_outcome",
        ),
        sa.CheckConstraint("mask > 0", name="ck_supports_mask"),
        sa.ForeignKeyConstraint(["solve_id"], ["solves.id"], name="fk_supports_solve_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("solve_id", "mask", name="pk_supports"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "equilibria",
        sa.Column("id", Serial, autoincrement=False, nullable=False),
        sa.Column("solve_id", sa.BigInteger(), nullable=False),
        sa.Column("mask", sa.BigInteger(), nullable=False),
        sa.Column("probabilities", sa.JSON(), nullable=False),
        sa.Column("exact", sa.JSON(), nullable=True),
        sa.Column("error", sa.Double(), nullable=True),
        sa.Column("payoff", sa.Double(), nullable=False),
        sa.Column("best_replies", sa.JSON(), nullable=False),
        sa.Column("continuum", sa.Boolean(), nullable=False),
        sa.Column("corners", sa.JSON(), nullable=True),
        sa.CheckConstraint("error >= 0", name="ck_equilibria_error"),
        sa.ForeignKeyConstraint(
            ["solve_id", "mask"],
            ["supports.solve_id", "supports.mask"],
            name="fk_equilibria_solve_id_mask",
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name="pk_equilibria"),
    )
    op.create_index("ix_equilibria_solve_id_mask", "equilibria", ["solve_id", "mask"])
    op.create_table(
        "ess_verdicts",
        sa.Column("equilibrium_id", Serial, autoincrement=False, nullable=False),
        sa.Column("verdict", sa.Text(), nullable=False),
        sa.Column("stage", sa.Text(), nullable=True),
        sa.Column("level", sa.Integer(), nullable=True),
        sa.Column("margin", sa.Double(), nullable=True),
        sa.Column("mutant", sa.JSON(), nullable=True),
        sa.Column("exact_mutant", sa.JSON(), nullable=True),
        sa.CheckConstraint(
            "stage = 'strict' OR stage = 'pure_mutant' OR stage = 'mixed_mutant'", name="ck_ess_verdicts_stage"
        ),
        sa.CheckConstraint("verdict <> 'not_ess' OR mutant IS NOT NULL", name="ck_ess_verdicts_has_mutant"),
        sa.CheckConstraint(
            "verdict = 'undecided' OR (stage IS NOT NULL AND level IS NOT NULL)", name="ck_ess_verdicts_has_stage"
        ),
        sa.CheckConstraint(
            "verdict = 'ess' OR verdict = 'not_ess' OR verdict = 'undecided'", name="ck_ess_verdicts_verdict"
        ),
        sa.ForeignKeyConstraint(
            ["equilibrium_id"], ["equilibria.id"], name="fk_ess_verdicts_equilibrium_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("equilibrium_id", name="pk_ess_verdicts"),
    )
