"""The parts of a report page, which is one self-contained file."""

import base64
from collections.abc import Iterable
from html import escape
from pathlib import Path

from ..system import user_files
from ..system.errors import as_typed
from .comparison import Rows

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 58rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: 0; text-align: left; overflow-wrap: anywhere; } h2 { margin: 2.2rem 0 0.4rem; }
img { width: 100%; } .note { color: #555; font-size: 0.9rem; }
.table + .table { margin-top: 1.2rem; }
.table, pre { overflow-x: auto; } pre { background: #f6f6f6; padding: 1rem; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 0.7rem; text-align: right; border-bottom: 1px solid #ddd;
         white-space: nowrap; }
tr > :first-child { text-align: left; } h1, th, td { unicode-bidi: plaintext; }
"""


def join_words(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def table(rows: Rows) -> str:
    def row(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in cells) + "</tr>"

    body = "\n".join([row(rows[0], "th"), *(row(cells, "td") for cells in rows[1:])])
    return f'<div class="table"><table>{body}</table></div>'


def png(picture: bytes, description: str) -> str:
    data = base64.b64encode(picture).decode()
    return f'<img alt="{escape(description)}" src="data:image/png;base64,{data}">'


def note(text: str) -> str:
    return f'<p class="note">{escape(text)}</p>'


def definitions(meanings: dict[str, str]) -> str:
    return '<p class="note">' + "<br>".join(f"<b>{escape(term)}</b>: {escape(meaning)}"
                                            for term, meaning in meanings.items()) + "</p>"


def write(path: Path, title: str, sections: Iterable[str]) -> None:
    title = escape(as_typed(title))
    body = "\n".join(sections)
    path.write_bytes(user_files.with_checksum((
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="generator" content="manet6">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<link rel="icon" href="data:,">\n'
        f"<title>{title} - manet6</title>\n<style>{_STYLE}</style>\n</head>\n"
        f"<body>\n<h1>{title}</h1>\n{body}\n</body>\n</html>\n").encode()))
