//! The condition and the tally of each boundary face.

use super::{
    scattering::{scatter, scatter_species},
    tally::{BoundaryTally, Contact},
    variates::Variates,
};
use crate::particles::layout::{Layout, Record};
use rand::RngExt;
use rarefy_mesh::Vector;
use rarefy_model::{FaceConditions, Gas, Model, Removal, mixture::BoundarySpecies};

pub struct Boundaries {
    gas: Gas,
    /// In a real gas: the boundary of each face, and what each boundary does by species.
    boundary_of_face: Vec<u32>,
    species: Vec<BoundarySpecies>,
    pub conditions: FaceConditions,
    pub tally: BoundaryTally,
}

impl Boundaries {
    pub fn new(model: &Model) -> Self {
        let boundaries = model.mesh.boundaries.iter().zip(0..).filter(|_| model.mixture().is_some());
        let boundary_of_face =
            boundaries.flat_map(|(boundary, number)| boundary.faces.clone().map(move |_| number)).collect();
        let species = model.conditions.iter().map(|condition| condition.species().clone()).collect();
        Self {
            gas: model.gas.clone(),
            boundary_of_face,
            species,
            conditions: FaceConditions::new(model),
            tally: BoundaryTally::new(model),
        }
    }

    #[inline(always)]
    pub fn is_surface(&self, face: usize) -> bool {
        self.conditions.of(face).is_surface()
    }

    /// Scatters or removes a particle at a face of outward `normal`, and tallies it. Returns whether it re-enters the
    /// gas. The `variates` must have been drawn if the face [is a surface](Self::is_surface).
    #[inline(always)]
    pub fn interact<L: Layout>(
        &self,
        contact: Contact,
        normal: &Vector,
        record: &mut Record<L>,
        variates: Variates,
    ) -> bool {
        let (incident, condition) = (*record, self.conditions.of(contact.face));
        if condition.removal == Removal::Everything {
            self.tally.add(contact, Some(&incident), None);
            return false;
        }
        if L::HAS_SPECIES {
            return self.interact_by_species(contact, normal, record, variates);
        }
        scatter(record, condition, normal, self.gas.rotational_dof, variates);
        if let Removal::Share(sticking) = condition.removal {
            return self.pump(contact, [&incident, record], sticking, variates);
        }
        self.tally.add(contact, Some(&incident), Some(record));
        true
    }

    /// Two atoms that recombine make one molecule, so each of them is removed half of the time.
    #[inline(never)]
    fn interact_by_species<L: Layout>(
        &self,
        contact: Contact,
        normal: &Vector,
        record: &mut Record<L>,
        variates: Variates,
    ) -> bool {
        let (incident, condition) = (*record, self.conditions.of(contact.face));
        let by_species = &self.species[self.boundary_of_face[contact.face] as usize];
        let sticking =
            by_species.sticking.get(usize::from(record.tag().species())).copied().unwrap_or(condition.sticking());
        let Some(mixture) = &self.gas.mixture else { return true };
        let recombines = scatter_species(record, (condition, by_species.catalysis), normal, mixture, variates);
        if recombines || sticking > 0.0 {
            return self.pump(
                contact,
                [&incident, record],
                if recombines { 0.5 + 0.5 * sticking } else { sticking },
                variates,
            );
        }
        self.tally.add(contact, Some(&incident), Some(record));
        true
    }

    /// A pump is tallied by what it removes on average, to which every hit adds. Returns whether the particle escapes it.
    #[inline(never)]
    fn pump<L: Layout>(&self, contact: Contact, records: [&Record<L>; 2], sticking: f64, variates: Variates) -> bool {
        let ([incident, scattered], mut stream) = (records.map(|record| self.tally.cargo(record)), variates.stream(2));
        self.tally.add_expected(contact, [(incident, 1.0), (scattered, sticking - 1.0)], stream.random());
        stream.random::<f64>() >= sticking
    }
}
