"""A colour for each model: the same on every page, and unlike any other in its studies."""

from collections.abc import Iterable, Sequence

# From the colour-blind-safe sets of Okabe and Ito, and of Tol.
BLUE = "#0072B2"
SKY = "#56B4E9"
GREEN = "#009E73"
PINK = "#CC79A7"
ORANGE = "#E69F00"
RED = "#D55E00"
GREY = "#555555"
INDIGO = "#332288"
OLIVE = "#999933"
PALETTE = [BLUE, SKY, GREEN, PINK, ORANGE, RED, INDIGO, OLIVE, GREY]  # for what is not a model
MODELS_BY_COLOUR = {
    GREY: ["persistence", "climatology", "last_dst"],
    ORANGE: ["burton", "ak1", "dst_now"],
    BLUE: ["gbm_i1", "gbm", "gru_50", "ann", "cnn_ls", "archive_way", "kp_trees"],
    SKY: ["gbm_i2", "gru_10", "gru", "svr", "cnn_single"],
    GREEN: ["gbm_i3", "lstm_40", "boosted", "lstm", "cnn_constant"],
    PINK: ["gbm_i4", "lstm_10", "bagging", "cnn_svr"],
    INDIGO: ["elman", "cme_catalogue", "boosted_full"],
    RED: [
        "ringcast",
        "ringcast_realtime",
        "ringcast_kp",
        "ringcast_outlook",
        "ringcast_three_days",
    ],
}
DEFAULT_COLOURS = {model: colour for colour, models in MODELS_BY_COLOUR.items() for model in models}
# Each is as far as can be from all before it, also with protanopia, deuteranopia or tritanopia.
EXTRA = [
    *("#662200", "#99BB66", "#9977FF", "#662266", "#AA5533", "#DDAAAA", "#6644CC"),
    *("#885588", "#880033", "#BB2200", "#BB22AA", "#999933", "#9999FF", "#669955"),
    *("#77CC88", "#FF99CC", "#667777", "#224433", "#224488", "#CCBB55"),
]
CHOICES = [BLUE, GREEN, PINK, SKY, INDIGO, ORANGE, *EXTRA, GREY, RED]


def assign_colours(
    studies: Iterable[Sequence[str]], given: dict[str, str] | None = None
) -> dict[str, str]:
    """Colour each study's models. A model keeps its default unless another in a study has it."""
    neighbours: dict[str, set[str]] = {}
    for models in studies:
        for model in models:
            neighbours.setdefault(model, set()).update(models)
    colours = dict(given or {})
    # Models with a default colour choose first, so that a new model changes no other's colour.
    for model in sorted(neighbours, key=lambda model: model not in DEFAULT_COLOURS):
        taken = [colours[other] for other in neighbours[model] if other in colours]
        choices = [DEFAULT_COLOURS[model], *CHOICES] if model in DEFAULT_COLOURS else CHOICES
        colours.setdefault(model, min(choices, key=taken.count))
    return colours
