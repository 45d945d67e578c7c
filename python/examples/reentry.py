"""The ballistic entry of a small sphere from 120 to 90 km, with the air of NRLMSIS: pip install pymsis

At each station Rarefy gives the drag, which slows the sphere on its way to the next.
"""

import math

import numpy as np
import pymsis

import rarefy

DIAMETER = 0.2  # m
MASS = 4.0  # kg
ENTRY_SPEED = 7600.0  # m/s
SLOPE = math.radians(3.0)  # The path's angle below the horizon, taken as constant.
GRAVITY = 9.5  # m/s²
STATIONS = [120.0, 110.0, 100.0, 90.0]  # km
SPECIES = {"N2": pymsis.Variable.N2, "O2": pymsis.Variable.O2, "O": pymsis.Variable.O}


def atmosphere(height: float) -> tuple[dict[str, float], float, float]:
    """The number densities, the density and the temperature. With given solar indices pymsis downloads nothing."""
    air = pymsis.calculate(np.datetime64("2024-03-20T12:00"), 0, 0, height, 150, 150, [[4] * 7]).ravel().tolist()
    numbers = {name: air[place] for name, place in SPECIES.items()}
    return numbers, air[pymsis.Variable.MASS_DENSITY], air[pymsis.Variable.TEMPERATURE]


def solve(height: float, speed: float) -> rarefy.Result:
    numbers, _, temperature = atmosphere(height)
    total = sum(numbers.values())
    free_path = 1.5e18 / total
    # The disturbed gas reaches some free paths ahead, and the gas on the wall is over fifty times as dense as the air.
    reach, spacing = DIAMETER * min(1.5 + 12 * free_path / DIAMETER, 8), min(free_path / 20, DIAMETER / 20)
    return rarefy.run(
        {
            "units": "si",
            "gas": {"name": "air5"},
            "reference": {"number_density": total, "temperature": temperature, "length": DIAMETER},
            "mesh": {
                "generator": "sphere",
                "axisymmetric": True,
                "cells": [36, 24, 1],
                "wall_spacing": spacing,
                "outer_radius": reach,
            },
            "freestream": {"speed": speed, "mole_fractions": {name: n / total for name, n in numbers.items()}},
            "boundary": {"body": {"type": "wall", "temperature": "600 K"}, "farfield": {"type": "freestream"}},
            "time": {"target_error": 0.01},
        }
    )


def descend(speed: float, drag_coefficient: float, top: float, bottom: float) -> float:
    """dv/ds = g sin γ/v − ρ v C_D A/2m along the path s."""
    heights, fall = np.linspace(top, bottom, 100, endpoint=False, retstep=True)
    for height in heights:
        braking = atmosphere(height + fall / 2)[1] * speed * drag_coefficient * math.pi * DIAMETER**2 / (8 * MASS)
        speed += (GRAVITY * math.sin(SLOPE) / speed - braking) * -1e3 * float(fall) / math.sin(SLOPE)
    return speed


def main() -> None:
    speed = ENTRY_SPEED
    print("height    speed  Knudsen  drag coefficient  peak heat flux")
    for height, below in zip(STATIONS, [*STATIONS[1:], STATIONS[-1]], strict=True):
        summary = solve(height, speed).summary
        drag, error = summary["drag_coefficient"], summary["drag_coefficient_err"]
        peak = summary["boundaries"]["body"]["peak_heat_flux"] / 1e3
        print(
            f"{height:3.0f} km {speed:4.0f} m/s {summary['knudsen']:8.3f} {drag:9.3f} ± {error:.3f} {peak:9.1f} kW/m²"
        )
        speed = descend(speed, drag, height, below)


if __name__ == "__main__":
    main()
