"""Display names of models. Files and CSV columns keep the models' keys."""

import re
from collections.abc import Iterable, Mapping, Sequence

import pandas as pd
from matplotlib.figure import Figure

from ringcast.report.style import legend_above

WORD = re.compile(r"\w+")


class Names:
    """The display names in the config's `names`. A model without one goes by its key."""

    def __init__(self, by_model: Mapping[str, Sequence[str]] | None = None):
        self.by_model = dict(by_model or {})

    def of(self, model: str) -> str:
        return self.by_model[model][0] if model in self.by_model else model

    def description(self, model: str) -> str:
        return self.by_model[model][1] if model in self.by_model else ""

    def with_key(self, model: str) -> str:
        """Format as "Single GRU (`gru`)" for the manual, whose text uses the keys."""
        name = self.of(model)
        return name if name.lower() == model else f"{name} (`{model}`)"

    def in_label(self, label: str) -> str:
        """Replace each key in a short label. Not for prose, where "bagging" is also a word."""
        return WORD.sub(lambda word: self.of(word[0]), label)

    def in_figure(self, figure: Figure) -> None:
        """Replace the keys in the figure's legend and panel titles."""
        for axis in figure.axes:
            axis.title.set_text(self.in_label(axis.title.get_text()))
            for line in axis.lines:
                line.set_label(self.in_label(str(line.get_label())))
        if figure.legends:
            legend_above(figure)

    def glossary(self, models: Iterable[str]) -> pd.DataFrame:
        """Tabulate the name, description and key of each model that has a display name."""
        named = [model for model in models if model in self.by_model]
        rows = [(self.of(model), self.description(model), model) for model in named]
        return pd.DataFrame(rows, columns=["Model", "What it is", "Key"])
