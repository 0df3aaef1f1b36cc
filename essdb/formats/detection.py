"""Tells a file's format from its content, and hands it to the reader for that format."""

from collections.abc import Iterator

from essdb.formats.json_games import read_json
from essdb.formats.options import Entry, ReadOptions
from essdb.formats.streams import Stream, open_archive

GAME_SUFFIXES = frozenset({".json", ".jsonl", ".ndjson", ".npy", ".npz", ".csv", ".tsv", ".txt", ".xlsx", ".nfg"})


def read_stream(stream: Stream, suffix: str, options: ReadOptions) -> Iterator[Entry]:
    if stream.head.startswith(b"\x93NUMPY"):
        from essdb.formats.arrays import read_npy

        yield read_npy(stream.all_bytes(), options)
    elif stream.head.startswith(b"PK\x03\x04"):
        from essdb.formats.arrays import read_npz

        yield from read_npz(open_archive(stream.all_bytes()), options)
    else:
        yield from read_json(stream, options, lines=suffix in (".jsonl", ".ndjson") or options.format == "jsonl")
