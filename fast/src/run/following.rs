//! Boundaries that follow the flow. Rank 0 finds their states from the fluxes of all faces.

use super::ensemble::Ensemble;
use crate::particles::layout::Layout;
use rarefy_model::{Amplification, FaceReading, Flux, Model};

/// Lets each ensemble's boundaries follow its `tallied` flux through each face, and the true `synthetic` flux where a face
/// has one. [`FaceStates::follow`](rarefy_model::FaceStates::follow) explains the `steps`.
pub fn follow<L: Layout>(
    ensembles: &mut [Ensemble<L>],
    (whole, amplification): (Option<&Model>, &Amplification),
    steps: [u64; 3],
    tallied: impl Fn(usize, usize) -> Flux,
    synthetic: &[Option<Flux>],
) {
    if ensembles[0].face_states().0.is_empty() {
        return;
    }
    for number in 0..ensembles.len() {
        let (dsmc, moving) = (&ensembles[number].subdomain.dsmc, &ensembles[0].subdomain.averages.moving);
        let readings = dsmc.local_mesh.collect_faces(|face| {
            let geometry = &dsmc.local_mesh.mesh().faces[face];
            let cell = geometry.owner as usize;
            let with_share = |flux| (amplification.flux(number, &geometry.normal, flux), moving[cell].share.into());
            FaceReading {
                tallied: tallied(number, face),
                synthetic: synthetic.get(face).copied().flatten().map(with_share),
                particle_flow: dsmc.scales()[cell].flow(),
            }
        });
        let followed = |model: &Model| {
            let mut states = ensembles[number].face_states().clone();
            states.follow(&amplification.model(number, model), steps, amplification.gain().unwrap_or(1.0), &readings);
            states
        };
        let states = dsmc.local_mesh.ranks().broadcast(whole.map(followed));
        ensembles[number].set_face_states(states);
    }
}
