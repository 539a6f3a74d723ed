"""Finds Debian's packages at little cost, since every command looks for them."""

import functools
import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path

_RECORD_START = rb"\nPackage: (\S+)\n(?:(?:Essential|Protected): .*\n)*Status: \S+ ok installed\n"


def are_surely_installed(names: Iterable[str]) -> bool:
    """Reads dpkg's own list. If that leaves any doubt, the caller must ask dpkg-query."""
    database = Path(os.environ.get("DPKG_ADMINDIR") or "/var/lib/dpkg")
    try:
        # These are changes that dpkg has not yet written to the list.
        if os.listdir(database / "updates"):
            return False
        records = b"\n" + (database / "status").read_bytes()
    except OSError:
        return False
    return {name.encode() for name in names} <= set(re.findall(_RECORD_START, records))


@functools.cache
def make_importable() -> None:
    """Call it before importing one of Debian's Python packages in `run`, which starts with -S."""
    if sys.flags.no_site:
        import site
        site.main()
