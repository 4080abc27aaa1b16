"""Compose what `--output ltag` prints, with no help from lexhead, and compare it with the trees."""

import argparse
import re
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path

Node = str | list["Node"]


def read_node(text: str) -> Node:
    stack: list[list[Node]] = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        else:
            node: Node = stack.pop() if token == ")" else token
            stack[-1].append(node)
    return stack[0][0]


def compose(rows: list[list[str]]) -> str:
    guests: dict[tuple[str, str, str], list[list[str]]] = defaultdict(list)
    for row in rows:
        guests[row[4], row[5], row[6]].append(row)

    def derive(row: list[str], foot: str = "") -> str:
        def expand(node: Node, path: tuple[int, ...]) -> str:
            address = ".".join(map(str, path)) or "0"
            if isinstance(node, str):
                if node.endswith("↓"):
                    [complement] = guests["substitute", row[0], address]
                    return derive(complement)
                return foot if node.endswith("*") else f"({node[:-1]} {row[1]})"
            parts: list[str] = []
            for number, child in enumerate(node):
                parts.append(expand(child, (*path, number)) if number else str(child))
                parts += map(derive, guests["sister-adjoin", row[0], f"{address},{number}"])
            phrase = f"({' '.join(parts)})"
            auxiliary = guests["adjoin", row[0], address]
            return derive(auxiliary[0], phrase) if auxiliary else phrase

        return expand(read_node(row[3]), ())

    [root] = guests["root", "0", "_"]
    return f"(TOP {derive(root)})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebanks", type=Path, nargs="+")
    parser.add_argument("--lexhead", default="target/release/lexhead", help="the binary")
    args = parser.parse_args()
    for path in args.treebanks:
        plain, derived = (
            subprocess.check_output([args.lexhead, "convert", "--output", name, path]).decode()
            for name in ("ptb", "ltag")
        )
        trees = [line.replace("\\ )", "\\)") for line in plain.split("\n") if line]
        kinds: Counter[str] = Counter()
        wrong = 0
        for tree, block in zip(trees, derived.split("\n\n")[:-1], strict=True):
            rows = [line.split("\t") for line in block.split("\n")[1:]]
            kinds.update(row[2] for row in rows)
            wrong += compose(rows) != tree
        print(f"{path}: {len(trees) - wrong} of {len(trees)} trees composed back; {dict(kinds)}")
        if wrong:
            sys.exit(1)


if __name__ == "__main__":
    main()
