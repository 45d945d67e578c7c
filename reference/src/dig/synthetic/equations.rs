//! The discrete equations: each face's flux, and each cell's gradient.

use super::{
    gradients::Local,
    link::{Link, Pair, Partner},
    similar::Similarity,
    variables::{self, Gradient, Variables},
};
use crate::{dig::stability::Reconstruction, particles::gas::Coefficients};
use rarefy_mesh::GradientStencils;
use rarefy_model::{FlowScales, Flux, Model, Regions};

/// The discretisation of a model: everything that stays the same from cycle to cycle.
pub struct Equations {
    pub model: Model,
    pub gas: Coefficients,
    /// One for each face of the mesh.
    pub links: Vec<Link>,
    pub regions: Regions,
    pub scales: FlowScales,
    stencils: GradientStencils,
    /// The particles' time step in each cell.
    pub time_steps: Vec<f64>,
}

impl Equations {
    pub fn new(model: &Model) -> Self {
        let is_mirror = |boundary: usize| model.conditions[boundary].is_symmetry();
        Self {
            model: model.clone(),
            gas: Coefficients::new(&model.gas),
            links: (0..model.mesh.faces.len()).map(|face| Link::new(model, face)).collect(),
            time_steps: vec![model.time.step; model.mesh.cells.len()],
            regions: model.regions(),
            scales: model.flow_scales(),
            stencils: GradientStencils::new(&model.mesh, is_mirror),
        }
    }

    pub fn similarity(&self) -> Similarity {
        Similarity { share: self.scales.signal_share }
    }

    /// F, the Navier–Stokes–Fourier flux through a face, given the values of any cell.
    pub fn flux(&self, link: &Link, local: impl Fn(usize) -> Local) -> Flux {
        match link {
            Link::SelfJoining => Flux::default(),
            Link::Edge(edge) => {
                edge.flux(&self.gas, self.scales.signal_share, &self.model.conditions[edge.boundary], &local(edge.cell))
            }
            Link::Pair(pair) => {
                let (left, right) = pair.sides(local);
                let diffusion = pair.nsf_diffusion(&self.gas, &left, &right);
                pair.convective_flux(&self.gas, self.scales.signal_share, &left, &right)
                    + diffusion.flux(&pair.velocity(&left, &right), &pair.normal)
            }
        }
    }

    /// A cell's variables with their gradient.
    pub fn local(&self, w: &[Variables], cell: usize) -> Local {
        Local { gradient: self.gradient(w, cell), ..Local::uniform(&self.gas, w[cell]) }
    }

    /// The field of W̄, the reconstructed averages.
    pub fn sampled_field(&self, averages: &Reconstruction) -> Vec<Local> {
        let w: Vec<Variables> = averages.moments.iter().map(|moments| variables::of(&moments.state)).collect();
        (0..w.len()).map(|cell| self.local(&w, cell)).collect()
    }

    /// The least-squares fit ∇W = Σ (W_k − W) weight_kᵀ over neighbours and mirror images. Its weights are 1/distance²,
    /// as in Mavriplis (2003), doi:10.2514/6.2003-3986.
    fn gradient(&self, w: &[Variables], cell: usize) -> Gradient {
        let terms = self.stencils.of(cell).iter().map(|term| {
            let other = &variables::with_pressure(&w[term.cell as usize]);
            let image = |face: u32| variables::mirrored(other, &self.model.mesh.faces[face as usize].normal);
            (term.mirror.map_or(*other, image) - variables::with_pressure(&w[cell])) * term.weight.transpose()
        });
        terms.sum()
    }

    /// The area of a cell's face, negative if the face's normal points into the cell.
    pub fn outward_area(&self, cell: usize, face: usize) -> f64 {
        let face = &self.model.mesh.faces[face];
        if face.owner as usize == cell { face.area } else { -face.area }
    }

    /// A_c, the area of a cell's faces less the specular and self-joining ones, or of all if none is left.
    pub fn open_area(&self, cell: usize) -> f64 {
        let sides = || self.model.mesh.sides(cell);
        let is_shut =
            |face| matches!(self.links[face], Link::SelfJoining | Link::Pair(Pair { right: Partner::Mirror, .. }));
        let open: f64 = sides().filter(|side| !is_shut(side.face)).map(|side| side.area).sum();
        if open > 0.0 { open } else { sides().map(|side| side.area).sum() }
    }
}
