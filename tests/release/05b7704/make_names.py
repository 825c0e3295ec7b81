"""Record the names that users rely on: flags, arguments, targets and config keys.

It imports the released code: see ../README.md.
"""

import inspect
import json
from pathlib import Path

import yaml

import ringcast
from ringcast.cli.parser import parser
from ringcast.cli.workflow import PROJECT
from ringcast.config.load import read_config
from ringcast.model_runs.registry import analysis_modules, modules_in, settings_class

HERE = Path(__file__).parent
OTHER_TARGETS = ["all", "tune", "refresh", "ship_models", "write_results", "write_first_page"]
FUNCTIONS = ["compare", "explain", "forecast", "load_forecasts", "outlook", "plot", "read", "score"]

released = read_config(PROJECT, {})
config = released.model_dump(mode="json")
for name, entry in released.models.items():
    settings = settings_class(entry.method)(**entry.model_extra)
    config["models"][name] |= settings.model_dump(mode="json")
(HERE / "every_key.yaml").write_text(yaml.safe_dump(config, default_flow_style=None, width=200))

commands = parser()._subparsers._group_actions[0].choices
names = {
    "flags": {name: sorted(each._option_string_actions) for name, each in commands.items()},
    "arguments": {
        name: list(inspect.signature(getattr(ringcast, name)).parameters) for name in FUNCTIONS
    },
    "targets": [*config["studies"], *OTHER_TARGETS],
    "analyses": list(analysis_modules()),
    "sections": modules_in("report/sections"),
}
(HERE / "names.json").write_text(json.dumps(names, indent=1) + "\n")
