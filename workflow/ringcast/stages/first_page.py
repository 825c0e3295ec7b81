"""Write the first page and the explorer, from the studies that have a page."""

from collections.abc import Collection, Sequence
from pathlib import Path

from matplotlib import rc_context

from ringcast.report.explorer import menu_of, write_explorer
from ringcast.report.names import Names
from ringcast.report.overview import add_links, add_missing, add_overview, add_under_way
from ringcast.report.page import Page
from ringcast.report.papers import Paper
from ringcast.report.style import STYLE
from ringcast.storage.files import read_json


@rc_context(STYLE)
def run(
    studies: list[str],
    expected: list[str],
    simulated: bool,
    output: Path,
    chosen: Collection[str] = (),
    names: dict[str, list[str]] | None = None,
    papers: Sequence[Paper] = (),
    own: Sequence[str] = (),
) -> None:
    """Write both, the user's `own` studies first. `chosen` ones with no page are under way."""
    folder = output.parent
    in_order = sorted(studies, key=lambda name: name not in own)
    paths = {name: folder / name / "summary.json" for name in in_order}
    found = {name: read_json(path) for name, path in paths.items() if path.exists()}
    # A simulated study is never compared with measured ones: it only gets a link.
    summaries = {
        name: summary for name, summary in found.items() if summary["simulated"] == simulated
    }
    menus = [menu_of(name, summary) for name, summary in summaries.items()]
    write_explorer(folder, menus, simulated, Names(names))
    page = Page(folder, "Forecasts of geomagnetic storms", simulated, names=Names(names))
    main = {name: summary for name, summary in summaries.items() if name in expected or name in own}
    add_under_way(page, [name for name in chosen if name not in found])
    add_overview(page, main or summaries, own, optional=summaries, papers=papers)
    add_links(page, found)
    add_missing(page, [name for name in expected if name not in found and name not in chosen])
    page.write(output.name)
