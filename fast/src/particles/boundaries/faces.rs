//! The condition and the tally of each boundary face.

use super::{
    scattering::scatter,
    tally::{BoundaryTally, Contact, carried},
    variates::Variates,
};
use crate::particles::layout::{Layout, Record};
use rand::RngExt;
use rarefy_mesh::Vector;
use rarefy_model::{FaceConditions, Gas, Model, Removal};

pub struct Boundaries {
    gas: Gas,
    pub conditions: FaceConditions,
    pub tally: BoundaryTally,
}

impl Boundaries {
    pub fn new(model: &Model) -> Self {
        Self { gas: model.gas.clone(), conditions: FaceConditions::new(model), tally: BoundaryTally::new(model) }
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
        scatter(record, condition, normal, &self.gas, variates);
        if let Removal::Share(sticking) = condition.removal {
            return self.pump(contact, [&incident, record], sticking, variates);
        }
        self.tally.add(contact, Some(&incident), Some(record));
        true
    }

    /// A pump is tallied by what it removes on average, to which every hit adds. Returns whether the particle escapes it.
    #[inline(never)]
    fn pump<L: Layout>(&self, contact: Contact, records: [&Record<L>; 2], sticking: f64, variates: Variates) -> bool {
        let ([incident, scattered], mut stream) = (records.map(|record| carried(Some(record))), variates.stream(2));
        let mean = std::array::from_fn(|k| incident[k] - (1.0 - sticking) * scattered[k]);
        self.tally.add_expected(contact, mean, stream.random());
        stream.random::<f64>() >= sticking
    }
}
