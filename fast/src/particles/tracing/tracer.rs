//! The test particles of a window. Each thread takes whole steps and has a tally of its own, whose sums are integers.

use super::hierarchy::Hierarchy;
use crate::{
    parallel::LocalMesh,
    particles::{
        boundaries::{Boundaries, Contact, WallVariates},
        inflow::Inlets,
        layout::{Layout, RealGas, Record, SimpleGas},
    },
    simd::{LANES, precision::to_double},
};
use fearless_simd::{Level, dispatch};
use rarefy_mesh::Vector;
use rarefy_model::{
    FaceConditions, MOST_HITS, Model,
    random::{Purpose, Streams},
};
use rarefy_statistics::Traced;
use rayon::prelude::*;
use std::ops::Range;

/// A particle starts this share of the space's size off its face, so that it does not meet that face's back.
const CLEARANCE: f64 = 1e-9;
/// More threads would spend their time on adding up their tallies.
const MOST_THREADS: usize = 32;

pub struct Tracer {
    scene: Scene,
    workers: Vec<Boundaries>,
}

struct Scene {
    local_mesh: LocalMesh,
    hierarchy: Hierarchy,
    inlets: Inlets,
    /// Half the sides of the box, and its face at each end of each axis.
    reach: Vector,
    sides: [[usize; 2]; 3],
}

struct Ray<L: Layout> {
    record: Record<L>,
    /// Relative to the centre. Single precision would put it behind the face that it is on.
    point: Vector,
    /// Its place among the particles of its step.
    number: usize,
}

/// The moments on each boundary about the centre, and the particles that entered and that were caught.
struct StepSums {
    moments: Vec<Vector>,
    counts: [u64; 2],
}

impl Tracer {
    pub fn new(model: &Model) -> Self {
        let (mesh, mut reach, mut sides) = (&model.mesh, Vector::zeros(), [[0; 2]; 3]);
        for (number, face) in mesh.faces.iter().enumerate().filter(|&(number, _)| mesh.face_nodes[number].len() == 4) {
            let axis = face.normal.iamax();
            sides[axis][usize::from(face.normal[axis] > 0.0)] = number;
            reach[axis] = (face.centre - mesh.cells[0].centre)[axis].abs();
        }
        let (inlets, hierarchy) = (Inlets::new(model, &[0], &FaceConditions::new(model)), Hierarchy::new(mesh));
        let workers = (0..rayon::current_num_threads().min(MOST_THREADS)).map(|_| Boundaries::new(model)).collect();
        Self { scene: Scene { local_mesh: LocalMesh::whole(model), hierarchy, inlets, reach, sides }, workers }
    }

    /// Traces the particles that enter in some `steps`.
    pub fn trace(&mut self, steps: Range<u64>, conditions: &FaceConditions) -> Traced {
        let (scene, count) = (&self.scene, steps.end - steps.start);
        let (model, each) = (&scene.local_mesh.model, count.div_ceil(self.workers.len() as u64));
        let work = |(number, boundaries): (usize, &mut Boundaries)| {
            boundaries.conditions.clone_from(conditions);
            let own = steps.clone().skip(number * each as usize).take(each as usize);
            let of_step = |step: u64| match model.mixture() {
                None => scene.trace_step::<SimpleGas>(step, boundaries),
                Some(_) => scene.trace_step::<RealGas>(step, boundaries),
            };
            own.map(of_step).collect::<Vec<_>>()
        };
        let sums: Vec<StepSums> = self.workers.par_iter_mut().enumerate().flat_map_iter(work).collect();
        let (first, others) = self.workers.split_first_mut().expect("a pool has a thread");
        others.iter_mut().for_each(|other| first.tally.take_from(&mut other.tally));
        let scales = [model.uniform_scale()];
        let fluxes = first.tally.take_fluxes(&scene.local_mesh, count, &scales);
        let moment = |(boundary, transfer): (usize, rarefy_model::Transfer)| {
            let about_centre: Vector = sums.iter().map(|sums| sums.moments[boundary]).sum();
            about_centre * (scales[0].flow() / count as f64) + model.mesh.cells[0].centre.cross(&transfer.force)
        };
        let moments = model.transfers(|face| fluxes[face]).into_iter().enumerate().map(moment).collect();
        let [particles, caught] = [0, 1].map(|kind| sums.iter().map(|sums| sums.counts[kind]).sum());
        Traced {
            contents: first.tally.take_contents(&scene.local_mesh, count, &scales),
            fluxes,
            moments,
            particles,
            caught,
        }
    }
}

impl Scene {
    /// Takes all particles of a step to their next faces together, so that their variates are drawn in lanes.
    fn trace_step<L: Layout>(&self, step: u64, boundaries: &Boundaries) -> StepSums {
        let (model, mesh) = (&self.local_mesh.model, self.local_mesh.mesh());
        let [of_inflow, of_walls] =
            [Purpose::Inflow, Purpose::Wall].map(|purpose| Streams::new(model.seed, purpose, step));
        let moment = |Ray { record, point, .. }: &Ray<L>| {
            let mass =
                model.mixture().map_or(1.0, |mixture| mixture.molecules[usize::from(record.tag().species())].mass);
            point.cross(&to_double(record.velocity)) * mass
        };
        let (mut rays, mut moments) = (Vec::new(), vec![Vector::zeros(); mesh.boundaries.len()]);
        self.inlets.emit(
            (0, step),
            &model.uniform_scale(),
            &mut of_inflow.of_cell(0),
            boundaries,
            |record: Record<L>, _| rays.push(Ray { record, point: to_double(record.position), number: rays.len() }),
        );
        moments[model.boundary_of(self.sides[0][0]).unwrap_or(0)] -= rays.iter().map(moment).sum::<Vector>();
        let (mut counts, clearance) = ([rays.len() as u64, 0], CLEARANCE * self.reach.max());
        let (mut variates, mut hits, mut turn) = (WallVariates::default(), Vec::new(), 0);
        while !rays.is_empty() {
            turn += 1;
            for mut ray in rays.drain(..) {
                let velocity = to_double(ray.record.velocity);
                let hit = self.hierarchy.first_hit(&ray.point, &velocity).map(|(time, face)| (time, face as usize));
                let (time, face) = hit.unwrap_or_else(|| self.way_out(&ray.point, &velocity));
                ray.point += velocity * time;
                moments[model.boundary_of(face).unwrap_or(0)] += moment(&ray);
                if hit.is_some() && turn < MOST_HITS {
                    hits.push((ray, face, mesh.faces[face].normal * mesh.faces[face].normal.dot(&velocity).signum()));
                } else {
                    boundaries.tally.add(Contact { face, visitor_weight: None }, Some(&ray.record), None);
                    counts[1] += u64::from(hit.is_some());
                }
            }
            for group in hits.chunks_mut(LANES) {
                for (lane, (ray, _, normal)) in group.iter().enumerate() {
                    variates.set(lane, of_walls.key_of_cell(ray.number), turn, normal);
                }
                dispatch!(Level::new(), simd => variates.draw(simd));
                for (lane, (ray, face, normal)) in group.iter_mut().enumerate() {
                    if boundaries.interact(
                        Contact { face: *face, visitor_weight: None },
                        normal,
                        &mut ray.record,
                        variates.get(lane),
                    ) {
                        moments[model.boundary_of(*face).unwrap_or(0)] -= moment(ray);
                        rays.push(Ray { point: ray.point - *normal * clearance, ..*ray });
                    }
                }
            }
            hits.clear();
        }
        StepSums { moments, counts }
    }

    /// The time to the box, and its face there.
    #[inline(always)]
    fn way_out(&self, point: &Vector, velocity: &Vector) -> (f64, usize) {
        let time = |axis: usize| ((self.reach[axis].copysign(velocity[axis]) - point[axis]) / velocity[axis]).abs();
        let times = Vector::from_fn(|axis, _| time(axis).min(f64::MAX));
        let axis = times.imin();
        (times[axis], self.sides[axis][usize::from(velocity[axis] > 0.0)])
    }
}
