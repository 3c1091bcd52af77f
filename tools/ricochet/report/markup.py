"""A little HTML. Every string is text, and is escaped, unless it is Html."""
import base64
import html
import re
from collections.abc import Iterable, Sequence
from pathlib import Path


class Html(str):
    """Markup that is already safe."""


def join(parts: Iterable[object]) -> Html:
    return Html("".join(part if isinstance(part, Html) else html.escape(str(part))
                        for part in parts if part is not None))


def tag(name: str, *children: object, **attributes: str) -> Html:
    """`class_` stands for class."""
    listed = "".join(f' {key.rstrip("_")}="{html.escape(text)}"'
                     for key, text in attributes.items())
    return Html(f"<{name}{listed}>" + ("" if name == "img" else f"{join(children)}</{name}>"))


def table(heading: Sequence[object], rows: Iterable[Sequence[object]], kind: str = "") -> Html:
    def row(cell: str, contents: Sequence[object]) -> Html:
        return tag("tr", *(tag(cell, "–" if content is None else content) for content in contents))

    body = tag("tbody", *(row("td", contents) for contents in rows))
    return tag("div", tag("table", tag("thead", row("th", heading)), body, class_=kind),
               class_="scrolls")


def figure_text(number: float | None) -> str | None:
    """Whole numbers in full; the rest to two significant figures."""
    if number is None:
        return None
    return f"{number:,.0f}" if abs(number) >= 10 or number == int(number) else f"{number:.2g}"


class Page:
    def __init__(self, title: str) -> None:
        self.title = title
        self.parts: list[Html] = []
        self.contents: list[Html] = []
        self.plots: dict[str, str] = {}

    def section(self, anchor: str, title: str, *children: object) -> None:
        self.contents.append(tag("a", title, href=f"#{anchor}"))
        self.parts.append(tag("section", tag("h2", title), *children, id=anchor))

    def figure(self, name: str, svg: str, description: str, *caption: object) -> Html:
        """An image, not inline SVG, so that plots cannot clash over their ids and styles."""
        self.plots[re.sub(r"[^\w-]", "_", name)] = svg
        source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
        return tag("figure", tag("img", src=source, alt=description),
                   tag("figcaption", *caption) if caption else None)

    def html(self) -> str:
        style = Html(Path(__file__).with_name("style.css").read_text())
        head = tag("head", Html('<meta charset="utf-8">'),
                   Html('<meta name="viewport" content="width=device-width, initial-scale=1">'),
                   tag("title", self.title), tag("style", style))
        body = tag("body", tag("h1", self.title), tag("nav", *self.contents), *self.parts)
        return "<!DOCTYPE html>\n" + tag("html", head, body, lang="en") + "\n"
