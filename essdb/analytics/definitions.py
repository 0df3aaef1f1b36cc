"""The views and macros in sql/, each with what it reads. So a query makes only the views and tables that it needs."""

import re
from collections.abc import Iterable, Mapping

from essdb.analytics.duck import literal, script
from essdb.analytics.sources import COLUMNS
from essdb.core.facts import (
    FACTS,
    FIRST_FACTS,
    LATER_FACTS,
    POPULATION_FACTS,
    REST_POINT_FACTS,
    TRAILING_REST_POINT_FACTS,
    Fact,
)
from essdb.core.game import MAX_STRATEGIES, default_labels
from essdb.store.tables import equilibria, ess_verdicts

_SCRIPTS = ("tables", "results", "dynamics", "phases", "disagreements")
_ITEM_TYPES = {bool: "BOOLEAN", int: "INTEGER", float: "DOUBLE"}


def _fact_list(names: Iterable[str]) -> str:
    return ", ".join(f"e.{name}" for name in names if name in FACTS and name != "support")


def _typed(facts: Mapping[str, Fact]) -> str:
    return ", ".join(
        f"from_json_strict({name}, '\"{_ITEM_TYPES.get(fact.item, 'VARCHAR')}{'[]' * fact.depth}\"') AS {name}"
        for name, fact in facts.items()
        if fact.depth and name != "support"
    )


FACT_LISTS = {
    "first_facts": _fact_list(FIRST_FACTS),
    "later_facts": _fact_list(LATER_FACTS),
    "equilibrium_facts": _fact_list(equilibria.c.keys()),
    "verdict_facts": _fact_list(ess_verdicts.c.keys()),
    "typed_facts": _typed(FACTS),
    "typed_point_facts": _typed({name: fact for name, fact in FACTS.items() if name in COLUMNS["points"]}),
    "typed_rest_point_facts": _typed(REST_POINT_FACTS),
    "typed_population_facts": _typed(POPULATION_FACTS),
    "trailing_rest_point_facts": ", ".join(f"p.{name}" for name in TRAILING_REST_POINT_FACTS),
}
"""The lists of columns that the SQL of the views and exports is filled with. `e` is the view `stored.facts`."""


def statements(text: str) -> dict[str, str]:
    """Return a script's statements by the name of the view or macro that each creates."""
    found = re.finditer(r"CREATE (?:VIEW|MACRO) ([\w.]+).*?;$", re.sub(r"--.*", "", text), re.DOTALL | re.MULTILINE)
    return {each[1]: each[0] for each in found}


def names_in(sql: str) -> set[str]:
    """Return the names that follow FROM or JOIN, and those of the functions that are called."""
    found = re.findall(r"\b(?:from|join)\s+(?!from\b)([\w.]+)|(\w+)\(", re.sub(r'--.*|"', "", sql.lower()))
    return {table or function for table, function in found}


_LABELS = ", ".join(map(literal, default_labels(MAX_STRATEGIES)))
DEFINITIONS = statements("".join(map(script, _SCRIPTS)).format(**FACT_LISTS, labels=_LABELS))

FLAT = tuple(name.removeprefix("live.") for name in DEFINITIONS if name.startswith("live."))
"""The snapshot keeps the rows of each view `live.NAME` as a table NAME."""

STORED = {f"stored.{table}": table for table in (*COLUMNS, *FLAT)}
"""The snapshot's tables, by the names under which SQL reads them."""

_READS = {name: names_in(statement) - {name} for name, statement in DEFINITIONS.items()}


def with_all_they_read(names: Iterable[str]) -> list[str]:
    """Return those names that are views, macros or tables of the snapshot, each after all that it reads."""
    ordered: list[str] = []
    for name in sorted(names):
        if name in DEFINITIONS or name in STORED:
            ordered += [*with_all_they_read(_READS.get(name, ())), name]
    return list(dict.fromkeys(ordered))


def tables_under(names: Iterable[str]) -> set[str]:
    """Return the snapshot's tables that these views read."""
    return {STORED[name] for name in with_all_they_read(names) if name in STORED}
