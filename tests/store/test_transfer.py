from dataclasses import astuple, replace

import essdb
from tests.samples import CLASSICS, GAME_1, HAWK_DOVE, dominant, ending, solve_here


def everything(db, library):
    def without_local_ids(solution):
        made = replace(solution.provenance, solve_id=0, run_id=0)
        return solution.to_dict(), list(solution.supports), made

    return [
        (game.name, game.strategies, game.source, [without_local_ids(each) for each in db.history(game.id, library)])
        for game in db.games(library)
    ]


def test_a_library_moves_whole_and_nothing_is_solved_again(sqlite_db, postgresql_url, tmp_path):
    sqlite_db.add(GAME_1, "paper")
    solve_here(sqlite_db, ending("failed", "crash"))
    sqlite_db.retry()
    sqlite_db.add(CLASSICS, "paper")
    sqlite_db.add(dominant(1), "private")
    sqlite_db.solve()
    solve_here(sqlite_db, engine="gurobi")

    assert astuple(sqlite_db.copy("paper", postgresql_url)) == (4, 9)
    assert astuple(sqlite_db.copy("paper", postgresql_url)) == (0, 0)
    with essdb.connect(postgresql_url) as there, essdb.connect(tmp_path / "back.db") as back:
        there.copy("paper", tmp_path / "back.db")
        for target in (there, back):
            assert everything(target, "paper") == everything(sqlite_db, "paper")
            assert target.solve().solved == target.solve(engine="gurobi").solved == 0
            assert (target.verify().faults, len(list(target.games()))) == ((), 4)


def test_the_target_keeps_its_own_complete_solve(sqlite_db, tmp_path):
    sqlite_db.add([GAME_1, HAWK_DOVE], "shared")
    solve_here(sqlite_db)
    with essdb.connect(tmp_path / "target.db") as target:
        target.add(GAME_1, "own")
        solve_here(target)
        assert sqlite_db.copy("shared", tmp_path / "target.db").solves == 1
        assert [len(target.history(name)) for name in ("game 1", "hawk-dove")] == [1, 1]
