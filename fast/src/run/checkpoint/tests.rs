//! Tests of the stored checkpoints from format 2 on, which has two ensembles.

use super::{
    format2::{Cell, Header},
    frames::{Frames, write_frame, write_start},
    reader::{CheckpointReader, resume},
};
use crate::{
    parallel::{Ranks, encode},
    particles::layout::SimpleGas,
    run::{simulation::Simulation, subdomain::PackedCell},
};
use rarefy_case::Case;
use rarefy_model::{Balance, Model};

const STORED: &[u8] = include_bytes!("../../../tests/stored/checkpoint-format-2.bin");

fn model() -> Model {
    let longer = ["time.sampling_steps=100".to_owned()];
    Case::from_text(include_str!("../../../tests/stored/slow-case.toml"), ".".as_ref(), &longer).unwrap().model
}

fn resumed(model: &Model, bytes: &[u8]) -> Option<Simulation<SimpleGas>> {
    let reader = CheckpointReader::open(model, bytes, bytes.len() as u64).ok()?;
    resume(&Ranks::default(), Some(reader), Balance::default()).ok()
}

#[test]
fn it_is_written_again_byte_for_byte() {
    let (model, mut frames, mut written) = (model(), Frames::open(STORED, STORED.len() as u64).unwrap(), Vec::new());
    write_start(&mut written, 2).unwrap();
    let header = frames.next::<Header>().unwrap().checked(&model).unwrap();
    write_frame(&mut written, &encode(&Header::new(header, &model))).unwrap();
    while !frames.is_at_end() {
        let cells = frames.next::<Vec<Cell>>().unwrap().into_iter().map(PackedCell::from);
        write_frame(&mut written, &encode(&cells.map(Cell::from).collect::<Vec<_>>())).unwrap();
    }
    assert!(written == STORED);
}

/// Each cell's x velocity and the particles' share, as the run that wrote the file reported them.
#[test]
fn it_decodes_to_the_stored_values() {
    let solution = resumed(&model(), STORED).unwrap().finish();
    let line =
        |cell: usize| format!("{:.5e} {:.5e}", solution.cells[cell].state.velocity.x, solution.particle_share(cell));
    let mut lines: Vec<String> = (0..solution.cells.len()).map(line).collect();
    lines.sort();
    assert_eq!(lines, Vec::from_iter(include_str!("../../../tests/stored/checkpoint-format-2.txt").lines()));
    assert_eq!(solution.amplification, Some(500.0));
}

#[test]
fn it_runs_on() {
    let mut simulation = resumed(&model(), STORED).unwrap();
    (190..230).for_each(|_| _ = simulation.advance(false));
    let solution = simulation.finish();
    assert_eq!((solution.sampling.steps, solution.lost_particles, solution.history.len()), (230, 0, 24));
    assert!(solution.cells.iter().all(|cell| cell.state.is_physical() && cell.state.velocity.norm() < 3e-3));
}

#[test]
fn every_cut_is_refused() {
    let model = model();
    assert!((0..STORED.len()).all(|length| resumed(&model, &STORED[..length]).is_none()));
}

/// Format 3, from a run with DIG that jumps along the modes of two chambers.
mod format_3 {
    use super::*;
    use crate::run::{
        checkpoint::{format3::Header, save},
        tests::{chambers, run_to_end},
    };
    use rarefy_statistics::Noise;

    const STORED: &[u8] = include_bytes!("../../../tests/stored/checkpoint-format-3.bin");

    #[test]
    fn it_is_written_again_byte_for_byte() {
        let (model, mut written) = (chambers("").model, Vec::new());
        let mut frames = Frames::open(STORED, STORED.len() as u64).unwrap();
        write_start(&mut written, 3).unwrap();
        let header = frames.next::<Header>().unwrap().checked(&model).unwrap();
        assert!(header.monitor.record.jumps && header.monitor.chambers[0].len() == 2);
        write_frame(&mut written, &encode(&Header::new(header, &model))).unwrap();
        assert!(STORED.starts_with(&written));
    }

    /// The means of the series are what the run which wrote the file reported: the mean pressure, the wall's moment,
    /// and its faces' heat fluxes in ascending order.
    #[test]
    fn it_decodes_to_the_stored_values() {
        let model = chambers("").model;
        let record = run_to_end(resumed(&model, STORED).unwrap()).0.sampling.record;
        let wall = model.walls().next().unwrap();
        let pressure = Noise::new(&record, &record.pressure).mean(|means| means[0]);
        let moment = Noise::new(&record, &record.transfers).mean(|all| all[wall].moment.z);
        let faces = Noise::new(&record, &record.walls.departures);
        let heat = |face: usize| (record.walls.origins[face] + faces.mean(|all| all[face].flux())).energy_tra;
        let mut heats: Vec<f64> = (0..record.walls.origins.len()).map(heat).collect();
        heats.sort_by(f64::total_cmp);
        let stored = include_str!("../../../tests/stored/checkpoint-format-3.txt").lines();
        assert_eq!(stored.clone().count(), 2 + heats.len());
        let found = [pressure, moment].into_iter().chain(heats);
        found.zip(stored).for_each(|(found, stored)| {
            approx::assert_relative_eq!(found, stored.parse::<f64>().unwrap(), epsilon = 1e-5, max_relative = 1e-3);
        });
    }

    #[test]
    fn a_run_that_jumps_resumes_with_the_same_bits() {
        let (model, folder) = (chambers("time.target='wall.moment_z'").model, tempfile::tempdir().unwrap());
        let start = || Simulation::<SimpleGas>::start(&Ranks::default(), Some(&model), Balance::default());
        let unbroken = run_to_end(start()).0;
        for steps in [50, 200, 435] {
            let (mut simulation, path) = (start(), folder.path().join("checkpoint.bin"));
            (0..steps).for_each(|_| _ = simulation.advance(false));
            save(&mut simulation, Some(&path)).unwrap();
            assert!(run_to_end(resumed(&model, &std::fs::read(path).unwrap()).unwrap()).0 == unbroken, "{steps}");
        }
    }
}

/// Format 4, from an unsteady run with boundaries that follow the flow.
mod format_4 {
    use super::*;
    use crate::run::{
        checkpoint::{format4::Header, save},
        tests::{filling, run_to_end, with_ports},
    };

    const STORED: &[u8] = include_bytes!("../../../tests/stored/checkpoint-format-4.bin");

    #[test]
    fn it_is_written_again_byte_for_byte() {
        let (model, mut written) = (filling("").model, Vec::new());
        let mut frames = Frames::open(STORED, STORED.len() as u64).unwrap();
        write_start(&mut written, 4).unwrap();
        let header = frames.next::<Header>().unwrap().checked(&model).unwrap();
        assert_eq!((header.replicas.len(), header.face_states.len(), header.face_states[2].0.len()), (2, 3, 5));
        write_frame(&mut written, &encode(&Header::new(header, &model))).unwrap();
        assert!(STORED.starts_with(&written));
    }

    /// Each row is what the run which wrote the file reported: the time, the mass, and the flow into the pump.
    #[test]
    fn it_decodes_to_the_stored_values() {
        let model = filling("").model;
        let frames = run_to_end(resumed(&model, STORED).unwrap()).0.frames;
        let pump = model.mesh.boundaries.iter().position(|boundary| boundary.name == "xmax").unwrap();
        let stored = include_str!("../../../tests/stored/checkpoint-format-4.txt").lines();
        assert_eq!(stored.clone().count(), frames.len());
        for (frame, row) in frames.iter().zip(stored) {
            let [mass, flow] =
                frame.replicas.iter().fold([0.0; 2], |[a, b], each| [a + each.mass, b + each.totals[pump].mass]);
            for (found, stored) in [frame.time, mass / 3.0, flow / 3.0].into_iter().zip(row.split(',')) {
                approx::assert_relative_eq!(found, stored.parse::<f64>().unwrap(), max_relative = 1e-6);
            }
        }
    }

    #[test]
    fn it_runs_on() {
        let frames = run_to_end(resumed(&filling("time.end=2.5").model, STORED).unwrap()).0.frames;
        assert!(frames.len() == 6 && frames[5].replicas[0].mass > frames[2].replicas[0].mass);
    }

    #[test]
    fn other_settings_are_refused_by_name() {
        let refusal = |model: &Model, bytes: &[u8]| {
            CheckpointReader::open(model, bytes, bytes.len() as u64).err().unwrap().to_string()
        };
        for (setting, name) in [
            ("time.replicas=4", "`time.replicas`"),
            ("forces.acceleration=[0,0,0]", "`forces.acceleration`"),
            ("boundary.xmin.pressure='2+x'", "boundary condition"),
        ] {
            assert!(refusal(&filling(setting).model, STORED).contains(name), "{setting}");
        }
        let mut forced = model();
        forced.acceleration.x = 0.1;
        assert!(refusal(&forced, super::STORED).contains("`forces.acceleration`"));
    }

    #[test]
    fn runs_resume_with_the_same_bits() {
        let folder = tempfile::tempdir().unwrap();
        for (model, stops) in [
            (filling("boundary.xmin.pressure='1+2*t'").model, [7, 25, 45]),
            (with_ports("mesh.cells=[6,5,4]").model, [7, 100, 175]),
        ] {
            let start = || Simulation::<SimpleGas>::start(&Ranks::default(), Some(&model), Balance::default());
            let unbroken = run_to_end(start()).0;
            for steps in stops {
                let (mut simulation, path) = (start(), folder.path().join("checkpoint.bin"));
                (0..steps).for_each(|_| _ = simulation.advance(false));
                save(&mut simulation, Some(&path)).unwrap();
                assert!(run_to_end(resumed(&model, &std::fs::read(path).unwrap()).unwrap()).0 == unbroken, "{steps}");
            }
        }
    }
}

/// Format 5, from air that reacts, with DIG.
mod format_5 {
    use super::*;
    use crate::{
        particles::layout::RealGas,
        run::{
            checkpoint::{format5, save},
            tests::{IN_TIME, reacting, run_to_end},
        },
    };
    use rarefy_model::CycleOutcome;

    const STORED: &[u8] = include_bytes!("../../../tests/stored/checkpoint-format-5.bin");

    fn resumed(model: &Model, bytes: &[u8]) -> Simulation<RealGas> {
        let reader = CheckpointReader::open(model, bytes, bytes.len() as u64).unwrap();
        resume(&Ranks::default(), Some(reader), Balance::default()).unwrap()
    }

    #[test]
    fn it_is_written_again_byte_for_byte() {
        let (model, mut written) = (reacting("").model, Vec::new());
        let mut frames = Frames::open(STORED, STORED.len() as u64).unwrap();
        write_start(&mut written, 5).unwrap();
        let header = frames.next::<format5::Header>().unwrap().checked(&model).unwrap();
        write_frame(&mut written, &encode(&format5::Header::new(header, &model))).unwrap();
        while !frames.is_at_end() {
            let cells = frames.next::<Vec<format5::Cell>>().unwrap().into_iter().map(PackedCell::from);
            write_frame(&mut written, &encode(&cells.map(format5::Cell::from).collect::<Vec<_>>())).unwrap();
        }
        assert!(written == STORED);
    }

    /// Each row is a cell's T_v and mole fractions, as the run which wrote the file reported them, by rising T_v.
    #[test]
    fn it_decodes_to_the_stored_values() {
        let cells = resumed(&reacting("").model, STORED).finish().mixture.cells;
        let mut found: Vec<&[f64]> =
            cells.iter().map(|cell| &cell.properties[rarefy_model::mixture::T_VIB..]).collect();
        found.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let stored = include_str!("../../../tests/stored/checkpoint-format-5.txt");
        assert_eq!(stored.split_whitespace().count(), 6 * found.len());
        for (found, stored) in found.concat().into_iter().zip(stored.split_whitespace()) {
            approx::assert_relative_eq!(found, stored.parse::<f64>().unwrap(), max_relative = 1e-5);
        }
    }

    #[test]
    fn it_runs_on() {
        let solution = run_to_end(resumed(&reacting("time.sampling_steps=200").model, STORED)).0;
        assert_eq!((solution.sampling.steps, solution.lost_particles), (230, 0));
        assert!(solution.cycles.last().is_some_and(|cycle| cycle.outcome == CycleOutcome::Applied));
    }

    #[test]
    fn another_gas_is_refused() {
        for setting in
            ["gas.chemistry=false", "boundary.ymin.catalysis=0.4", "species.NO.rotational_collision_number=9"]
        {
            let refusal = CheckpointReader::open(&reacting(setting).model, STORED, STORED.len() as u64).err().unwrap();
            assert!(refusal.to_string().contains("species, reactions or compositions"), "{setting}: {refusal}");
        }
    }

    #[test]
    fn runs_resume_with_the_same_bits() {
        let folder = tempfile::tempdir().unwrap();
        let steady = "mesh.cells=[5,4,2] time.transient_steps=130 time.sampling_steps=90";
        for (model, stops) in [(reacting(steady).model, [7, 100, 175]), (reacting(IN_TIME).model, [3, 10, 17])] {
            let start = || Simulation::<RealGas>::start(&Ranks::default(), Some(&model), Balance::default());
            let unbroken = run_to_end(start()).0;
            for steps in stops {
                let (mut simulation, path) = (start(), folder.path().join("checkpoint.bin"));
                (0..steps).for_each(|_| _ = simulation.advance(false));
                save(&mut simulation, Some(&path)).unwrap();
                assert!(run_to_end(resumed(&model, &std::fs::read(path).unwrap())).0 == unbroken, "{steps}");
            }
        }
    }
}
