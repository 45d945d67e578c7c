//! The stencil of the value at a point: a cell's value plus its least-squares gradient.

use rarefy_mesh::{Beyond, GradientStencils, Locator, Mesh, Term, Vector};
use rarefy_model::{Model, Values};

/// A point this close to a face, relative to the distance from the cell's centre, lies on it.
const ON_FACE: f64 = 1e-6;

pub struct Stencils<'a> {
    mesh: &'a Mesh,
    locator: Locator<'a>,
    gradients: GradientStencils,
}

/// The cells that meet at a point, each with the point's offset from its centre.
pub struct Stencil<'a> {
    stencils: &'a Stencils<'a>,
    touching: Vec<(usize, Vector)>,
}

impl<'a> Stencils<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mesh = &model.mesh;
        let gradients = GradientStencils::new(mesh, |boundary| model.conditions[boundary].is_symmetry());
        Self { mesh, locator: Locator::new(mesh), gradients }
    }

    /// `None` outside the mesh. On a sector the point is first folded into it.
    pub fn at(&self, point: &Vector) -> Option<Stencil<'_>> {
        let point = self.mesh.folded(point);
        let mut touching = self.touching(self.locator.locate(&point)?, point);
        touching.iter_mut().for_each(|(cell, point)| *point -= self.mesh.cells[*cell].centre);
        Some(Stencil { stencils: self, touching })
    }

    /// The cells that share a point on a face, edge or vertex, each with the point on its side of translated pairs.
    fn touching(&self, first: usize, point: Vector) -> Vec<(usize, Vector)> {
        let mut found = vec![(first, point)];
        let mut next = 0;
        while let Some(&(cell, point)) = found.get(next) {
            for side in self.mesh.sides(cell).filter(|side| !self.mesh.is_rotated(side.face)) {
                let Beyond::Cell { cell: neighbour, shift } = side.beyond else { continue };
                let distance = |from: Vector| (side.centre - from).dot(&side.normal).abs();
                let is_on_face = distance(point) <= ON_FACE * distance(self.mesh.cells[cell].centre);
                if is_on_face && found.iter().all(|&(known, _)| known != neighbour) {
                    found.push((neighbour, point + shift));
                }
            }
            next += 1;
        }
        found
    }
}

impl Stencil<'_> {
    /// Every cell that takes part, some more than once. The first holds the point.
    pub fn cells(&self) -> impl Iterator<Item = usize> {
        let terms = |cell: usize| self.stencils.gradients.of(cell).iter().map(|term| term.cell as usize);
        self.touching.iter().flat_map(move |&(cell, _)| std::iter::once(cell).chain(terms(cell)))
    }

    /// The mean over the touching cells of `limit(own, extrapolated)`. Cells without `values` take no part.
    pub fn evaluate(
        &self,
        values: impl Fn(usize) -> Option<Values>,
        limit: impl Fn(&Values, Values) -> Values,
    ) -> Values {
        let extrapolate = |&(cell, offset): &(usize, Vector)| {
            let own = values(cell)?;
            let change =
                |term: &Term| Some((self.mirrored(values(term.cell as usize)?, term) - own) * term.weight.dot(&offset));
            Some(limit(&own, own + self.stencils.gradients.of(cell).iter().filter_map(change).sum::<Values>()))
        };
        let estimates: Vec<Values> = self.touching.iter().filter_map(extrapolate).collect();
        estimates.iter().sum::<Values>() / estimates.len().max(1) as f64
    }

    fn mirrored(&self, mut values: Values, term: &Term) -> Values {
        if let Some(face) = term.mirror {
            let velocity = self.stencils.mesh.image(face as usize, &values.fixed_rows::<3>(1).into());
            values.fixed_rows_mut::<3>(1).copy_from(&velocity);
        }
        values
    }
}
