"""The locks, and the parts of the installer that a faked machine cannot reach."""

import pytest

from checkout import ROOT
from machine import Machine, obstacles, obstacles_to_training


def lines(name):
    text = (ROOT / "envs" / name).read_text()
    return [line for line in text.splitlines() if not line.startswith("#")]


def name_of(pin):
    return pin.partition("==")[0]


def test_the_small_lock_has_the_pins_of_the_full_one():
    small = lines("requirements-small.txt")
    names = set(map(name_of, small))
    assert small == [pin for pin in lines("requirements.txt") if name_of(pin) in names]
    assert set(lines("small.in")) <= names
    assert not {"torch", "snakemake", "scipy"} & names


@pytest.mark.parametrize(
    ("machine", "remedy"),
    [
        (Machine(python=(3, 15)), "Python 3.15"),
        (Machine(python=(3, 14), has_compiler=False), "C compiler"),
    ],
)
def test_a_python_that_can_forecast_but_not_train(machine, remedy):
    (obstacle,) = obstacles_to_training(machine)
    assert remedy in obstacle
    assert obstacles(machine) == []


@pytest.mark.parametrize(
    ("machine", "remedy"),
    [(Machine(has_old_libc=True), "glibc 2.28"), (Machine(macos=11), "macOS 12")],
)
def test_a_system_that_is_too_old_for_both(machine, remedy):
    (obstacle,) = obstacles(machine)
    assert remedy in obstacle


@pytest.mark.parametrize(
    "machine",
    [
        Machine(python=(3, 13), has_compiler=False),
        Machine(python=(3, 14)),
        Machine(macos=14, is_intel=False, has_netcdf_library=True),
    ],
)
def test_a_machine_that_has_what_it_needs(machine):
    assert obstacles(machine) + obstacles_to_training(machine) == []
