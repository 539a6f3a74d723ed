"""A Dask worker's side of a study: it takes one plan, runs it, and prints the summary.

No folder is shared, so a plan travels with the source of its plugins, which the worker compiles.
The files that a study keeps travel back with the summary.
"""

import base64
import copy
import json
import sys
import tempfile
import zlib
from pathlib import Path

from ..scenario import results
from ..scenario.catalogue import Catalogue
from ..scenario.document import Table
from ..scenario.protocol_settings import list_member_settings
from ..scenario.simulate import Run, run_jobs
from ..system import build, plugins
from ..system.errors import Failure
from . import identity

_SOURCES = "plugin_sources"
_FILES = "files"
_FILE_NAMES = [*results.FILES, results.SEARCHES]


def pack(plan: Table, catalogue: Catalogue, wants_files: bool = False) -> str:
    """The text that `serve` reads. It has no path of this machine's plugins."""
    protocol = copy.deepcopy(plan["protocol"])
    sources = {}
    for settings in list_member_settings(protocol):
        base = settings.get("variant_of", settings["name"])
        if settings.pop("plugin", None) and (plugin := catalogue.routers[base].plugin):
            sources[plugin.digest] = {name: base64.b64encode(content).decode()
                                      for name, content in plugin.sources.items()}
    return json.dumps(plan | {"protocol": protocol, _SOURCES: sources, _FILES: wants_files})


def _pack_files(folder: Path) -> dict[str, str]:
    return {name: base64.b64encode(zlib.compress((folder / name).read_bytes())).decode()
            for name in _FILE_NAMES if (folder / name).exists()}


def unpack_files(answer: Table, folder: Path) -> bool:
    """Moves the files from what `serve` printed into `folder`. False if there are none."""
    files = answer.pop(_FILES, {})
    for name in files.keys() & _FILE_NAMES:
        (folder / name).write_bytes(zlib.decompress(base64.b64decode(files[name])))
    return bool(files)


def _store(digest: str, sources: dict[str, str]) -> Path:
    """The folder stays, so that a worker compiles a plugin once and not for each run."""
    if not digest.isalnum() or any(Path(name).is_absolute() or ".." in Path(name).parts
                                   for name in sources):
        raise Failure("a plugin's file is outside its folder")
    folder = build.BUILD / "received-plugins" / digest
    with build.locked():
        for name, encoded in sources.items():
            path, content = folder / name, base64.b64decode(encoded)
            if not path.exists() or path.read_bytes() != content:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
    return folder


def _unpack(plan: Table) -> Table:
    sources = plan.pop(_SOURCES, {})
    for settings in list_member_settings(plan["protocol"]):
        if digest := settings.get("plugin_digest"):
            plugin = plugins.compile_plugin(_store(digest, sources[digest]))
            if plugin.digest != digest:
                raise Failure(f"{plugin.folder} has files that are not the plugin's; remove it")
            settings["plugin"] = str(plugin.library)
    return plan


def serve(expected_version: str) -> None:
    """It prints blank lines while it runs. If the worker is killed, the closed pipe ends it too."""
    if identity.of_sources() != expected_version:
        raise Failure(f"the worker's manet6 in {build.ROOT} is another version than the study's")
    plan = json.load(sys.stdin)
    wants_files = plan.pop(_FILES, False)
    build.install(build.PACKAGES_TO_BUILD)
    build.build(build.RUNNER.name)
    run = Run("run", _unpack(plan), lambda _: [build.RUNNER])
    with tempfile.TemporaryDirectory(prefix="manet6-") as staging, run_jobs(
            [run], Path(staging), 1, lambda *_: print(flush=True), is_quiet=True) as jobs:
        for job in jobs:
            if reason := job.explain_failure():
                raise Failure(reason)
            summary = json.loads((job.folder / "summary.json").read_bytes())
            # ASCII arrives unchanged in any locale of the worker.
            print(json.dumps(summary | ({_FILES: _pack_files(job.folder)} if wants_files else {})))
