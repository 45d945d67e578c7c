"""The drag polar of a 3U CubeSat with a drag sail, in the atomic oxygen at 400 km."""

import itertools
import tempfile
from pathlib import Path

import rarefy

BUS = [(0.0, 0.34), (-0.05, 0.05), (-0.05, 0.05)]
SAIL = [(0.34, -0.15, -0.15), (0.34, 0.15, -0.15), (0.34, 0.15, 0.15), (0.34, -0.15, 0.15)]
FACES = ["1 2 4 3", "5 7 8 6", "1 5 6 2", "3 4 8 7", "1 3 7 5", "2 6 8 4", "9 10 11 12"]


def write_craft(path: Path) -> None:
    """An STL file from your CAD program would take its place."""
    corners = [f"v {x} {y} {z}\n" for x, y, z in [*itertools.product(*BUS), *SAIL]]
    path.write_text("".join(corners + [f"f {face}\n" for face in FACES]))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        craft = Path(folder) / "craft.obj"
        write_craft(craft)
        case = {
            "units": "si",
            "gas": {"name": "O"},
            "reference": {
                "number_density": "1e8 cm^-3",
                "temperature": "1000 K",
                "length": "34 cm",
                "area": "900 cm2",
                "moment_centre": ["17 cm", 0, 0],
            },
            "mesh": {"surface": craft},
            "freestream": {"speed": "7.67 km/s"},
            "boundary": {
                "body": {"type": "wall", "temperature": "300 K", "model": "sentman", "energy_accommodation": 0.9}
            },
            "method": {"collisions": False},
        }
        polar = rarefy.sweep(case, {"freestream.angle_of_attack": range(0, 91, 15)})
    print("angle   drag    lift  moment")
    columns = ["freestream.angle_of_attack", "drag_coefficient", "lift_coefficient", "moment_coefficient_z"]
    for angle, drag, lift, moment in zip(*(polar[name] for name in columns), strict=True):
        print(f"{angle:4.0f}° {drag:6.3f} {lift:7.3f} {moment:7.3f}")


if __name__ == "__main__":
    main()
