//! SPARTA on a flow past a body, with all that makes it cheap: a grid that follows the particles, nearest partners, a start
//! with few particles, and radial weights.

use super::sparta::{REMEDY, Sparta};
use crate::air::AVOGADRO;
use crate::bodies::{Answer, Body, Deck, Molecule, Patch, Space};
use crate::nitrogen::EXCHANGE_PROBABILITY;
use crate::process::{self, Scratch};
use anyhow::{Context, Result, ensure};
use rarefy_mesh::Vector;
use std::{f64::consts::PI, fs, process::Command, time::Instant};

const BATCHES: u32 = 10;
/// The first half of the transient has one in so many of the particles.
const THINNING: f64 = 4.0;
/// The stream's particles in a cell of the first grid. A cell is split at twice as many.
const PER_CELL: f64 = 16.0;
/// The surface has so many bands from nose to tail, and in 3D twice as many strips around.
const BANDS: usize = 90;
const BANDS_IN_3D: usize = 24;

impl Sparta {
    pub fn answer(&self, body: &Body, deck: &Deck, scratch: &Scratch) -> Result<Answer> {
        let (folder, elements) = (scratch.folder("sparta")?, elements(deck.space, 0.5 * body.diameter));
        let Molecule { mass, diameter, diameter_temperature, omega, rotational_freedom, .. } = body.gas;
        let weight = 1e3 * mass * AVOGADRO;
        let files = [
            ("gas.species", format!("X {weight:.3} {mass:e} {rotational_freedom} {EXCHANGE_PROBABILITY} 0 0 0 1 0\n")),
            ("gas.vss", format!("X {diameter:e} {omega} {diameter_temperature} 1\n")),
            ("body.surf", surface_file(&elements)),
            ("body.in", script(body, deck)),
        ];
        files.iter().try_for_each(|(name, text)| process::write(&folder.path().join(name), text))?;
        let started = Instant::now();
        process::run(Command::new(&self.program).args(["-in", "body.in", "-log", "none"]), folder.path())
            .context(REMEDY)?;
        let seconds = started.elapsed().as_secs_f64();
        let dump = fs::read_to_string(folder.path().join("loads.dump")).context(REMEDY)?;
        let batches = Vec::from_iter(batches(&dump, &elements, deck.space)?.iter().map(|patches| body.loads(patches)));
        let mean = |value: &dyn Fn(&[f64; 2]) -> f64| batches.iter().map(value).sum::<f64>() / f64::from(BATCHES);
        let loads = [0, 1].map(|k| mean(&|batch| batch[k]));
        let noise =
            [0, 1].map(|k| (mean(&|batch| (batch[k] / loads[k] - 1.0).powi(2)) / f64::from(BATCHES - 1)).sqrt());
        Ok(Answer { loads, noise, seconds })
    }
}

/// The corners of each line or triangle, in the order that turns its normal to the gas.
fn elements(space: Space, radius: f64) -> Vec<Vec<Vector>> {
    let point = |band: usize, strip: usize, bands: usize| {
        let [polar, around] = [band, strip % (2 * bands)].map(|part| PI * part as f64 / bands as f64);
        // The poles must be one point, exactly on the axis.
        let across =
            if band.is_multiple_of(bands) { Vector::zeros() } else { Vector::new(0.0, around.cos(), around.sin()) };
        radius * (polar.sin() * across - polar.cos() * Vector::x())
    };
    if space != Space::Full {
        return (0..BANDS).map(|band| vec![point(band, 0, BANDS), point(band + 1, 0, BANDS)]).collect();
    }
    let halves = [[[0, 0], [1, 1], [1, 0]], [[0, 0], [0, 1], [1, 1]]];
    let places = (0..BANDS_IN_3D).flat_map(|band| (0..2 * BANDS_IN_3D).map(move |strip| (band, strip)));
    places
        .flat_map(|(band, strip)| halves.map(|half| half.map(|[i, j]| point(band + i, strip + j, BANDS_IN_3D))))
        .filter(|[a, b, c]| a != b && b != c && c != a)
        .map(Vec::from)
        .collect()
}

fn surface_file(elements: &[Vec<Vector>]) -> String {
    // A line has two corners of two coordinates, and a triangle three of three.
    let size = elements[0].len();
    let line = |(corners, number): (&Vec<Vector>, usize)| {
        let coordinates = corners.iter().flat_map(|corner| corner.iter().take(size));
        format!("{number}{}\n", String::from_iter(coordinates.map(|x| format!(" {:.15}", x + 0.0))))
    };
    let (count, heading) = if size == 2 { ("lines", "Lines") } else { ("triangles", "Triangles") };
    format!(
        "# A round body\n\n{} {count}\n\n{heading}\n\n{}",
        elements.len(),
        String::from_iter(elements.iter().zip(1..).map(line))
    )
}

fn script(body: &Body, deck: &Deck) -> String {
    let Body { number_density, temperature, speed, wall_temperature, .. } = body;
    let [ahead, behind, side] = deck.reach.map(|reach| reach * body.diameter);
    let (length, cells) = (ahead + behind, deck.particles / PER_CELL);
    let molecules = number_density * deck.space.weighted_volume(length, side) / deck.particles;
    let (space, inlets) = if deck.space == Space::Full {
        let width = (4.0 * length * side * side / cells).cbrt();
        let [along, across] = [length, 2.0 * side].map(|extent| (extent / width).round());
        let sides = format!("-{side} {side} -{side} {side}\ncreate_grid {along} {across} {across}");
        (format!("dimension 3\nboundary o o o\ncreate_box -{ahead} {behind} {sides}"), "xlo ylo yhi zlo zhi")
    } else {
        let [along, across] = [length, side].map(|extent| (extent * (cells / (length * side)).sqrt()).round());
        let (axis, weights) = if deck.space == Space::Plane { ("r", "none") } else { ("a", "radius/only") };
        let sides = format!("0 {side} -0.5 0.5\ncreate_grid {along} {across} 1\nglobal weight cell {weights}");
        (format!("dimension 2\nboundary o {axis}o p\ncreate_box -{ahead} {behind} {sides}"), "xlo yhi")
    };
    let (first_molecules, step) = (THINNING * molecules, deck.step * body.diameter / speed);
    let (half, sixth, batch) = (deck.transient_steps / 2, deck.transient_steps / 6, deck.sampling_steps / BATCHES);
    let adapt = format!("adapt_grid all refine particle {} 0 maxlevel 6 iterate 2\nrun {sixth}\n", 2.0 * PER_CELL);
    format!(
        "seed 1
global gridcut 0.0 comm/sort no surfmax 400
{space}
global nrho {number_density:e} fnum {first_molecules:e} particle/reorder 10
species gas.species X
mixture gas X vstream {speed} 0 0 temp {temperature}
read_surf body.surf
surf_collide wall diffuse {wall_temperature} 1.0
surf_modify all collide wall
collide vss gas gas.vss
collide_modify rotate smooth nearcp yes 10
fix in emit/face gas {inlets}
create_particles gas n 0
timestep {step:e}
run {half}
scale_particles gas {THINNING}
global fnum {molecules:e}
run {sixth}
{adapt}{adapt}reset_timestep 0
compute hits surf all gas px shx etot
fix loads ave/surf all 1 {batch} {batch} c_hits[*]
dump loads surf all {batch} loads.dump id f_loads[*]
run {}
",
        batch * BATCHES
    )
}

/// The loads of each batch. The dump begins with an empty one.
fn batches(dump: &str, elements: &[Vec<Vector>], space: Space) -> Result<Vec<Vec<Patch>>> {
    let patch = |line: &str| -> Result<Patch> {
        let numbers = line.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
        let [number, pressure, shear, heat_flux] = numbers[..] else { anyhow::bail!("`{line}` is no row of loads") };
        let corners =
            elements.get((number as usize).wrapping_sub(1)).context("the loads are those of another surface")?;
        let edge = corners[1] - corners[0];
        let area = match space {
            Space::Plane => Vector::z().cross(&edge),
            Space::Axisymmetric => Vector::z().cross(&edge) * PI * (corners[0].y + corners[1].y),
            Space::Full => 0.5 * edge.cross(&(corners[2] - corners[0])),
        };
        Ok(Patch { cosine: -area.x / area.norm(), area: area.norm(), force: pressure + shear, heat_flux })
    };
    let rows = |snapshot: &str| snapshot.lines().skip(1).take(elements.len()).map(patch).collect();
    let batches: Vec<_> = dump.split("ITEM: SURFS").skip(2).map(rows).collect::<Result<_>>()?;
    ensure!(batches.len() == BATCHES as usize, "{REMEDY}: it wrote {} of {BATCHES} batches", batches.len());
    Ok(batches)
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn each_surface_faces_the_gas_and_has_its_frontal_area() {
        for (space, frontal) in [(Space::Plane, 1.0), (Space::Axisymmetric, PI), (Space::Full, PI)] {
            let elements = elements(space, 1.0);
            let rows = String::from_iter((1..=elements.len()).map(|number| format!("{number} 1 2 4\n")));
            let batches = batches(&format!("ITEM: SURFS id\n{rows}").repeat(11), &elements, space).unwrap();
            let front = batches[9].iter().zip(&elements).filter(|(_, corners)| corners.iter().sum::<Vector>().x < 0.0);
            assert_relative_eq!(
                front.map(|(patch, _)| patch.area * patch.cosine).sum::<f64>(),
                frontal,
                max_relative = 0.004
            );
            assert_eq!((batches[0][0].force, batches[0][0].heat_flux), (3.0, 4.0));
        }
    }
}
