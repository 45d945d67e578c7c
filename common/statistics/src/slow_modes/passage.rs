//! The conductance of the way from an opening into a compartment, to within a factor of two or three.
//!
//! The compartment is taken in layers of cells from the opening. An orifice of the least section A has the conductance
//! Ac̄/4. In series with it, a layer with the wall area W has Knudsen's 4A²c̄/3W, and more where the flow is viscous.

use rarefy_mesh::{Beyond, Vector};
use rarefy_model::{Model, VISCOUS_SHARE};

/// A front between layers of tetrahedra has up to this many times the area of the flat one.
const MOST_JAGGED: f64 = 2.5;

#[derive(Clone, Copy, Default)]
pub(super) struct Passage {
    /// The least section, and a cell that lies there.
    pub area: f64,
    pub cell: usize,
    /// 4(1 − s)/sA, for an opening of which only the share s passes.
    gate: f64,
    /// Σ 3W/4A², as far as the flow passes each layer.
    friction: f64,
    /// The same with flat fronts between the layers, in place of the cells' jagged ones.
    flat_friction: f64,
    /// The layers' hydraulic diameters, summed with those weights.
    diameters: f64,
    /// The fraction of the compartment's volume that follows the opening rather than the compartment.
    pub lagging_share: f64,
}

#[derive(Default)]
struct Layer {
    first_cell: usize,
    volume: f64,
    /// The walls' area, as far as they reflect diffusely.
    walls: f64,
    /// The area towards the layer before, and towards the next.
    sections: [f64; 2],
    /// The sum of the area vectors towards the next.
    front: Vector,
}

impl Passage {
    /// The opening has the given `area` and lies on the `first` cells. It takes the share `sticking` of what reaches it.
    pub fn new(
        model: &Model,
        first: Vec<usize>,
        [area, sticking]: [f64; 2],
        is_inside: impl Fn(usize) -> bool,
    ) -> Self {
        let layers = layers(model, first, area, is_inside);
        let volume: f64 = layers.iter().map(|layer| layer.volume).sum();
        let (mut passage, mut beyond, mut profile) = (
            Self { area: f64::INFINITY, gate: 4.0 * (1.0 - sticking) / (sticking * area), ..Self::default() },
            volume,
            Vec::new(),
        );
        for Layer { first_cell, volume: own, walls, sections, front } in layers {
            if beyond > 0.5 * volume && sections[0] < passage.area {
                (passage.area, passage.cell) = (sections[0], first_cell);
            }
            // The flow through a layer is what fills the volume beyond it.
            let (share, section) = ((beyond - 0.5 * own) / volume, 0.5 * (sections[0] + sections[1]));
            let jaggedness = if sections[1] > 0.0 { (sections[1] / front.norm()).min(MOST_JAGGED) } else { 1.0 };
            let friction = 0.75 * walls * (share / section).powi(2);
            passage.friction += friction;
            passage.flat_friction += friction * jaggedness.powi(2);
            passage.diameters += 3.0 * own * (share / section).powi(2) * f64::from(walls > 0.0);
            profile.push((own / volume, passage.friction - 0.5 * friction));
            beyond -= own;
        }
        let resistance = passage.friction + 4.0 / passage.area + passage.gate;
        passage.lagging_share =
            profile.iter().map(|(share, before)| share * (passage.friction - before) / resistance).sum();
        passage
    }

    /// The passage that two compartments' sides of one neck make up.
    pub fn joined(self, other: Self) -> Self {
        Self {
            friction: self.friction + other.friction,
            flat_friction: self.flat_friction + other.flat_friction,
            diameters: self.diameters + other.diameters,
            lagging_share: self.lagging_share.max(other.lagging_share),
            ..if other.area < self.area { other } else { self }
        }
    }

    /// The factor by which jagged fronts hide the friction, and so the lag.
    pub fn hidden_friction(&self) -> f64 {
        if self.friction > 0.0 { self.flat_friction / self.friction } else { 1.0 }
    }

    /// The volume that passes in unit time, for a gas of this mean speed and mean free path.
    pub fn conductance(&self, mean_speed: f64, free_path: f64) -> f64 {
        let diameter = if self.friction > 0.0 { self.diameters / self.friction } else { 0.0 };
        mean_speed / (4.0 / self.area + self.gate + self.friction / (1.0 + VISCOUS_SHARE * diameter / free_path))
    }
}

fn layers(model: &Model, mut cells: Vec<usize>, mut area: f64, is_inside: impl Fn(usize) -> bool) -> Vec<Layer> {
    const UNREACHED: u32 = u32::MAX;
    let (mesh, mut layers) = (&model.mesh, Vec::new());
    let mut numbers = vec![UNREACHED; mesh.cells.len()];
    cells.retain(|&cell| std::mem::replace(&mut numbers[cell], 0) == UNREACHED);
    while let Some(&first_cell) = cells.first() {
        let (mut layer, next) =
            (Layer { first_cell, sections: [area, 0.0], ..Layer::default() }, layers.len() as u32 + 1);
        for cell in std::mem::take(&mut cells) {
            layer.volume += mesh.cells[cell].volume;
            for side in mesh.sides(cell) {
                match side.beyond {
                    Beyond::Boundary(boundary) if model.conditions[boundary].is_wall() => {
                        let diffuse = model.conditions[boundary].accommodation();
                        layer.walls += side.area * diffuse / (2.0 - diffuse);
                    }
                    Beyond::Cell { cell: other, .. } if is_inside(other) && numbers[other] >= next => {
                        layer.sections[1] += side.area;
                        layer.front += side.normal * side.area;
                        if std::mem::replace(&mut numbers[other], next) == UNREACHED {
                            cells.push(other);
                        }
                    }
                    _ => {}
                }
            }
        }
        area = layer.sections[1];
        layers.push(layer);
    }
    layers
}
