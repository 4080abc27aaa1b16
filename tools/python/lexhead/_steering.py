"""Tags and constraints, from the forms that BLLIP's users know to plain lists."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeAlias

from ._arguments import whole_number

Names: TypeAlias = str | Iterable[str] | None
Tags: TypeAlias = Mapping[int, Names] | Iterable[Names]
Spans: TypeAlias = Mapping[tuple[int, int], Names] | Iterable[tuple[int, int]]
Bracket: TypeAlias = tuple[int, int, str | None]


class Steering:
    def __init__(
        self,
        tags: Tags | None,
        constraints: Spans | None,
        forbidden: Spans | None,
        model_labels: Callable[[], list[str]],
    ) -> None:
        if isinstance(tags, str):
            raise TypeError("tags must be a list or a dict, not a string")
        tags = {} if tags is None else tags
        by_index = tags.items() if isinstance(tags, Mapping) else enumerate(tags)
        self.tags = [
            (whole_number("the index of a tag", index), _names(names)) for index, names in by_index
        ]
        self.tags_every_token = not isinstance(tags, Mapping)
        self.required: list[Bracket] = []
        self.forbidden: list[Bracket] = []
        for start, end, labels in _spans(forbidden):
            self.forbidden += [(start, end, label) for label in labels] or [(start, end, None)]
        for start, end, labels in _spans(constraints):
            self.required.append((start, end, labels[0] if len(labels) == 1 else None))
            if len(labels) > 1:
                # A choice of labels is a phrase that has none of the others.
                known = model_labels()
                if unknown := [label for label in labels if label not in known]:
                    raise ValueError(f"the model has no phrase label `{unknown[0]}`")
                self.forbidden += [(start, end, other) for other in known if other not in labels]


def _names(names: Names) -> list[str]:
    if names is None:
        return []
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    if not all(isinstance(name, str) for name in listed):
        raise TypeError(f"expected a tag or label, a list of them or None, not {names!r}")
    return listed


def _spans(spans: Spans | None) -> Iterator[tuple[int, int, list[str]]]:
    if spans is None:
        return
    for span, labels in spans.items() if isinstance(spans, Mapping) else ((s, None) for s in spans):
        try:
            start, end = span
        except (TypeError, ValueError):
            raise TypeError(f"a span must be a (start, end) pair, not {span!r}") from None
        name = f"each end of the span {span}"
        yield whole_number(name, start), whole_number(name, end), _names(labels)
