"""The HTML that a result shows in a notebook. It is built as a tree, so users' text stays text."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element, tostring

MOST_ROWS = 24
ROW = "display: flex; flex-wrap: wrap; gap: 4px 16px; margin: 8px 0"


def element(tag: str, content: str | Iterable[Element] = "", **attributes: str) -> Element:
    made = Element(tag, attributes)
    if isinstance(content, str):
        made.text = content
    else:
        made.extend(content)
    return made


def pictures(captioned: Iterable[tuple[str, bytes]], width: int) -> Element:
    def figure(caption: str, png: bytes) -> Element:
        source = "data:image/png;base64," + b64encode(png).decode()
        image = element("img", src=source, alt=caption, style=f"width: {width}px; max-width: 100%")
        return element(
            "figure", [image, element("figcaption", caption)], style="margin: 0; text-align: center"
        )

    return element("div", (figure(*one) for one in captioned), style=ROW)


def legend(entries: Iterable[tuple[str, str]]) -> Element:
    def entry(color: str, caption: str) -> Element:
        style = f"background: {color}; border: 1px solid #888; padding: 0 8px; margin-right: 6px"
        return element("span", [element("span", style=style), element("span", caption)])

    return element("div", (entry(*one) for one in entries), style=ROW)


def table(rows: Sequence[Sequence[str]]) -> Element:
    """The first row has the headings. A column with nothing in it is left out."""
    headings, *body = rows
    kept = [k for k in range(len(headings)) if any(row[k] not in ("", "-") for row in body)]
    head = element("thead", [element("tr", (element("th", headings[k]) for k in kept))])
    lines = [element("tr", (element("td", row[k]) for k in kept)) for row in body[:MOST_ROWS]]
    if len(body) > MOST_ROWS:
        more = element("td", f"and {len(body) - MOST_ROWS} more", colspan=str(len(kept)))
        lines.append(element("tr", [more]))
    return element("div", [element("table", [head, element("tbody", lines)])], style="overflow-x: auto")


def records(rows: list[dict[str, object]]) -> list[Element]:
    """A table of them with their indices, if there are any."""

    def cell(name: str, value: object) -> str:
        if isinstance(value, float):
            return "" if value != value else format(value, ".0e" if name == "width" else ".12g")
        return "" if value is None else str(value)

    body = [[str(k), *(cell(*pair) for pair in row.items())] for k, row in enumerate(rows[: MOST_ROWS + 1])]
    return [table([["#", *rows[0]], *body, *[body[-1]] * (len(rows) - len(body))])] if rows else []


def page(title: str | None, parts: Iterable[Element], warnings: list[str]) -> str:
    heading = [element("h4", title)] if title else []
    notes = [element("p", f"Warning: {warning}") for warning in warnings]
    return tostring(element("div", [*heading, *parts, *notes]), encoding="unicode", method="html")
