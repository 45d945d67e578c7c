import gc
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import rarefy

ENDLESS = {"time.sampling_steps": 10**9}


def assert_same_files(first, second):
    names = sorted(path.name for path in first.iterdir() if path.suffix in (".csv", ".vtu"))
    assert len(names) >= 4
    for name in names:
        assert (first / name).read_bytes() == (second / name).read_bytes(), name


def test_a_run_has_the_commands_bits(sphere, command, tmp_path):
    assert command("run", *sphere, "--out", tmp_path).returncode == 0
    result = rarefy.run(*sphere, threads=2)
    assert_same_files(tmp_path, result.folder)
    assert result.summary["drag_coefficient"] == rarefy.load(tmp_path).summary["drag_coefficient"]


def test_a_dict_is_the_case_of_its_file(box, tmp_path):
    (tmp_path / "box.toml").write_text(
        "reference.knudsen = 0.5\nmesh = { generator = 'box', cells = [4, 4, 4] }\n"
        "boundary = { ymax = { type = 'wall', velocity = [1, 0, 0] }, '*'.type = 'wall' }\n"
        "time = { transient_steps = 100, sampling_steps = 300 }"
    )
    box["mesh"]["cells"], box["reference"]["knudsen"] = np.array([4, 4, 4]), np.float32(0.5)
    of_dict, of_file = rarefy.run(box), rarefy.run(tmp_path / "box.toml")
    assert_same_files(of_dict.folder, of_file.folder)


@pytest.mark.parametrize("fault", [{"gas.nam": "argon"}, {"time.cfl": -1}, {"reference.temperature": "3 mbar"}])
def test_bad_input_raises_the_commands_message(sphere, command, fault):
    refusal = command("run", sphere[0], fault)
    with pytest.raises(rarefy.InputError) as raised:
        rarefy.run(sphere[0], fault)
    assert (refusal.returncode, refusal.stderr) == (2, f"error: {raised.value}\n")


@pytest.mark.parametrize(
    ("change", "arguments", "message"),
    [
        ({"gas": {"nam": "argon"}}, {}, "^case: gas.nam: unknown key; did you mean `name`"),
        ({"seed": None}, {}, "^seed: None is no value"),
        ({}, {"threads": 0}, "^threads:"),
        ({}, {"every": 0}, "^every:"),
        ({}, {"resume": True}, "needs the `out`"),
    ],
)
def test_a_bad_dict_or_argument_is_refused_by_name(box, change, arguments, message):
    with pytest.raises(rarefy.InputError, match=message):
        rarefy.run(box | change, **arguments)


def test_a_folder_that_cannot_be_written_is_a_run_error(box, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(rarefy.RunError, match="cannot write"):
        rarefy.run(box, out=tmp_path / "file" / "inside")


def test_a_doubtful_result_warns_at_the_callers_line(box):
    with pytest.warns(rarefy.RunWarning, match="too few particles") as caught:
        result = rarefy.run(box, {"particles.per_cell": 2})
    assert {str(warning.message) for warning in caught} == set(result.warnings)
    assert caught[0].filename == __file__


def test_a_callback_sees_the_steps_and_changes_no_bit(box):
    seen = []

    def look(step):
        assert threading.current_thread() is threading.main_thread()
        seen.append((step, step.result()))

    box["time"] = {"transient_steps": 200, "sampling_steps": 200}
    observed, plain = rarefy.run(box, callback=look, every=150), rarefy.run(box)
    assert [(step.number, step.last, step.is_sampling) for step, _ in seen] == [
        (n, 400, n > 200) for n in (150, 300, 400)
    ]
    assert seen[0][1] is None and "unfinished" in seen[1][1].warnings[0]
    assert np.array_equal(seen[2][1].fields["density"], plain.fields["density"])
    assert_same_files(observed.folder, plain.folder)


def test_a_step_has_no_result_once_the_run_has_gone_on(box):
    steps = []
    rarefy.run(box, callback=steps.append)
    with pytest.raises(rarefy.RunError, match="in the callback"):
        steps[1].result()


@pytest.mark.parametrize("stop", [lambda: 1 / 0, lambda: os.kill(os.getpid(), signal.SIGINT)], ids=["raise", "ctrl-c"])
def test_a_stopped_run_goes_on_from_its_checkpoint(box, tmp_path, capsys, stop):
    with pytest.raises((ZeroDivisionError, KeyboardInterrupt)):
        rarefy.run(box, ENDLESS, tmp_path, callback=lambda step: step.number == 200 and stop())
    assert "goes on after step 201" in capsys.readouterr().err
    with pytest.raises(rarefy.InputError, match="unfinished"):
        rarefy.load(tmp_path)
    resumed, unbroken = rarefy.run(box, out=tmp_path, resume=True), rarefy.run(box)
    assert_same_files(resumed.folder, unbroken.folder)


def test_another_thread_can_interrupt_a_run_and_its_temporary_checkpoint_stays(box, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    has_begun = threading.Event()
    threading.Thread(target=lambda: has_begun.wait() and os.kill(os.getpid(), signal.SIGINT)).start()
    monkeypatch.setattr("rarefy._session.Session._show", lambda *_: has_begun.set())
    with pytest.raises(KeyboardInterrupt):
        rarefy.run(box, ENDLESS)
    gc.collect()
    assert len(list(tmp_path.glob("*/checkpoint.bin"))) == 1


def test_a_temporary_folder_lasts_as_long_as_a_part_of_its_result(box):
    result = rarefy.run(box)
    folder, fields = result.folder, result.fields
    del result
    assert (folder / "report.html").exists()
    del fields
    assert not folder.exists()


def test_only_a_bar_or_verbose_prints(box, capfd):
    for arguments, words in [({}, ""), ({"progress": True}, " steps"), ({"verbose": True}, "Results are in")]:
        rarefy.run(box, **arguments)
        printed = "".join(capfd.readouterr())
        assert words in printed and bool(printed) == bool(words)


def test_a_sweep_has_the_commands_bits(sphere, command, tmp_path):
    assert command("sweep", *sphere, "--vary", "gas.name=argon,nitrogen", "--out", tmp_path).returncode == 0
    sweep = rarefy.sweep(sphere[0], {"gas.name": ["argon", "nitrogen"]}, sphere[1])
    assert (sweep.folder / "sweep.csv").read_bytes() == (tmp_path / "sweep.csv").read_bytes()
    assert list(rarefy.load_sweep(tmp_path)["gas.name"]) == ["argon", "nitrogen"]
    assert sweep.result(1).summary["drag_coefficient"] == sweep["drag_coefficient"][1]


def test_a_sweep_of_a_dict_runs_anew_only_when_the_dict_has_changed(box, tmp_path):
    def steps(case):
        seen = []
        rarefy.sweep(case, {"reference.knudsen": np.array([0.5, 1.0])}, out=tmp_path, callback=seen.append, every=400)
        return len(seen)

    assert [steps(box), steps(box), steps(box | {"seed": 2})] == [2, 0, 2]


def test_the_package_has_the_command():
    new, bad = (
        subprocess.run([sys.executable, "-m", "rarefy", "new", name], capture_output=True, text=True)
        for name in ("sphere", "cube")
    )
    assert (new.returncode, bad.returncode) == (0, 2) and "[freestream]" in new.stdout


def test_the_conductance_example_has_clausings_factor_for_a_square_duct():
    example = Path(__file__).parents[1] / "examples" / "conductance.py"
    lines = subprocess.run([sys.executable, example], capture_output=True, text=True, check=True).stdout.splitlines()
    assert [float(line.split()[-1]) for line in lines] == pytest.approx([0.5363] * 3, rel=0.01)
