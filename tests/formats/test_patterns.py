"""Before Python 3.11.5, as on Debian 12, `(?:…)*+` keeps what a failed round consumed. `(?>…)*+` does not."""

import ast
import re
from pathlib import Path

import pytest

import essdb


def unsafe_groups(pattern):
    """Where each group begins that is repeated possessively and is not atomic."""
    opened = []
    for token in re.finditer(r"\\.|\[\^?.(?:\\.|[^]\\])*]|\(|\)(?:(?:[*+?]|\{[0-9,]+})\+)?", pattern, re.DOTALL):
        if token[0] == "(":
            opened.append(token.start())
        elif token[0].startswith(")"):
            start = opened.pop() if opened else 0
            if len(token[0]) > 1 and not pattern.startswith("(?>", start):
                yield start


def test_no_pattern_repeats_a_group_possessively_unless_it_is_atomic():
    assert list(unsafe_groups(r"(?>a[)]*+(?:b\)*+)++)*+(c){2}+")) == [9, 23]
    found = {
        (path.name, node.lineno)
        for path in Path(essdb.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        for text in [_text(node)]
        if text and list(unsafe_groups(text)) and not re.match(r"[^(]*\)", text)  # or it is the end of an f-string
    }
    assert found == set()


def _text(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(_text(part) or "x" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def test_two_numbers_that_run_together_are_no_payoff():
    with pytest.raises(essdb.InputError, match="1-1"):
        essdb.Game([[0, "1-1"], [0, 1]])
