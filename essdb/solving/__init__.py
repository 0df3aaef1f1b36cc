"""Solving what is pending.

A `Coordinator` stands for one solver run. Each of its workers is a `Solver`, which claims games from the queue, has an
`EngineProcess` solve them, and stores the results. The engine has a process to itself so that a game that crashes or
hangs it can harm nothing else.
"""
