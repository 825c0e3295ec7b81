#!/usr/bin/env bash
# Installs ringcast outside the checkout, from a wheel and from a git URL, into FOLDER/{wheel,git}.
# Their dependencies are those of the project's .venv, which spares two more downloads of torch.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
python=$root/.venv/bin/python
libraries='import sysconfig; print(sysconfig.get_path("purelib"))'
cd "$1"

"$python" -m pip wheel --quiet --no-deps --wheel-dir dist "$root"
"$python" -c 'from ringcast.simulate.weather import simulate
simulate(2001, 1, 0)[0][:3000].to_csv("wind.csv")'
for way in wheel git; do
    [ $way = wheel ] && source=$(echo dist/*.whl) || source="git+file://$root"
    "$python" -m venv --without-pip $way
    "$python" -m pip --python $way/bin/python install --quiet --no-deps "$source"
    "$python" -c "$libraries" >"$($way/bin/python -c "$libraries")/dependencies.pth"
    $way/bin/python -c 'import ringcast, sys; assert ringcast.__file__.startswith(sys.prefix)'
    $way/bin/ringcast forecast wind.csv --index symh | grep "SYM-H forecast from"
    $way/bin/ringcast run --dry-run --quiet rules --config mirror="$PWD/dist" -- dst_bagging 2>&1 | grep train_model
done
