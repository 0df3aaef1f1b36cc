"""The interface to Gurobi: one environment for each process, and polynomial programs posed as quadratic ones."""

import functools
import math
import os
import signal
import time
from collections.abc import Mapping
from typing import Self

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from essdb.core.game import groups
from essdb.engines.gurobi.bernstein import Floats, Group, orderings
from essdb.engines.gurobi.failures import UnsettledError, failure_of_error, failure_of_status, unusable

_NOT_THE_USERS = (
    *("FeasibilityTol", "OptimalityTol", "IntFeasTol", "BarConvTol", "BarQCPConvTol", "PSDTol"),
    *("MIPGap", "MIPGapAbs", "BestObjStop", "BestBdStop", "Cutoff"),
)
"""What a gurobi.env may not set, since it would change results and no run would record it."""


class Clock:
    """The time spent on one game, against its limit."""

    def __init__(self, limit: float) -> None:
        self._start, self._limit = time.perf_counter(), limit

    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    def check(self) -> float:
        """Return the seconds that are left, or raise `UnsettledError` when there are none."""
        left = self._limit - self.elapsed()
        if left <= 0:
            raise UnsettledError("time_limit")
        return left


def environment() -> gp.Env:
    """Return this process's Gurobi environment, starting it on first use."""
    # An environment does not survive a fork, so each process starts its own.
    return _environment(os.getpid())


@functools.cache
def _environment(_process: int) -> gp.Env:
    try:
        env = gp.Env(empty=True)
        env.setParam("OutputFlag", 0)  # before the start, or the licence banner goes to stdout
        env.start()
        with gp.Model(env=env) as model:
            for name in _NOT_THE_USERS:
                env.setParam(name, model.getParamInfo(name)[-1])  # its default
    except gp.GurobiError as error:
        raise unusable(error) from None
    env.setParam("Threads", 1)
    env.setParam("NonConvex", 2)
    return env


def forget_environment() -> None:
    """Make the next program start Gurobi anew, which takes a licence and a connection again."""
    _environment.cache_clear()


class Program:
    """A nonconvex quadratic program in a point of the simplex, or in a direction along it.

    A monomial of degree 3 or more is a product of two halves, and each half is an auxiliary variable. Those carry
    their multinomial weights, so that all of one degree have the same sum as the point, which tightens the relaxation.
    """

    def __init__(self, size: int, clock: Clock, parameters: Mapping[str, float], *, direction: bool = False) -> None:
        self._size, self._clock, self._direction = size, clock, direction
        self.model = gp.Model(env=environment())
        for name, value in parameters.items():
            self.model.setParam(name, value)
        self._monomials: dict[Group, gp.Var] = {}
        self._products: dict[int, tuple[Floats, list[gp.Var], list[gp.Var]]] = {}
        self.variables = self._add_degree(1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self.model.dispose()
        if isinstance(error, gp.GurobiError):
            raise failure_of_error(error) from error

    def polynomial(self, coefficients: Floats, degree: int) -> gp.QuadExpr:
        """Return the polynomial with these Bernstein coefficients as an expression in the variables."""
        if degree == 1:
            return gp.QuadExpr(gp.LinExpr(coefficients.tolist(), self.variables))
        factors, left, right = self._halves(degree)
        expression = gp.QuadExpr()
        expression.addTerms((coefficients * factors).tolist(), left, right)
        return expression

    def squared_distance(self, centre: Floats) -> gp.QuadExpr:
        expression = gp.QuadExpr(gp.LinExpr((-2 * centre).tolist(), self.variables) + float(centre @ centre))
        expression.addTerms([1.0] * self._size, self.variables, self.variables)
        return expression

    def require(self, expression: gp.QuadExpr, sense: str, bound: float) -> None:
        if expression.size():
            self.model.addQConstr(expression, sense, bound)
        else:
            self.model.addLConstr(expression.getLinExpr(), sense, bound)

    def set_floor(self, floor: float) -> None:
        self.model.setAttr("LB", self.variables, [floor] * self._size)

    def solve(self) -> Floats | None:
        """Return the optimal point, or None when the program is infeasible."""
        self.model.setParam("TimeLimit", self._clock.check())
        self.model.optimize()
        status = self.model.Status
        if status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):  # every variable is bounded
            return None
        if status == GRB.INTERRUPTED:
            # Gurobi takes Ctrl-C for itself, so hand it on to whatever this process meant to do with it.
            signal.raise_signal(signal.SIGINT)
            return self.solve()
        if status not in (GRB.OPTIMAL, GRB.USER_OBJ_LIMIT) or not self.model.SolCount:
            raise failure_of_status(self.model, environment())
        return np.array(self.model.getAttr("X", self.variables))

    def best(self, objective: gp.QuadExpr | gp.Var) -> Floats:
        """Return the point that maximises the objective, in a program that is known to be feasible."""
        self.model.setObjective(objective, GRB.MAXIMIZE)
        point = self.solve()
        if point is None:
            raise UnsettledError
        return point

    def _add_degree(self, degree: int) -> list[gp.Var]:
        """Add a variable for each monomial of this degree."""
        bound = math.sqrt(self._size) ** degree if self._direction else 1.0
        for group in groups(self._size, degree):
            self._clock.check()
            self._monomials[group] = self.model.addVar(-bound if self._direction else 0.0, bound)
        added = [self._monomials[group] for group in groups(self._size, degree)]
        self.model.addLConstr(gp.LinExpr([1.0] * len(added), added), GRB.EQUAL, 0.0 if self._direction else 1.0)
        if degree > 1:
            for variable, factor, left, right in zip(added, *self._halves(degree), strict=True):
                self.model.addQConstr(float(factor) * left * right, GRB.EQUAL, variable)
        return added

    def _halves(self, degree: int) -> tuple[Floats, list[gp.Var], list[gp.Var]]:
        """Return, for each monomial of this degree, a factor and two variables whose product it is."""
        if degree not in self._products:
            for half in (degree // 2, degree - degree // 2):
                if (0,) * half not in self._monomials:
                    self._add_degree(half)
            factors, left, right = [], [], []
            for group in groups(self._size, degree):
                self._clock.check()
                factors.append(orderings(group) / (orderings(group[::2]) * orderings(group[1::2])))
                left.append(self._monomials[group[::2]])
                right.append(self._monomials[group[1::2]])
            self._products[degree] = np.array(factors), left, right
            if degree > 2 and not self._direction:
                self.require(self.polynomial(np.ones(len(factors)), degree), GRB.EQUAL, 1.0)
        return self._products[degree]
