"""Why Gurobi gave no answer. Only its numerical trouble is put down to the game."""

import gurobipy as gp
from gurobipy import GRB

from essdb.core.errors import EngineError
from essdb.core.supports import SettledBy
from essdb.core.text import printable
from essdb.core.wording import option

_OUT_OF_MEMORY = "Gurobi ran out of memory"
_OF_A_SERVER = (GRB.Error.NETWORK, GRB.Error.JOB_REJECTED, GRB.Error.CLOUD, GRB.Error.CSWORKER)
_LIMITS: dict[int, str] = {
    GRB.ITERATION_LIMIT: "IterationLimit",
    GRB.NODE_LIMIT: "NodeLimit",
    GRB.SOLUTION_LIMIT: "SolutionLimit",
    GRB.WORK_LIMIT: "WorkLimit",
}


class UnsettledError(Exception):
    """One support or verdict could not be settled, for the reason `why`. The rest of the game is unaffected."""

    def __init__(self, why: SettledBy = "too_hard") -> None:
        super().__init__(why)
        self.why = why


class StoppedError(Exception):
    """Something other than the game stopped Gurobi on it, so another try may succeed. The message says what."""


def failure_of_error(error: gp.GurobiError) -> Exception:
    """Return what to raise for an error of Gurobi's while it works on a program."""
    if error.errno == GRB.Error.NO_LICENSE or error.errno in _OF_A_SERVER:
        return unusable(error)
    if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
        return UnsettledError("licence")
    if error.errno == GRB.Error.NUMERIC:
        return UnsettledError()
    # The number and not the text, which may name files of this machine: a reason is published with a data set.
    return StoppedError(
        _OUT_OF_MEMORY if error.errno == GRB.Error.OUT_OF_MEMORY else f"Gurobi gave error {error.errno}"
    )


def failure_of_status(model: gp.Model, env: gp.Env) -> Exception:
    """Return what to raise for a model that ended with no optimum."""
    status = model.Status
    if status == GRB.MEM_LIMIT:
        return StoppedError(_OUT_OF_MEMORY)
    # essdb sets its own limits on a model, and the user's are those of the environment.
    if (limit := _LIMITS.get(status)) and getattr(model.Params, limit) == env.getParam(limit):
        return StoppedError(f"Gurobi stopped at the {limit} of gurobi.env")
    return UnsettledError("time_limit" if status == GRB.TIME_LIMIT else "too_hard")


def unusable(error: gp.GurobiError) -> EngineError:
    """Return the error of a Gurobi that can work on no game."""
    if error.errno in _OF_A_SERVER:
        cause, way_out = "Gurobi cannot use its server", "Check the network and that server"
    elif error.errno == GRB.Error.OUT_OF_MEMORY:
        cause, way_out = "Gurobi cannot start", "Give it more memory"
    else:
        cause, way_out = "Gurobi has no usable licence", "Point GRB_LICENSE_FILE at a valid licence"
    return EngineError(
        f"{cause}: {printable(str(error)).rstrip('.')}. {way_out}, or use {option('engine', 'certified')}, "
        "which needs no licence."
    )
