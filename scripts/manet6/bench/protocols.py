"""The protocols that a part of the benchmark runs. The files in examples/bench/ list them."""

from ..scenario import document
from ..scenario.catalogue import Catalogue
from ..system import build


def list_for(part: str, catalogue: Catalogue, key: str = "protocols") -> list[str]:
    """The plugins come last."""
    listed = document.read(build.EXAMPLES / "bench" / f"{part}.toml")[key]
    return [*listed, *(each.name for each in catalogue.plugins)]
