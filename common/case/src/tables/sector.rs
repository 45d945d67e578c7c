//! What a flow must keep to on a mesh that stands for a larger domain: a sector, a layer or a rotated pair.

use super::{boundaries::covering_name, mesh_keys::is_axisymmetric, roles::Roles};
use crate::input::{InputError, Result, Table};
use rarefy_mesh::{Mesh, Sector, Vector};
use rarefy_model::{Model, Warning, WarningCode};
use std::sync::Arc;

/// A part of a velocity that is below this fraction of it is zero.
const ROUND_OFF: f64 = 1e-9;
/// The same where the direction comes from a file's rounded coordinates.
const MISALIGNMENT: f64 = 0.01;

/// A velocity of the case, and where it is given.
struct Motion<'a> {
    table: Table<'a>,
    key: &'static str,
    velocity: Vector,
    /// Its z may be swirl. That of a free stream is an angle of attack.
    may_swirl: bool,
    /// It is the same at all points.
    is_uniform: bool,
}

impl Motion<'_> {
    fn error(&self, message: impl std::fmt::Display) -> InputError {
        self.table.error_at(self.key, message)
    }
}

/// Refuses a flow that is not axisymmetric on a sector, and lets its gas turn if the case has swirl. On another mesh
/// it warns of a velocity that the mesh's symmetry does not allow.
pub(crate) fn fit(root: &Table, model: &mut Model, roles: &Roles, warnings: &mut Vec<Warning>) -> Result<()> {
    if roles.body.is_some() {
        return Ok(());
    }
    let motions = motions(root, model, roles)?;
    if model.mesh.sector.is_none() {
        warnings.extend(motions.iter().find_map(|motion| across_mirrors(model, motion)));
        warnings.extend(
            motions.iter().filter(|motion| motion.is_uniform).find_map(|motion| against_rotation(&model.mesh, motion)),
        );
        return Ok(());
    }
    let sides = model.mesh.boundaries.iter().position(|boundary| boundary.name == Sector::SIDES);
    if sides.is_some_and(|sides| !model.conditions[sides].is_symmetry()) {
        let table = root.open_table("boundary")?.open_table(Sector::SIDES)?;
        let remedy = "use \"specular\" or remove this table";
        return Err(table.error_at("type", format!("the sides of a sector are planes of symmetry; {remedy}")));
    }
    let mesh_table = root.open_table("mesh")?;
    let (allows_swirl, mut has_swirl) = (is_axisymmetric(&mesh_table)?, false);
    for motion in &motions {
        has_swirl |= swirls(motion, allows_swirl)?;
    }
    if let Some(sides) = sides.filter(|_| has_swirl) {
        let mesh = Mesh::clone(&model.mesh).with_swirl().map_err(|error| mesh_table.error_at("axisymmetric", error))?;
        model.mesh = Arc::new(mesh);
        model.conditions.remove(sides);
    }
    Ok(())
}

fn motions<'a>(root: &Table<'a>, model: &Model, roles: &Roles) -> Result<Vec<Motion<'a>>> {
    let mut motions = Vec::new();
    if let Some(stream) = model.freestream {
        let table = root.open_table("freestream")?;
        let keys = ["direction", "angle_of_attack", "sideslip"].into_iter().filter(|key| table.get(key).is_some());
        let key = match table.one_of(&["mach", "speed", "velocity"])? {
            Some(("mach" | "speed", _)) => keys.max_by_key(|key| table.precedence_of(&[key])).unwrap_or("direction"),
            _ => "velocity",
        };
        motions.push(Motion { table, key, velocity: stream.velocity, may_swirl: false, is_uniform: true });
    }
    let forces = root.open_table("forces")?;
    motions.push(Motion {
        table: forces,
        key: "acceleration",
        velocity: model.acceleration,
        may_swirl: false,
        is_uniform: true,
    });
    let moving = |table, velocity, is_uniform| Motion { table, key: "velocity", velocity, may_swirl: true, is_uniform };
    motions.push(moving(root.open_table("initial")?, model.initial.velocity, model.start.is_none()));
    for (boundary, condition) in model.mesh.boundaries.iter().zip(&model.conditions) {
        let name = covering_name(root, roles, &boundary.name).filter(|_| condition.is_wall() || condition.is_port());
        let Some(name) = name else { continue };
        let table = root.open_table("boundary")?.open_table(name)?;
        let key = if table.get("angular_velocity").is_some() { "angular_velocity" } else { "velocity" };
        for mut velocity in condition.sources().map(|source| source.velocity) {
            // Gas may enter a sector along the radius.
            velocity.y *= f64::from(condition.is_wall() || model.mesh.sector.is_none());
            motions.push(Motion { key, ..moving(table.clone(), velocity, condition.profile().is_none()) });
        }
    }
    Ok(motions)
}

/// Whether a velocity on a sector goes round the axis.
fn swirls(motion: &Motion, allows_swirl: bool) -> Result<bool> {
    let [_, is_radial, is_swirl] = motion.velocity.map(|part| part.abs() > ROUND_OFF * motion.velocity.norm()).into();
    let fault = match (is_radial, is_swirl, motion.may_swirl, allows_swirl) {
        (false, false, ..) | (false, true, true, true) => return Ok(is_swirl),
        (false, true, true, false) => {
            "must be along x on a sector; make its z zero, or set `mesh.axisymmetric = true` for swirl"
        }
        (true, _, true, true) => "must be along x, or along z for swirl; make its y zero, or mesh the whole body",
        (.., true) => "must be along x in an axisymmetric flow; make its y and z zero, or mesh the whole body",
        (.., false) => {
            "must be along x on a sector; make its y and z zero, or remove `mesh.sector_degrees` and mesh the whole body"
        }
    };
    Err(motion.error(fault))
}

/// Two mirrors with one cell between them cancel any flow from one to the other.
fn across_mirrors(model: &Model, motion: &Motion) -> Option<Warning> {
    let (mesh, direction) = (&model.mesh, motion.velocity.try_normalize(0.0)?);
    let is_crossed = |across: &&Vector| across.dot(&direction).abs() > MISALIGNMENT;
    mesh.across_mirrors(&model.mirrors()).iter().find(is_crossed)?;
    let remedy = match mesh.is_wedge() {
        true => "set `mesh.axisymmetric = true` for swirl",
        false => "remove that part, or make the layer's two planes boundaries that `mesh.periodic` joins",
    };
    let fault = "has a part across the layer of cells, which its mirrors cancel, so the gas cannot move that way";
    Some(WarningCode::Setting.with(motion.error(format!("{fault}; {remedy}")).to_string()))
}

/// A velocity is the same on all faces, and so is periodic in a rotated pair only along the axis.
fn against_rotation(mesh: &Mesh, motion: &Motion) -> Option<Warning> {
    let velocity = motion.velocity;
    let mut turns = (0..mesh.faces.len()).filter_map(|face| mesh.turn(face));
    turns.find(|turn| (turn * velocity - velocity).norm() > MISALIGNMENT * turn.angle() * velocity.norm())?;
    let fault = "is not along the axis of the rotated periodic pair, so each copy of the sector has it turned";
    Some(
        WarningCode::Setting
            .with(motion.error(format!("{fault}; give it along the axis, or mesh the whole ring")).to_string()),
    )
}
