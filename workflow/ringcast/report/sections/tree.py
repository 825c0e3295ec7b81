"""One of the gradient-boosted trees (Iong et al. 2022, Figure 1)."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import name_of

FIGURE_INCHES = (10, 3.4)
AXIS_BOX = (0.03, 0.06, 0.94, 0.86)  # left, bottom, width and height, as shares of the figure
LEAF_GREY = "#dddddd"


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Draw the first tree of the section's first model."""
    model = section["models"][0]
    nodes = results.analysis_table("first_tree", "tree", [model]).set_index("node")
    figure = Figure(FIGURE_INCHES)
    axis = figure.add_axes(AXIS_BOX)
    axis.set_axis_off()
    root = nodes.index[0]
    _draw_subtree(axis, nodes, root, position=0, depth=0)
    page.heading("One tree")
    caption = (
        f"The first tree of “{page.names.of(model)}”. Go left where the test holds; a grey leaf "
        f"is what the tree adds to the {results.index.label('forecast')}."
    )
    page.figure("tree", figure, caption, nodes.reset_index(), wide=True)


def _draw_subtree(axis: Axes, nodes: pd.DataFrame, name: str, position: float, depth: int) -> None:
    node = nodes.loc[name]
    if pd.notna(node["leaf"]):
        _draw_box(axis, position, depth, f"{node['leaf']:+.2f}", LEAF_GREY)
        return
    test = f"{name_of(node['input'])}, {node['minutes_ago']} min ago\n< {node['split']:.4g}"
    _draw_box(axis, position, depth, test, "white")
    spread = 1 / 2**depth  # halved at each level, so that no branches cross
    children = {node["below"]: position - spread, node["above"]: position + spread}
    for child, child_position in children.items():
        axis.plot([position, child_position], [-depth, -depth - 1], color="black", linewidth=0.8)
        _draw_subtree(axis, nodes, child, child_position, depth + 1)


def _draw_box(axis: Axes, position: float, depth: int, text: str, shade: str) -> None:
    box = {"boxstyle": "round", "facecolor": shade}
    axis.text(position, -depth, text, ha="center", va="center", bbox=box)
