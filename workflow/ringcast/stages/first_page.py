"""Write the first page and the explorer, from the studies that have a page."""

from collections.abc import Collection, Sequence
from pathlib import Path

from ringcast.files import read_json
from ringcast.report.explorer import write_explorer
from ringcast.report.names import Names
from ringcast.report.overview import add_links, add_overview, add_under_way, caveat_of
from ringcast.report.page import Page
from ringcast.report.papers import Paper


def run(
    studies: list[str],
    expected: list[str],
    simulated: bool,
    output: Path,
    chosen: Collection[str] = (),
    names: dict[str, list[str]] | None = None,
    papers: Sequence[Paper] = (),
) -> None:
    """Those of the `chosen` studies that have no page are under way."""
    folder = output.parent
    paths = {name: folder / name / "summary.json" for name in studies}
    found = {name: read_json(path) for name, path in paths.items() if path.exists()}
    # A simulated study is never set beside measured ones: it gets a link, and no more.
    summaries = {
        name: summary for name, summary in found.items() if summary["simulated"] == simulated
    }
    menus = [
        {
            "name": name,
            "title": summary["title"],
            "caveat": caveat_of(summary),
            **summary["explorer"],
        }
        for name, summary in summaries.items()
    ]
    write_explorer(folder, menus, simulated, Names(names))
    page = Page(folder, "Forecasts of geomagnetic storms", simulated, names=Names(names))
    main = {name: summaries[name] for name in expected if name in summaries}
    missing = [name for name in expected if name not in found and name not in chosen]
    add_under_way(page, [name for name in chosen if name not in found])
    add_overview(page, main or summaries, missing, optional=summaries, papers=papers)
    add_links(page, found)
    page.write(output.name)
