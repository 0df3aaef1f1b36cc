"""Read a LaTeX matrix or table as a sheet."""

import re
from dataclasses import replace

from essdb.core.errors import InputError
from essdb.core.text import quoted
from essdb.formats.options import ReadOptions
from essdb.formats.sheets import Sheet

_LONGEST = 500_000
_ARGUMENT = r"\{((?>[^{}]|\{(?>[^{}]|\{[^{}]*+\})*+\})*+)\}"
_START = re.compile(
    rf"\\begin\{{(?:[pbBvV]?(?:small|Nice)?[mM]atrix\*?\}}(?:\[\w\])?|(?:array|tabular|longtable|blockarray)\}}(?:\[\w\])?\s*{_ARGUMENT})"
    r"|\\k?(?:border|p)matrix\s*\{"
)
_END = re.compile(r"\\end\{\w+\*?\}")
_RULE = re.compile(r"\\(?:hline|(?:top|mid|bottom)rule|(?:cline|cmidrule(?:\(\w+\))?|hhline|noalign)\{[^{}]*\})")
_ROW_END = re.compile(r"\\\\(?:\[[-0-9.]+ ?[a-z]{2}\])?|\\cr\b|\\tabularnewline")
_SPAN = re.compile(rf"\s*\\multicolumn\s*\{{([0-9]{{1,3}})\}}\s*{_ARGUMENT}\s*{_ARGUMENT}\s*")
_LAYOUT = r"\\(?:left|right|[bB]igg?[lr]?|displaystyle|centering|small|q?quad)(?![a-zA-Z])\.?|\\[,;:! ]|[$~]"
_HARMLESS = re.compile(rf"(?:{_LAYOUT}|\\(?:begin|end|label|tag)\{{[^{{}}]*\}}|\\[\[\]()]|[\s()\[\].,;&])*")
_RESPELLED = [
    (rf"\\(?:diagbox|backslashbox)(?:\[[^\]]*\])?{_ARGUMENT}{_ARGUMENT}", r"\1 \\ \2"),
    (
        r"\\(?:multirow(?:\[\w\])?\{[^{}]*\}(?:\{[^{}]*\}|\*)|(?:[hv]?phantom|cellcolor|textcolor|color|rotatebox)\{[^{}]*\})",
        "",
    ),
    (r"\\(?:[dtcs]|nice)?frac\s*(?:\{\s*([-+]?\w+)\s*\}|([0-9]))\s*(?:\{\s*(\w+)\s*\}|([0-9]))", r" \1\2/\3\4 "),
    (r"\s*\\(?:times|cdot)\s*10\^(?:\{([-+]?[0-9]+)\}|([0-9]))", r"e\1\2"),
    (
        r"\\(?:text(?:bf|it|rm|sf|sc|tt)?|math(?:bf|it|rm|sf)|emph|bm|boldsymbol|underline|mbox|num|bf|it)(?![a-zA-Z])",
        "",
    ),
    (r"\\(?:text)?backslash(?![a-zA-Z])", r"\\"),
    (r"\\([%_#&])", r"\1"),
    (r"\\pi(?![a-zA-Z])", "π"),
]


def plain_cell(cell: str) -> str:
    """Return a cell's text without its markup. A command that is not understood stays, so that it is refused."""
    cell = re.sub(rf"{_LAYOUT}|\\[()]", lambda match: " " if match[0] in ("~", "\\ ") else "", cell)
    for pattern, replacement in _RESPELLED if "\\" in cell else ():
        cell = re.sub(pattern, replacement, cell)
    return " ".join(re.sub("[{}]", "", cell).split())


def latex_sheet(text: str, source: str, options: ReadOptions) -> Sheet | None:
    """Return the sheet of the one matrix or table in LaTeX source, or None if the text has none."""
    if len(text) > _LONGEST or "\\" not in text:
        return None
    text = re.sub(r"(?<!\\)%.*", "", text)
    start = _START.search(text)
    if start is None:
        return _bare_rows(text, source, options)
    end = _END.search(text, start.end()) if "begin" in start[0] else re.compile(_ARGUMENT).match(text, start.end() - 1)
    if end is None or _START.search(text, start.end()):
        cause = "another starts after it. Keep one to a file" if end else "it does not end. Paste all of it"
        raise InputError(f"line {_line(text, start.start())}: a matrix starts here, but {cause}")
    before, after = text[: start.start()], text[end.end() :]
    if "tab" not in start[0].partition("}")[0]:
        # A factor, a sign or a power outside the matrix would change its payoffs.
        around = (
            re.split(r"=|\$|\\\[|\\begin\{\w+\*?\}|\n\n|:", before)[-1],
            re.split(r"\$|\\\]|\\end\{|\n\n", after)[0],
        )
        if found := next((part for part in around if not _HARMLESS.fullmatch(part)), None):
            raise InputError(
                f"line {_line(text, start.start())}: {quoted(found.strip())} beside the matrix may change its "
                "payoffs. Work it into the cells, or remove it"
            )
    body = text[start.end() : end.start() if "begin" in start[0] else end.end() - 1]
    return replace(_sheet(body, source, options), comments=(" ".join(before.split()), " ".join(after.split())))


def _bare_rows(text: str, source: str, options: ReadOptions) -> Sheet | None:
    """Return the sheet of rows that were pasted without their environment."""
    lines = [line for line in _RULE.sub("", text).split("\n") if line.strip()]
    return _sheet(text, source, options) if _ROW_END.search(text) and all("&" in line for line in lines) else None


def _sheet(body: str, source: str, options: ReadOptions) -> Sheet:
    rows = []
    for line in _ROW_END.split(_RULE.sub("", body)):
        row: list[str] = []
        for cell in re.split(r"(?<!\\)&", line):
            span = _SPAN.fullmatch(cell)
            row += [plain_cell(span[3]), *[""] * (int(span[1]) - 1)] if span else [plain_cell(cell)]
        rows.append(row)
    return Sheet.of(rows, source, options)


def _line(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
