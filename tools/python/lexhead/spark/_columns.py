"""Column functions over Arrow batches."""

from functools import partial
from typing import Any

import pyarrow as pa
from pyspark.sql import Column

from .._arguments import Path, whole_number
from .._native import Tree
from .._parser import Parser
from ._shipping import Recipe, load, ship
from ._versions import apply

MAX_BYTES = 100_000

PARSE_TYPE = "struct<tree: string, log_prob: double, fallback: boolean, error: string>"
SENTENCES_TYPE = "struct<sentences: array<array<string>>, error: string>"


def parse(
    column: Column | str,
    model: Path | None = None,
    *,
    tokenized: bool = False,
    max_bytes: int = MAX_BYTES,
    root: str | None = None,
    **options: Any,
) -> Column:
    """Parses a column of sentences, each a string or an array of tokens.

    The result is a struct of `tree`, `log_prob`, `fallback` and `error`. A record that is null,
    malformed or longer than `max_bytes` has only `error`. `tokenized`, `model` and `options` are
    as for `lexhead.Parser`; the files that they name are sent to the executors.
    """
    max_bytes = whole_number("max_bytes", max_bytes, 1)
    work = partial(_parse, ship(Parser(model, **options)), tokenized, max_bytes, root)
    return apply("lexhead_parse", work, PARSE_TYPE, column)


def sentences(column: Column | str, model: Path | None = None) -> Column:
    """Splits a column of prose into a struct of `sentences`, as arrays of tokens, and `error`."""
    work = partial(_split, ship(Parser(model)))
    return apply("lexhead_sentences", work, SENTENCES_TYPE, column)


def _parse(
    recipe: Recipe, tokenized: bool, max_bytes: int, root: str | None, batch: pa.Array
) -> pa.Array:
    records = _records(batch, max_bytes)
    sound = (record for record in records if not isinstance(record, Exception))
    # Spark gives each task one core.
    trees = load(recipe).parse_many(sound, threads=1, tokenized=tokenized, return_exceptions=True)
    rows: list[tuple[object, ...]] = []
    for record in records:
        tree = record if isinstance(record, Exception) else next(trees)
        if isinstance(tree, Tree):
            rows.append((tree.render(root=root), tree.log_prob, tree.fallback, None))
        else:
            rows.append((None, None, None, str(tree)))
    text = pa.string()
    fields = {"tree": text, "log_prob": pa.float64(), "fallback": pa.bool_(), "error": text}
    return pa.array(rows, pa.struct(fields))


def _split(recipe: Recipe, batch: pa.Array) -> pa.Array:
    if not _is_text(batch.type):
        raise TypeError(f"lexhead splits a column of strings, not of {batch.type}")
    parser = load(recipe)
    rows = [
        (None, str(record)) if isinstance(record, Exception) else (parser.tokenize(record), None)
        for record in _records(batch, None)
    ]
    fields = {"sentences": pa.list_(pa.list_(pa.string())), "error": pa.string()}
    return pa.array(rows, pa.struct(fields))


def _is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.binary(), pa.large_binary(), pa.null())


def _records(batch: pa.Array, max_bytes: int | None) -> list[Any]:
    """Each record as a string or a list of strings, or else what is wrong with it."""
    # Through bytes, because Spark does not check that its strings are UTF-8.
    if _is_text(batch.type):
        records = batch.cast(pa.large_binary())
    elif isinstance(batch.type, pa.ListType | pa.LargeListType) and _is_text(batch.type.value_type):
        records = batch.cast(pa.large_list(pa.large_binary()))
    else:
        raise TypeError(f"lexhead parses strings or arrays of strings, not {batch.type}")
    return [_decode(record, max_bytes) for record in records.to_pylist()]


def _decode(record: bytes | list[bytes] | None, max_bytes: int | None) -> object:
    if record is None:
        return ValueError("the record is null")
    parts = [record] if isinstance(record, bytes) else record
    if None in parts:
        return ValueError(f"token {parts.index(None)} is null")  # type: ignore[arg-type]
    joined = b" ".join(parts)
    if max_bytes is not None and len(joined) > max_bytes:
        return ValueError(f"the record has {len(joined)} bytes, and max_bytes is {max_bytes}")
    if b"\0" in joined:
        return ValueError("the record holds a zero byte: it is binary data or UTF-16, not UTF-8")
    try:
        return record.decode() if isinstance(record, bytes) else [part.decode() for part in record]
    except UnicodeDecodeError as error:
        return ValueError(f"the record is not UTF-8: it holds byte {error.object[error.start]:#x}")
