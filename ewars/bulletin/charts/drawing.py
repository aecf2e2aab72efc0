"""Draws a design with its rows. Worker processes import this, so it imports little."""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import TypeAlias
from xml.etree import ElementTree

import vl_convert

from ewars.bulletin.charts import specification
from ewars.bulletin.charts.design import ROWS, Design
from ewars.bulletin.charts.palette import PAPER, dark_rules
from ewars.bulletin.charts.specification import Specification
from ewars.core.background import Background
from ewars.core.cache import Entry, cache_beside, using_cache

PlainColumns: TypeAlias = Mapping[str, Sequence[object]]
LIBRARY = f"charts/vega-{version('vl-convert-python')}.js"
_SVG = "http://www.w3.org/2000/svg"
ElementTree.register_namespace("", _SVG)


def svg(design: Design, columns: PlainColumns) -> str:
    """Measuring text is most of the time of drawing, so the title and the legend are drawn once for all districts."""
    plot, title, legend = _parts(design)
    return _stacked([*title, _drawn(plot, columns), *legend])


def svg_of(whole: Specification, columns: PlainColumns) -> str:
    """For a chart that is drawn only once."""
    return _stacked([_drawn(vl_convert.vegalite_to_vega(whole), columns)])


def png(design: Design, columns: PlainColumns) -> bytes:
    vega = _with_rows(_compiled(specification.whole(design)), columns)
    return vl_convert.vega_to_png(vega, scale=2, allowed_base_urls=[])


def draw_files(design: Design, pictures: Sequence[tuple[Path, Entry, PlainColumns]]) -> None:
    for path, entry, columns in pictures:
        entry.write(picture := svg(design, columns).encode())
        path.write_bytes(picture)


def write_script(design: Design, shared: PlainColumns, site_folder: Path, path: str, entry: Entry) -> None:
    """Writes what `bulletin.js` needs to draw the design. The `shared` columns are those of all its charts."""
    content = {"library": LIBRARY, "shared": shared, "spec": specification.whole(design)}
    entry.write(script := f"ewarsCharts[{json.dumps(path)}] = {json.dumps(content)};\n".encode())
    (site_folder / path).write_bytes(script)


def library_entry() -> Entry:
    return Entry.lasting(LIBRARY)


def write_library(path: Path) -> None:
    """Writes the script that draws charts in the reader's browser."""
    path.write_bytes(_library())


def ready_to_draw(settings_file: Path) -> Background:
    """A background whose worker, having nothing else to do yet, does the seconds of work that come before any chart."""
    background = Background.on_spare_cores()
    background.prepare(partial(_warm_up, cache_beside(settings_file)))
    return background


def _warm_up(cache: Path) -> None:
    with using_cache(cache):
        if library_entry().read() is None:
            _library()
            import_module("ewars.bulletin.charts.plots")
    vl_convert.vegalite_to_svg({"mark": "point"})


def _library() -> bytes:
    return library_entry().get(lambda: vl_convert.javascript_bundle().encode())  # type: ignore[call-arg]


@lru_cache(maxsize=64)
def _parts(design: Design) -> tuple[Specification, list[str], list[str]]:
    """The plot in Vega, and the pictures of the title and the legend, if there are any."""

    def drawn(make: Callable[[], Specification]) -> str:
        picture = Entry.lasting("part", make)
        return picture.get(lambda: _drawn(vl_convert.vegalite_to_vega(make()), {}).encode()).decode()

    return (
        _compiled(specification.plot_alone(design.kind, design.look)),
        [drawn(partial(specification.title_alone, design.title))] if design.title else [],
        [drawn(partial(specification.legend_alone, design.legend, wide=design.look.wide))] if design.legend else [],
    )


def _compiled(lite: Specification) -> Specification:
    entry = Entry.lasting("vega", json.dumps(lite))
    return json.loads(entry.get(lambda: json.dumps(vl_convert.vegalite_to_vega(lite)).encode()))


def _drawn(vega: Specification, columns: PlainColumns) -> str:
    return vl_convert.vega_to_svg(_with_rows(vega, columns), allowed_base_urls=[])


def _with_rows(vega: Specification, columns: PlainColumns) -> Specification:
    rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    return vega | {"data": [data | {"values": rows} if data["name"] == ROWS else data for data in vega["data"]]}


def _stacked(pictures: Sequence[str]) -> str:
    """One SVG picture of several, each under the one before, on a ground that follows the page into dark mode."""
    stack, width, height = ElementTree.Element(f"{{{_SVG}}}svg"), 0.0, 0.0
    ElementTree.SubElement(stack, "style").text = f"@media screen and (prefers-color-scheme:dark){{{dark_rules()}}}"
    ElementTree.SubElement(stack, "rect", width="100%", height="100%", fill=PAPER)
    for picture in map(ElementTree.fromstring, pictures):
        ElementTree.SubElement(stack, "g", transform=f"translate(0,{height:g})").extend(picture)
        width, height = max(width, float(picture.attrib["width"])), height + float(picture.attrib["height"])
    stack.attrib |= {"width": f"{width:g}", "height": f"{height:g}", "viewBox": f"0 0 {width:g} {height:g}"}
    return ElementTree.tostring(stack, encoding="unicode")
