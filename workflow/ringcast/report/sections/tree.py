"""One tree of the forest (Iong et al. 2022, Figure 1)."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import name_of


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    model = section["models"][0]
    nodes = results.analysed("first_tree", "tree", [model]).set_index("node")
    figure = Figure((10, 3.4))
    axis = figure.add_axes((0.03, 0.06, 0.94, 0.86))
    axis.set_axis_off()

    def draw(name: str, x: float, depth: int) -> None:
        node = nodes.loc[name]
        is_leaf = pd.notna(node["leaf"])
        text = (
            f"{node['leaf']:+.2f} nT"
            if is_leaf
            else f"{name_of(node['input'])}, {node['minutes_ago']} min ago\n< {node['split']:.4g}"
        )
        axis.text(
            x,
            -depth,
            text,
            ha="center",
            va="center",
            bbox={"boxstyle": "round", "facecolor": "#dddddd" if is_leaf else "white"},
        )
        for child, side in () if is_leaf else ((node["below"], -1), (node["above"], 1)):
            axis.plot([x, x + side / 2**depth], [-depth, -depth - 1], color="black", linewidth=0.8)
            draw(child, x + side / 2**depth, depth + 1)

    draw(nodes.index[0], 0, 0)
    page.heading("One tree")
    caption = (
        f"The first tree of {model}. Go left where the test holds; a grey leaf is what the tree "
        "adds to the forecast."
    )
    page.figure("tree", figure, caption, nodes.reset_index())
