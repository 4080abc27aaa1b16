"""Makes the links of the packaged READMEs absolute, so that they work on a registry's page.

Usage, in the root of a clone: links.py https://github.com/OWNER/lexhead/blob/COMMIT
"""

import re
import sys
from pathlib import Path
from urllib.parse import urljoin

PAGES = ["README.md", "models/README.md"]
LINK = re.compile(r"(!?)(\[[^\]]*\])\(([^)\s]+)\)")


def with_absolute_links(text: str, address: str) -> str:
    """The Markdown of a page that stands at `address`."""

    def absolute(link: re.Match[str]) -> str:
        bang, label, target = link.groups()
        # Without this, a picture's address gives a page around it.
        query = "?raw=true" if bang and "://" not in target else ""
        return f"{bang}{label}({urljoin(address, target)}{query})"

    return LINK.sub(absolute, text)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for page in PAGES:
        text = with_absolute_links(Path(page).read_text("utf-8"), f"{sys.argv[1]}/{page}")
        Path(page).write_text(text, "utf-8", newline="\n")
