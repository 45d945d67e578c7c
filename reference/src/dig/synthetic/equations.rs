//! The discrete equations: each face's flux, and each cell's gradient.

use super::{
    gradients::Local,
    link::{Link, Pair, Partner, passed_on},
    similar::Similarity,
    variables::{self, Balance, Gradient, VELOCITY, Variables},
};
use crate::{dig::stability::Reconstruction, particles::gas::Coefficients};
use rarefy_mesh::{Beyond, GradientStencils, Side};
use rarefy_model::{FlowScales, Flux, Model, Regions};
use rarefy_species::Medium;

/// The discretisation of a model: everything that stays the same from cycle to cycle.
pub struct Equations {
    pub model: Model,
    pub gas: Coefficients,
    /// One for each face of the mesh.
    pub links: Vec<Link>,
    pub regions: Regions,
    pub scales: FlowScales,
    stencils: GradientStencils,
    has_swirl: bool,
    /// The particles' time step in each cell.
    pub time_steps: Vec<f64>,
    /// In a real gas, each cell's viscosity over that of the reference gas.
    viscosity_factors: Vec<f64>,
}

impl Equations {
    pub fn new(model: &Model) -> Self {
        let is_mirror = |boundary: usize| model.conditions[boundary].is_symmetry();
        Self {
            model: model.clone(),
            gas: Coefficients::new(&model.gas),
            links: (0..model.mesh.faces.len()).map(|face| Link::new(model, face)).collect(),
            time_steps: vec![model.time.step; model.mesh.cells.len()],
            viscosity_factors: vec![1.0; model.mesh.cells.len()],
            regions: model.regions(),
            scales: model.flow_scales(),
            stencils: GradientStencils::new(&model.mesh, is_mirror),
            has_swirl: model.mesh.has_swirl(),
        }
    }

    pub fn similarity(&self) -> Similarity {
        Similarity { share: self.scales.signal_share }
    }

    /// F, the Navier–Stokes–Fourier flux through a face, given the values of any cell.
    pub fn flux(&self, link: &Link, local: impl Fn(usize) -> Local) -> Flux {
        match link {
            Link::SelfJoining => Flux::default(),
            Link::Edge(edge) => edge.flux(&self.model.gas, &self.gas, self.scales.signal_share, &local(edge.cell)),
            Link::Pair(pair) => self.flux_between(pair, local),
            Link::Turned { first, turn } => passed_on(self.flux_between(first, local), turn),
        }
    }

    fn flux_between(&self, pair: &Pair, local: impl Fn(usize) -> Local) -> Flux {
        let (left, right) = pair.sides(local);
        let diffusion = pair.nsf_diffusion(&self.gas, &left, &right);
        pair.convective_flux(&self.gas, &self.scales, &left, &right)
            + diffusion.flux(&pair.velocity(&left, &right), &pair.normal)
    }

    /// A cell's variables with their gradient.
    pub fn local(&self, w: &[Variables], cell: usize) -> Local {
        Local { gradient: self.gradient(w, cell), ..self.uniform(w[cell], cell) }
    }

    /// A cell with these variables and no gradient.
    pub fn uniform(&self, w: Variables, cell: usize) -> Local {
        let local = Local::uniform(&self.gas, w);
        Local { viscosity: local.viscosity * self.viscosity_factors[cell], ..local }
    }

    /// Takes a real gas's viscosity, and its conditions at the boundaries.
    pub fn set_media(&mut self, media: &[Medium]) {
        for (cell, medium) in media.iter().enumerate() {
            self.viscosity_factors[cell] = medium.viscosity_factor;
            for &(place, condition) in &medium.conditions {
                if let Link::Edge(edge) = &mut self.links[self.model.mesh.cell_faces[cell][place] as usize] {
                    edge.condition = condition;
                }
            }
        }
    }

    /// The field of W̄, the reconstructed averages.
    pub fn sampled_field(&self, averages: &Reconstruction) -> Vec<Local> {
        let w: Vec<Variables> = averages.moments.iter().map(|moments| variables::of(&moments.state)).collect();
        (0..w.len()).map(|cell| self.local(&w, cell)).collect()
    }

    /// The least-squares fit ∇W = Σ (W_k − W) weight_kᵀ over neighbours and images. Its weights are 1/distance²,
    /// as in Mavriplis (2003), doi:10.2514/6.2003-3986.
    fn gradient(&self, w: &[Variables], cell: usize) -> Gradient {
        let terms = self.stencils.of(cell).iter().map(|term| {
            let other = &variables::with_pressure(&w[term.cell as usize]);
            let velocity = variables::velocity(other);
            let image = |face: u32| variables::with_velocity(other, self.model.mesh.image(face as usize, &velocity));
            (term.mirror.map_or(*other, image) - variables::with_pressure(&w[cell])) * term.weight.transpose()
        });
        terms.sum()
    }

    /// The factors on a face's flux in a cell's balances: its area, negative if its normal points into the cell.
    ///
    /// With swirl the balance along z is that of angular momentum, over the cell's radius. The sides add nothing to it.
    pub fn outward_areas(&self, cell: usize, number: usize) -> Balance {
        let (mesh, face) = (&self.model.mesh, &self.model.mesh.faces[number]);
        let mut areas = Balance::repeat(if face.owner as usize == cell { face.area } else { -face.area });
        if self.has_swirl {
            areas[VELOCITY + 2] *=
                if mesh.is_rotated(number) { 0.0 } else { face.centre.y / mesh.cells[cell].centre.y };
        }
        areas
    }

    /// A_c, the area of a cell's faces less the specular and self-joining ones, or of all if none is left.
    pub fn open_area(&self, cell: usize) -> f64 {
        let sides = || self.model.mesh.sides(cell);
        let is_shut = |side: &Side| match side.beyond {
            Beyond::Cell { cell: other, .. } => other == cell,
            Beyond::Boundary(_) => matches!(self.links[side.face], Link::Pair(Pair { right: Partner::Mirror, .. })),
        };
        let open: f64 = sides().filter(|side| !is_shut(side)).map(|side| side.area).sum();
        if open > 0.0 { open } else { sides().map(|side| side.area).sum() }
    }
}
