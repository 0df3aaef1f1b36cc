"""The file formats that essdb reads. To add one, write its reader in a module here and give it a line in `FORMATS`."""

from collections.abc import Callable, Collection
from typing import NamedTuple


class Format(NamedTuple):
    """A file format: its reader, and the ways to recognise it, strongest first. Each way is optional."""

    reader: str
    """`module:function` in this package, imported on first use. It takes a `Stream` and the `ReadOptions`.

    It yields each game, or an `InputError` in the place of a bad one, and raises when the rest of the file is lost.
    """
    magic: bytes = b""
    """The first bytes of a binary format."""
    members: Callable[[Collection[str]], bool] | None = None
    """For a zip archive, a test of the names of its members."""
    signature: str = ""
    """A regular expression for the start of a text, which outranks the file's suffix."""
    suffixes: tuple[str, ...] = ()
    """Files with these suffixes are read when a folder is added. They also identify a text format."""
    resembles: str = ""
    """A regular expression for the start of a text whose suffix identifies no format."""


_JSON, _TABLE = "json_games:read_json", "tables:read_table"

FORMATS = {
    "json": Format(_JSON, suffixes=(".json",), resembles=r"\s*(?:\{|\[\s*[\[{\]])"),
    "jsonl": Format(_JSON, suffixes=(".jsonl", ".ndjson")),
    "npy": Format("arrays:read_npy", magic=b"\x93NUMPY", suffixes=(".npy",)),
    "npz": Format("arrays:read_npz", members=lambda names: all(n.endswith(".npy") for n in names), suffixes=(".npz",)),
    "csv": Format(_TABLE),
    "tsv": Format(_TABLE),
    "text": Format(_TABLE, suffixes=(".csv", ".tsv", ".tab", ".txt", ".dat")),
    "xlsx": Format("xlsx:read_xlsx", members=lambda names: "[Content_Types].xml" in names, suffixes=(".xlsx", ".xlsm")),
    "matrix": Format(_TABLE),
    "nfg": Format("nfg:read_nfg", signature=r"(?i)\s*NFG\s+[0-9]", suffixes=(".nfg",)),
    "egta": Format(_JSON),
    "hpt": Format(_TABLE),
    "egttools": Format(_TABLE),
    "fracessa": Format("fracessa:read_fracessa", resembles=r'(?>\s*+#.*+)*+\s*+"?[0-9]{1,100} *#'),
}
"""Each format by the name that the option `format` takes. `text` reads whatever no other format claims."""
