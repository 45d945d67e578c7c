import json

import numpy as np
import pytest

import rarefy


def test_the_arrays_agree_with_the_summary(sphere):
    result = rarefy.run(*sphere)
    fields, surface, body = result.fields, result.surface, result.summary["boundaries"]["body"]
    assert fields["velocity"].shape == (120, 3) and fields["stress"].shape == (120, 9)
    assert np.allclose(fields["pressure"], fields["density"] * fields["t_tra"])
    assert np.average(surface["heat_flux"], weights=surface["area"]) == pytest.approx(body["heat"] / body["area"])
    assert set(surface["boundary"]) == {"body"} and result.history["step"][-1] == 500
    assert result.probes["stagnation"]["t_tra"].max() > 3
    with pytest.raises(KeyError, match="density"):
        fields["rho"]


def test_pandas_and_pyvista_get_the_same_values(sphere):
    result = rarefy.run(*sphere)
    frame, grid = result.to_pandas(), result.to_pyvista()
    assert np.array_equal(frame["velocity_y_err"], result.fields["velocity_err"][:, 1])
    assert np.array_equal(frame["stress_xy"], result.fields["stress"][:, 1])
    for name, array in result.fields.items():
        assert np.array_equal(grid.cell_data[name], array), name
    assert np.array_equal(result.surface.to_pyvista().cell_data["pressure"], result.surface.to_pandas()["pressure"])


def test_a_run_in_time_has_a_frame_for_each_row(box):
    result = rarefy.run(
        box | {"time": {"mode": "unsteady", "end": 1, "output_interval": 0.25}}, {"particles.per_cell": 50}
    )
    assert list(result.series["time"]) == pytest.approx([0, 0.25, 0.5, 0.75, 1])
    assert len(result.frames[1:]) == 4
    # Frames are kept in single precision.
    assert np.allclose(result.frames[-1]["density"], result.fields["density"], rtol=1e-6)


def test_a_result_does_not_take_a_later_runs_files(box, tmp_path):
    first = rarefy.run(box, out=tmp_path)
    second = rarefy.run(box, {"seed": 2}, tmp_path, overwrite=True)
    assert not np.array_equal(first.fields["density"], second.fields["density"])
    with pytest.raises(rarefy.InputError, match="replaced"):
        first.to_pyvista()


def test_a_folder_that_is_no_result_is_refused_by_name(box, tmp_path):
    with pytest.raises(rarefy.InputError, match="no summary.json"):
        rarefy.load(tmp_path)
    summary = rarefy.run(box, out=tmp_path).summary
    for name, text, message in [
        ("history.csv", "step,time\n1", "history.csv: it is not as Rarefy wrote it"),
        ("fields.vtu", "<VTKFile>", "fields.vtu: it is not as Rarefy wrote it"),
        ("summary.json", json.dumps(summary | {"version": 2}), "update Rarefy"),
    ]:
        (tmp_path / name).write_text(text)
        with pytest.raises(rarefy.InputError, match=message):
            rarefy.load(tmp_path)
