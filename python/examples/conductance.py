"""The conductance of a square duct of 10 × 10 × 10 cm for three gases, in molecular flow."""

import rarefy

CASE = {
    "units": "si",
    "reference": {"pressure": "1e-6 mbar", "temperature": "20 °C", "length": "10 cm"},
    "mesh": {"generator": "box", "cells": [4, 4, 4]},
    "boundary": {"xmin": {"type": "inflow"}, "xmax": {"type": "vacuum"}, "*": {"type": "wall"}},
    "time": {"target": "xmax.mass_flow", "target_error": 0.002},
}


def main() -> None:
    for gas in ["He", "N2", "Ar"]:
        (duct,) = rarefy.run(CASE, set={"gas.name": gas}).summary["conductances"]
        litres, error = 1e3 * duct["conductance"], 1e3 * duct["conductance_err"]
        print(f"{gas:2} {litres:7.1f} ± {error:.1f} l/s, transmission probability {duct['transmission']:.4f}")


if __name__ == "__main__":
    main()
