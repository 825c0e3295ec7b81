#!/usr/bin/env bash
# Installs the small environment in a copy of the checkout in FOLDER, on the newest Python there is,
# and runs the tests of the commands in it. Further arguments go to pytest.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
copy=$(cd "$1" && pwd)/small
most_megabytes=500

# Of those on the PATH and those of pyenv, which shows only some on the PATH.
newest_python() {
    local versions=${PYENV_ROOT:-$HOME/.pyenv}/versions
    for python in $(compgen -c python3 | grep -E '^python3(\.[0-9]+)?$') "$versions"/*/bin/python3; do
        "$python" -c 'import ensurepip, sys; print(sys.hexversion, sys.executable)' 2>/dev/null || true
    done | sort -n | tail -n 1 | cut -d ' ' -f 2-
}

mkdir "$copy"
cd "$root"
cp -R run envs examples workflow config profiles Snakefile pyproject.toml README.md LICENSE "$copy"
PYTHON=$(newest_python) "$copy/run" watch "$copy/storm" --demo --once
python=$copy/.venv-small/bin/python

# The test tools lie beside the environment, and are no part of its size.
"$python" -m pip install --quiet --no-compile --no-warn-conflicts --target "$copy/tools" \
    --constraint envs/requirements.txt hypothesis openpyxl playwright pytest pytest-xdist
PYTHONPATH=$copy/tools "$python" -m pytest -p no:cacheprovider "${@:2}" \
    tests/forecasting/test_missing_libraries.py tests/formats/test_{agency_formats,typed_tables}.py \
    tests/forecasting/test_forecast.py::test_{outputs_agree,the_live_feed,each_model_that_is_named_forecasts} \
    tests/forecasting/test_kp_forecast.py::test_the_live_forecast_starts_from_noaas_kp \
    tests/forecasting/test_days_ahead.py::test_the_command_prints_writes_and_draws \
    tests/watch/test_watch_command.py::test_it_serves_the_page_alone_and_keeps_a_second_watcher_out

# By now it holds the compiled form of every module that the commands use.
megabytes=$(($(du -sk "$copy/.venv-small" | cut -f 1) * 1024 / 1000000))
echo "The small environment takes $megabytes MB."
[ "$megabytes" -lt $most_megabytes ]
