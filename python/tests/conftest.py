import os
import subprocess
import sys
from pathlib import Path

import pytest

CASES = Path(__file__).parents[2] / "cases"


@pytest.fixture
def sphere():
    """A case file, and the overrides that make it a run of a second."""
    overrides = {
        "mesh.cells": [12, 10, 1],
        "mesh.wall_spacing": 0.02,
        "particles.per_cell": 40,
        "time.transient_steps": 200,
        "time.sampling_steps": 300,
    }
    return CASES / "sphere-kn0.1.toml", overrides


@pytest.fixture
def box():
    return {
        "reference": {"knudsen": 0.5},
        "mesh": {"generator": "box", "cells": [4, 4, 4]},
        "boundary": {"ymax": {"type": "wall", "velocity": [1, 0, 0]}, "*": {"type": "wall"}},
        "time": {"transient_steps": 100, "sampling_steps": 300},
    }


@pytest.fixture
def command():
    """Runs the Rust build that RAREFY names, or else the package's own command."""

    def run(verb, case, overrides, *more):
        program = [os.environ["RAREFY"]] if "RAREFY" in os.environ else [sys.executable, "-m", "rarefy"]
        words = [word for key, value in overrides.items() for word in ("--set", f"{key}={value}")]
        return subprocess.run([*program, verb, case, *words, *more], capture_output=True, text=True)

    return run
