"""The report as one self-contained HTML file, with no script and no outside link."""

from base64 import b64encode
from collections.abc import Iterable, Mapping
from html import escape
from importlib.resources import files
from typing import Any

from thermovision.report.typeset import Typeset

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def page(content: Typeset) -> str:
    style = (files("thermovision.report") / "report.css").read_text(encoding="utf-8")
    sections = list(enumerate(content["sections"]))
    links = (f'<a href="#s{number}">{escape(each["title"])}</a>' for number, each in sections)
    body = (
        f'<section id="s{number}">{_tag("h2", "Appendix: " * each["appendix"] + each["title"])}\n'
        + "\n".join(_block(block) for block in each["blocks"])
        + "</section>"
        for number, each in sections
    )
    return "\n".join(
        [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"{_tag('title', content['title'])}<style>{style}</style></head><body>",
            f"<header>{_tag('h1', content['title'])}{_tag('p', content['byline'])}</header>",
            f"<nav>{''.join(links)}</nav><main>",
            *body,
            "</main></body></html>\n",
        ]
    )


def _tag(name: str, text: str, style: str = "") -> str:
    attribute = f' class="{style}"' if style else ""
    return f"<{name}{attribute}>{escape(text)}</{name}>"


def _block(block: Mapping[str, Any]) -> str:
    match block["kind"]:
        case "bullets":
            items = "".join(_tag("li", item) for item in block["items"])
            return f'<ul class="{"alert" if block["alert"] else "plain"}">{items}</ul>'
        case "table":
            head = _row("th", block["headings"], block["numeric"])
            rows = "\n".join(_row("td", row, block["numeric"]) for row in block["rows"])
            caption = _tag("caption", block["title"])
            return f'<div class="table"><table>{caption}<thead>{head}</thead>{rows}</table></div>'
        case "figures":
            images = (
                f'<img alt="{escape(each["title"])}" '
                f'src="data:image/svg+xml;base64,{b64encode(each["svg"].encode()).decode()}">'
                for each in block["figures"]
            )
            return f'<div class="{"wide" if block["wide"] else "figures"}">{"".join(images)}</div>'
        case "headline":
            return _tag("p", block["text"], "headline")
    return _tag({"heading": "h3", "listing": "pre"}.get(block["kind"], "p"), block["text"])


def _row(tag: str, cells: Iterable[str], numeric: Iterable[bool]) -> str:
    pairs = zip(cells, numeric, strict=True)
    return f"<tr>{''.join(_tag(tag, cell, 'number' * is_number) for cell, is_number in pairs)}</tr>"
