//! Running a case: in this process, or by the `rarefy` command, alone or under `mpirun`.

use rand::{RngExt, SeedableRng};
use rarefy::{Runner, Stop};
use rarefy_case::Case;
use rarefy_model::{Solution, random::Stream};
use std::{
    fs,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    time::{Duration, SystemTime},
};
use tempfile::TempDir;

pub const RAREFY: &str = env!("CARGO_BIN_EXE_rarefy");
/// A short run on few cut cells.
pub const CUT_CELLS: &str = "reference.knudsen=0.1 mesh.wall_spacing=0.2 mesh.outer_radius=1 particles.per_cell=8 time.transient_steps=100 \
    time.sampling_steps=200";
/// A short run of `sphere-kn0.01` whose weights the solver chooses. It takes its last ones after step 900.
pub const CHOSEN_WEIGHTS: &str = "mesh.cells=[24,16,1] mesh.wall_spacing=0.004 particles={weighting='auto',per_cell=25} \
    time={transient_steps=1100,sampling_steps=100}";
/// The same with an automatic transient, on enough cells to start from a coarser mesh.
pub const COARSE_START: &str = "mesh.cells=[48,30,1] mesh.wall_spacing=0.002 particles={weighting='auto',per_cell=14} \
    time={max_transient_steps=300,sampling_steps=100}";
/// More steps than a test will wait for.
pub const ENDLESS: &str = "time.sampling_steps=100000000";

/// A file of `cases` with overrides, and a folder for its results.
pub struct Run {
    case: PathBuf,
    overrides: String,
    folder: TempDir,
}

pub struct Outcome {
    pub status: Option<i32>,
    pub messages: String,
}

impl Outcome {
    #[track_caller]
    pub fn expect(self, status: i32, words: &[&str]) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.messages);
        assert_eq!(self.messages.matches("error:").count(), usize::from(status != 0), "{}", self.messages);
        words.iter().for_each(|word| assert!(self.messages.contains(word), "no {word:?} in {}", self.messages));
        self
    }

    /// The number that follows some words.
    pub fn number_after(&self, words: &str) -> u64 {
        let (_, rest) = self.messages.split_once(words).expect(&self.messages);
        rest.split(|c: char| !c.is_ascii_digit()).next().unwrap().parse().unwrap()
    }
}

impl Run {
    pub fn new(case: &str, overrides: &str) -> Self {
        Self { case: case_path(case), overrides: overrides.to_owned(), folder: tempfile::tempdir().unwrap() }
    }

    /// A case of this text, which is saved beside the results.
    pub fn of_text(text: &str, overrides: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let case = folder.path().join("case.toml");
        fs::write(&case, text).unwrap();
        Self { case, overrides: overrides.to_owned(), folder }
    }

    /// The same around an open box with a wing of no thickness, at Mach 3.
    pub fn of_surface(overrides: &str) -> Self {
        let run = Self::of_text(
            "reference.knudsen = inf\nmesh.surface = 'craft.obj'\nfreestream.mach = 3\nboundary.body.type = 'wall'",
            overrides,
        );
        let corners = "v 0 0 0\nv 1 0 0\nv 1 .5 0\nv 0 .5 0\nv 0 0 .5\nv 1 0 .5\nv 1 .5 .5\nv 0 .5 .5\nv .6 .2 .4\nv .9 .3 .4\nv .9 .3 1\n";
        let faces = "f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 9 10 11\n";
        fs::write(run.folder.path().join("craft.obj"), corners.to_owned() + faces).unwrap();
        run
    }

    /// The rows of a CSV file of the results, with its header first.
    pub fn table(&self, name: &str) -> Vec<Vec<String>> {
        String::from_utf8(self.read(name))
            .unwrap()
            .lines()
            .map(|line| line.split(',').map(String::from).collect())
            .collect()
    }

    /// The same case with a folder of its own.
    pub fn twin(&self) -> Self {
        Self { case: self.case.clone(), overrides: self.overrides.clone(), folder: tempfile::tempdir().unwrap() }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join("out").join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn summary(&self) -> serde_json::Value {
        serde_json::from_slice(&self.read("summary.json")).unwrap()
    }

    /// `launcher` ends with the executable. `more` holds flags and overrides.
    pub fn command(&self, launcher: &[String], more: &str) -> Command {
        let mut command = Command::new(&launcher[0]);
        let is_sweep = self.overrides.contains("--vary") || more.contains("--vary");
        command
            .args(&launcher[1..])
            .arg(if is_sweep { "sweep" } else { "run" })
            .arg(&self.case)
            .arg("--out")
            .arg(self.path(""));
        for word in self.overrides.split_whitespace().chain(more.split_whitespace()) {
            if word.starts_with("--") {
                command.arg(word)
            } else {
                command.args(["--set", word])
            };
        }
        if !more.contains("--threads") {
            command.arg("--threads=1");
        }
        // What a killed Open MPI leaves behind goes with the folder.
        command.env("TMPDIR", self.folder.path()).env("OMPI_MCA_btl_vader_backing_directory", self.folder.path());
        command.env("OMPI_ALLOW_RUN_AS_ROOT", "1").env("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn on(&self, launcher: &[String], more: &str) -> Outcome {
        wait(self.command(launcher, more).spawn().unwrap())
    }

    pub fn alone(&self, more: &str) -> Outcome {
        self.on(&alone(), more)
    }

    /// Starts an endless run, and returns once it has written a checkpoint.
    pub fn start(&self, launcher: &[String], more: &str) -> Child {
        let before = self.checkpoint_time();
        self.next_checkpoint(self.command(launcher, &format!("{ENDLESS} {more}")).spawn().unwrap(), before)
    }

    pub fn checkpoint_time(&self) -> Option<SystemTime> {
        fs::metadata(self.path("checkpoint.bin")).and_then(|file| file.modified()).ok()
    }

    /// Returns once the run has written another checkpoint than the one from `before`.
    pub fn next_checkpoint(&self, mut child: Child, before: Option<SystemTime>) -> Child {
        while self.checkpoint_time() == before {
            assert!(child.try_wait().unwrap().is_none(), "{}", wait(child).messages);
            std::thread::sleep(Duration::from_millis(2));
        }
        child
    }

    /// Kills it at twenty random moments, resuming each time under the next launcher, and then lets it end.
    /// Checkpoints are so frequent that many of those moments are in one. The result must be that of an unbroken run.
    pub fn assert_survives_kills(&self, launchers: &[Vec<String>], transient_steps: u64) {
        let (mut stream, mut launchers) = (Stream::seed_from_u64(1), launchers.iter().cycle());
        for _ in 0..20 {
            let child = self.start(launchers.next().unwrap(), "--resume checkpoint.interval=3");
            std::thread::sleep(Duration::from_micros(stream.random_range(0..40_000)));
            signal("-KILL", &[children(&child), vec![child.id()]].concat());
            assert_ne!(wait(child).status, Some(0));
        }
        let refusal = self.alone("--resume time.sampling_steps=1").expect(2, &["checkpoint.bin", "sampling_steps"]);
        let rest = format!("time.sampling_steps={}", refusal.number_after("already at step ") - transient_steps + 130);
        self.on(launchers.next().unwrap(), &format!("--resume {rest}")).expect(0, &["Resuming"]);
        let unbroken = self.twin();
        unbroken.alone(&rest).expect(0, &[]);
        self.assert_same_results(&unbroken);
        assert_eq!(names(&self.path("")), names(&unbroken.path("")));
    }

    #[track_caller]
    pub fn assert_same_results(&self, other: &Self) {
        let results: Vec<String> = names(&other.path(""))
            .into_iter()
            .filter(|name| name.ends_with(".csv") || name.ends_with(".vtu"))
            .collect();
        assert!(results.len() >= 3);
        results.iter().for_each(|name| assert!(self.read(name) == other.read(name), "{name} differs"));
        let [own, other] = [self, other].map(|run| {
            let mut summary = run.summary();
            summary.as_object_mut().unwrap().retain(|key, _| key != "seconds" && key != "parallel");
            for level in summary["adaptation"].as_array_mut().into_iter().flatten() {
                level["seconds"].take();
            }
            summary
        });
        assert_eq!(own, other);
    }
}

pub fn alone() -> Vec<String> {
    vec![RAREFY.to_owned()]
}

/// Writes fail past 20 kB, as on a disk that has filled up.
pub fn with_little_room() -> Vec<String> {
    after("ulimit -f 40")
}

/// The command in a shell that has run `prelude`.
pub fn after(prelude: &str) -> Vec<String> {
    ["sh", "-c", &format!("{prelude}; exec \"$0\" \"$@\""), RAREFY].map(String::from).to_vec()
}

/// The processes that a launcher has started.
pub fn children(launcher: &Child) -> Vec<u32> {
    let listed = Command::new("pgrep").args(["-P", &launcher.id().to_string()]).output().unwrap();
    String::from_utf8(listed.stdout).unwrap().lines().map(|id| id.parse().unwrap()).collect()
}

/// Sends a signal to processes. All but the first may have ended by the time that it is their turn.
pub fn signal(signal: &str, processes: &[u32]) {
    let status = Command::new("kill").arg(signal).args(processes.iter().map(u32::to_string)).status().unwrap();
    assert!(status.success() || processes.len() > 1);
}

pub fn wait(child: Child) -> Outcome {
    let output = child.wait_with_output().unwrap();
    assert!(output.stdout.is_empty(), "{}", String::from_utf8_lossy(&output.stdout));
    Outcome { status: output.status.code(), messages: String::from_utf8(output.stderr).unwrap() }
}

pub fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// A file of `cases`, with overrides between spaces.
pub fn load(case: &str, overrides: &str) -> Case {
    let overrides: Vec<String> = overrides.split_whitespace().map(String::from).collect();
    Case::load(&case_path(case), &overrides).unwrap()
}

pub fn case_path(case: &str) -> PathBuf {
    format!("{}/../cases/{case}.toml", env!("CARGO_MANIFEST_DIR")).into()
}

/// The solution at the end of a run, without its wall times.
pub fn finished(mut runner: Runner) -> Solution {
    assert_eq!(runner.run(|_| ()), Stop::Finished);
    let mut solution = runner.finish();
    solution.seconds = Default::default();
    solution
}

/// An SU2 file of the unit square with so many cells along each side. Its top is the boundary `lid`.
pub fn square(side: usize) -> String {
    let place = |index: usize| index as f64 / side as f64;
    let node = |x: usize, y: usize| x + (side + 1) * y;
    let mut text = format!("NDIME= 2\nNELEM= {}\n", side * side);
    for (x, y) in (0..side * side).map(|cell| (cell % side, cell / side)) {
        text += &format!("9 {} {} {} {}\n", node(x, y), node(x + 1, y), node(x + 1, y + 1), node(x, y + 1));
    }
    text += &format!("NPOIN= {}\n", (side + 1).pow(2));
    text.extend(
        (0..(side + 1).pow(2)).map(|node| format!("{} {}\n", place(node % (side + 1)), place(node / (side + 1)))),
    );
    text += &format!("NMARK= 1\nMARKER_TAG= lid\nMARKER_ELEMS= {side}\n");
    text.extend((0..side).map(|x| format!("3 {} {}\n", node(x, side), node(x + 1, side))));
    text
}
