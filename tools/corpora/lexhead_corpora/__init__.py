"""Fetches, checks, cleans and splits MASC and CRAFT: see docs/corpora.md."""
