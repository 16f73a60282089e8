"""Print a BIDS tree's files as a registry entry's table: python -m vigilance.datasets.listing DIR

A DataLad clone will do without its signals, since its links name their sizes and checksums.
"""

import argparse
import hashlib
import re
from pathlib import Path

_ANNEX_KEY = re.compile(r"(MD5|SHA256)E?-s(\d+)--([0-9a-f]+)")


def file_table(root: Path) -> str:
    """The files at the top and in the people's folders."""
    paths = sorted([*root.glob("[!.]*"), *root.glob("sub-*/**/[!.]*")])
    rows = [
        (path.relative_to(root).as_posix(), *_size_and_checksum(path))
        for path in paths
        if not path.is_dir()
    ]
    return "".join("\t".join(row) + "\n" for row in [("file", "bytes", "checksum"), *rows])


def _size_and_checksum(path: Path) -> tuple[str, str]:
    if path.is_symlink() and (key := _ANNEX_KEY.match(path.readlink().name)):
        return key[2], f"{key[1].lower()}:{key[3]}"
    with path.open("rb") as file:
        return str(path.stat().st_size), f"sha256:{hashlib.file_digest(file, 'sha256').hexdigest()}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path, help="the folder that holds the sub-* folders")
    root = parser.parse_args().root
    if not any(root.glob("sub-*")):
        parser.error(f"{root} holds no sub-* folder")
    print(file_table(root), end="")
