"""lexhead on Spark: column functions here, and a ready job in `python -m lexhead.spark`."""

from ._columns import parse, sentences
from ._job import run

__all__ = ["parse", "run", "sentences"]
