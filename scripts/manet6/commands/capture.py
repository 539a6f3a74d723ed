"""./manet6 inspect: shows the routing messages in one or more captures.

The C reader analyses the capture, and describes its own tables: see emu/inspect/report.h.
"""

import gzip
import json
import re
import shutil
import signal
import subprocess
import tempfile
import zlib
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO

from ..report.comparison import as_text, cell
from ..scenario.document import Table
from ..system import build
from ..system.errors import BadInput, Failure, printable, say
from ..system.plugins import compile_plugin

INSPECT = build.BIN / "manet6-inspect"
BAD_PLUGIN = 3
"""The reader's exit status when it refuses a plugin."""


def _open(path: Path, stack: ExitStack) -> IO[bytes]:
    try:
        file = stack.enter_context(open(path, "rb", buffering=0))
        if not file.seekable():
            return file
        is_gzipped = file.read(2) == b"\x1f\x8b"
        file.seek(0)
        if not is_gzipped:
            return file
        unpacked = stack.enter_context(tempfile.TemporaryFile(buffering=0))
        shutil.copyfileobj(gzip.GzipFile(fileobj=file), unpacked)
        unpacked.seek(0)
        return unpacked
    except (OSError, EOFError, zlib.error) as error:
        raise BadInput(f"{path}: {getattr(error, 'strerror', None) or error}") from None


def _run_reader(paths: list[Path], folders: list[Path]) -> subprocess.CompletedProcess[str]:
    with ExitStack() as stack:
        descriptors = [_open(path, stack).fileno() for path in paths]
        build.build_for_interfaces(INSPECT.name)
        command: list[str | Path] = [INSPECT, ",".join(map(str, descriptors))]
        for folder in {folder.resolve(): folder for folder in folders}.values():
            command += [folder, compile_plugin(folder).library]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, pass_fds=descriptors,
                              capture_output=True, text=True, errors="replace")
    return done


def _read(paths: list[Path], folders: list[Path]) -> Table:
    def name_file(line: str) -> str:
        found = re.match(r"([0-9]+): ", line)
        is_known = found is not None and int(found[1]) < len(paths)
        return (f"{printable(str(paths[int(found[1])]))}: {line[found.end():]}"
                if found and is_known else f"{where}: {line}")

    done = _run_reader(paths, folders)
    status, said = done.returncode, [printable(line) for line in done.stderr.splitlines()]
    where = printable(str(paths[0])) + " and the others" * (len(paths) > 1)
    if status == BAD_PLUGIN:
        raise BadInput("\n".join(said))
    if status == BadInput.status and said:
        raise BadInput(name_file(said[-1]))
    if status != 0 or not done.stdout:
        reason = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        culprit = " or ".join(printable(str(folder)) for folder in folders)
        raise Failure("\n".join([
            f"{where}: the plugin {culprit} crashed the capture reader ({reason})" if folders
            else f"{where}: the capture reader failed ({reason})", *said]))
    for line in said:
        say(f"warning: {name_file(line)}")
    report: Table = json.loads(done.stdout)
    return report


def _as_json(report: Table) -> Table:
    found: Table = dict(report["totals"])
    plugins = {}
    for section in report["sections"]:
        results = dict(section["counts"])
        for table in section["tables"]:
            for row in table["rows"]:
                row.pop(table["note_key"], None)
            results[table["key"]] = table["rows"]
        if section["is_plugin"]:
            plugins[section["key"]] = results
        elif section["key"]:
            found[section["key"]] = results
        else:
            found |= results
    return found | ({"plugins": plugins} if plugins else {})


def _cell_text(row: Table, column: Table) -> str:
    value = row.get(column["key"])
    if isinstance(value, list):
        text = " ".join(value) or "-"
    else:
        text = value if isinstance(value, str) else cell(value, column["format"] or "")
    return f"{text} {row[column['second_key']]}" if column["second_key"] in row else text


def _table_paragraphs(table: Table) -> Iterator[str]:
    columns, rows = table["columns"], table["rows"]
    if not (columns and rows):
        return
    yield table["title"] + "\n" + as_text(
        [[column["title"] for column in columns],
         *([_cell_text(row, column) for column in columns] for row in rows)],
        sum(column["format"] is None for column in columns))
    if table["remark"] and any(row.get(table["remark_flag"]) for row in rows):
        yield table["remark"]


def _headline(totals: Table, sections: list[Table]) -> str:
    names = " and ".join(section["title"] for section in sections if section["own_frames"])
    retries = sum(section["counts"].get("retries", 0) for section in sections)
    return (f"{totals['frames']:,} frames in {totals['duration_s']:,.3f} s "
            f"({totals['link_type']}), "
            f"{totals['frames'] - totals['other_frames']:,} of them {names or 'routing'}"
            + (f", including {retries:,} MAC retransmissions" if retries else ""))


def _paragraphs(report: Table) -> Iterator[str]:
    sections = sorted(report["sections"], key=lambda section: bool(section["is_service"]))
    built_in = {section["key"]: section for section in sections
                if section["key"] and not section["is_plugin"]}
    placed = [(built_in.get(table["follows"], section), table)
              for section in sections for table in section["tables"]]
    yield _headline(report["totals"], sections)
    for section in sections:
        if section["own_frames"]:
            yield as_text([[section["counts_title"], "frames"],
                           *([printable(name), cell(count)]
                             for name, count in section["counts"]["messages"].items())])
        for place, table in placed:
            if place is section:
                yield from _table_paragraphs(table)


def inspect(arguments: Namespace) -> None:
    paths = list({path.resolve(): path for path in arguments.capture}.values())
    report = _read(paths, arguments.plugin)
    if len(paths) > 1:
        say("note: a frame counts once for each capture that has it")
    print(json.dumps(_as_json(report), indent=2) if arguments.json
          else "\n\n".join(_paragraphs(report)))
