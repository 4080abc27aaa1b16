"""What differs between versions of Spark."""

import base64
import json
from collections.abc import Callable
from typing import Any

import pandas as pd
import pyarrow as pa
import pyspark
from pyspark.sql import Column, SparkSession
from pyspark.sql import functions as sql

Work = Callable[[pa.Array], pa.Array]


def is_older_than(major: int, minor: int) -> bool:
    return tuple(map(int, pyspark.__version__.split(".")[:2])) < (major, minor)


def is_connect(spark: SparkSession) -> bool:
    return ".connect." in type(spark).__module__


def valid_utf8(name: str) -> Column:
    """A column of strings, with U+FFFD for each byte that is not UTF-8."""
    if is_older_than(4, 0):
        return sql.decode(sql.col(name).cast("binary"), "UTF-8")
    return sql.make_valid_utf8(name)


def apply(name: str, work: Work, result: str, column: Column | str) -> Column:
    """A column of the struct type `result`, from a function of Arrow batches."""
    column = sql.col(column) if isinstance(column, str) else column

    def through_arrow(batch: pa.Array) -> pa.Array:
        return work(batch)

    def through_pandas(kinds: pd.Series, raws: pd.Series, lists: pd.Series) -> pd.DataFrame:
        return pd.DataFrame(work(_rebuild(kinds, raws, lists)).to_pylist())

    through_arrow.__name__ = through_pandas.__name__ = name
    functions: Any = sql
    if is_older_than(4, 1):
        # pandas fails a whole batch on one string that is not UTF-8, and a column does not know its
        # own type. So every type goes as bytes, and an array's tokens as JSON beside them.
        kind = sql.typeof(column)
        tokens = sql.when(kind.startswith("array"), sql.to_json(sql.struct(column.alias("all"))))
        udf = functions.pandas_udf(through_pandas, result)
        arguments = [kind, column.cast("string").cast("binary"), tokens.cast("binary")]
    else:
        udf, arguments = functions.arrow_udf(through_arrow, result), [column]
    # Otherwise Spark would copy the call into a filter on its result, and do the work twice.
    applied: Column = udf.asNondeterministic()(*arguments)
    return applied


def _rebuild(kinds: pd.Series, raws: pd.Series, lists: pd.Series) -> pa.Array:
    kind = kinds.iloc[0] if len(kinds) else "string"
    if kind in ("string", "binary", "void"):
        return pa.array(list(raws), pa.large_binary())
    if kind not in ("array<string>", "array<binary>", "array<void>"):
        raise TypeError(f"lexhead parses strings or arrays of strings, not {kind}")
    encode = base64.b64decode if kind == "array<binary>" else str.encode

    def tokens(raw: bytes | None, listed: bytes) -> list[bytes | None] | None:
        if raw is None:
            return None
        try:
            raw.decode()
        except UnicodeDecodeError:
            return [raw]
        return [None if token is None else encode(token) for token in json.loads(listed)["all"]]

    return pa.array(list(map(tokens, raws, lists)), pa.large_list(pa.large_binary()))
