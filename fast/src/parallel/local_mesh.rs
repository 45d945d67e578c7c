//! One rank's part of the mesh.
//!
//! A rank's *own cells* are those whose particles and averages it holds. *Ghost cells* are its copies of other ranks'
//! cells around them, with their faces, so that particles can be tracked through them. The *rim* is the next layer,
//! whose cells have no faces; a flight that reaches it is handed to another rank.

use super::{
    exact_sum::ExactSum,
    halo::{Border, Halo},
    ranks::{Message, Ranks},
};
use rarefy_mesh::{Extract, Mesh};
use rarefy_model::{Amplification, Content, Model, Region, Regions, mixture::MixtureAverages};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, sync::Arc};

/// The number of layers of ghost cells.
const GHOST_LAYERS: usize = 2;

/// The cells whose values the halo keeps up to date.
#[derive(Clone, Copy)]
pub enum HaloDepth {
    /// The ghost cells, which a particle can fly through.
    Ghosts,
    /// The rim too: the gradient in a neighbour of an own cell reaches two cells further.
    Rim,
}

/// A rank's own cells, in the order of the whole mesh, then its ghost cells, then the rim.
pub struct LocalMesh {
    /// The model, with a mesh of those cells alone.
    pub model: Model,
    /// The number of own cells.
    pub owned: usize,
    /// Each cell's number in the whole mesh.
    pub numbers: Vec<u32>,
    /// Each boundary face's number in the whole mesh.
    pub face_numbers: Vec<u32>,
    pub halo: Halo,
    /// The halo of the first ghost layer.
    pub near_halo: Halo,
    /// For each halo cell, counted from the first ghost: the index of its border, and its place in that border.
    pub ghost_places: Vec<[u32; 2]>,
    pub whole: GlobalSize,
    /// The connected regions of the whole mesh, and that of each own cell.
    pub regions: Regions,
    /// That of the whole mesh.
    pub plane_axis: Option<usize>,
}

/// The size of the whole mesh.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct GlobalSize {
    pub cells: usize,
}

/// A local mesh as rank 0 sends it.
#[derive(Serialize, Deserialize)]
struct LocalMeshMessage {
    model: Model,
    numbers: Vec<u32>,
    face_numbers: Vec<u32>,
    ends: Vec<usize>,
    /// The rank that owns each ghost or rim cell.
    owners: Vec<u32>,
    whole: GlobalSize,
    regions: Regions,
    plane_axis: Option<usize>,
}

impl LocalMesh {
    /// The whole mesh, for a run on one rank.
    pub fn whole(model: &Model) -> Self {
        let mesh = &model.mesh;
        Self {
            model: model.thickened(),
            owned: mesh.cells.len(),
            numbers: (0..mesh.cells.len() as u32).collect(),
            face_numbers: (0..mesh.boundary_face_count() as u32).collect(),
            halo: Halo::default(),
            near_halo: Halo::default(),
            ghost_places: Vec::new(),
            whole: GlobalSize { cells: mesh.cells.len() },
            regions: model.regions(),
            plane_axis: model.plane_axis(),
        }
    }

    /// Gives each rank its local mesh. Only rank 0 has the `model`, and each cell's rank in `owners`.
    pub fn distribute(ranks: &Ranks, model: Option<&Model>, owners: &[u32], depth: HaloDepth) -> Self {
        if let Some(model) = model.filter(|_| ranks.is_alone()) {
            return Self::whole(model);
        }
        let mut own_cells = vec![Vec::new(); ranks.size()];
        owners.iter().zip(0..).for_each(|(&rank, cell)| own_cells[rank as usize].push(cell));
        let own_cells = &own_cells;
        let message = ranks.scatter(model.map(|model| {
            let (regions, plane_axis, model) = (model.regions(), model.plane_axis(), model.thickened());
            move |rank: usize| LocalMeshMessage::new(&model, &own_cells[rank], owners, &regions, plane_axis)
        }));
        let layers = match depth {
            HaloDepth::Ghosts => GHOST_LAYERS,
            HaloDepth::Rim => GHOST_LAYERS + 1,
        };
        let [halo, near_halo] = [layers, 1].map(|layers| message.halo(ranks, layers));
        let LocalMeshMessage { model, numbers, face_numbers, ends, whole, regions, plane_axis, .. } = message;
        let mut ghost_places = vec![[0; 2]; ends[layers] - ends[0]];
        for (border, number) in halo.borders.iter().zip(0..) {
            border
                .received
                .iter()
                .zip(0..)
                .for_each(|(&cell, place)| ghost_places[cell as usize - ends[0]] = [number, place]);
        }
        Self { model, owned: ends[0], numbers, face_numbers, halo, near_halo, ghost_places, whole, regions, plane_axis }
    }

    /// The same for the particles of an ensemble, with the model that they see.
    pub fn of_ensemble(
        ranks: &Ranks,
        model: Option<&Model>,
        owners: &[u32],
        amplification: &Amplification,
        ensemble: usize,
    ) -> Self {
        let local_mesh = Self::distribute(ranks, model, owners, HaloDepth::Ghosts);
        Self { model: amplification.model(ensemble, &local_mesh.model), ..local_mesh }
    }

    pub fn ranks(&self) -> &Ranks {
        &self.halo.ranks
    }

    #[inline(always)]
    pub fn mesh(&self) -> &Mesh {
        &self.model.mesh
    }

    /// A cell's number in the whole mesh, which keys its random streams.
    #[inline(always)]
    pub fn number(&self, cell: usize) -> usize {
        self.numbers[cell] as usize
    }

    /// The local index of the own cell that has this number in the whole mesh.
    #[inline]
    pub fn own_cell(&self, number: u32) -> usize {
        place_of(number, &self.numbers[..self.owned])
    }

    /// The local index of the boundary face that has this number in the whole mesh.
    pub fn face(&self, number: u32) -> usize {
        place_of(number, &self.face_numbers)
    }

    /// The boundary faces of a cell.
    pub fn faces_of(&self, cell: usize) -> impl Iterator<Item = usize> {
        self.mesh().cell_faces[cell].iter().map(|&face| face as usize).filter(|&face| face < self.face_numbers.len())
    }

    /// The boundary faces of the own cells, each with its cell.
    pub fn own_faces(&self) -> impl Iterator<Item = (usize, usize)> {
        let owners = self.mesh().faces[..self.face_numbers.len()].iter().map(|face| face.owner as usize);
        owners.enumerate().filter(|&(_, cell)| cell < self.owned)
    }

    /// Gathers the `values` of each rank's own cells into one list for the whole mesh, on rank 0.
    pub fn collect_cells<T: Message + Clone + Default>(&self, values: Vec<T>) -> Vec<T> {
        self.ranks().collect(&self.numbers[..self.owned], values)
    }

    /// Gathers the values of all boundary faces on rank 0.
    pub fn collect_faces<T: Message + Clone + Default>(&self, value: impl Fn(usize) -> T) -> Vec<T> {
        let (places, values): (Vec<u32>, _) =
            self.own_faces().map(|(face, _)| (self.face_numbers[face], value(face))).unzip();
        self.ranks().collect(&places, values)
    }

    /// Gathers what a real gas adds to the averages on rank 0.
    pub fn collect_contents(&self, own: &MixtureAverages) -> MixtureAverages {
        MixtureAverages {
            cells: self.collect_cells(own.cells.clone()),
            faces: self.collect_faces(|face| own.faces[face].clone()),
        }
    }

    /// Scatters rank 0's list for the whole mesh. Returns the values of the own cells.
    pub fn spread<T: Message + Clone + Sync>(&self, whole: Vec<T>) -> Vec<T> {
        let ranks = self.ranks();
        if ranks.is_alone() {
            return whole;
        }
        let wanted = ranks.gather(self.numbers[..self.owned].to_vec());
        let part = |rank: usize| wanted[rank].iter().map(|&number| whole[number as usize].clone()).collect();
        ranks.scatter(ranks.is_root().then_some(part))
    }

    /// The sum over each closed region, on all ranks, of the own cells' `content`. It is zero for an open region.
    pub fn closed_totals(&self, content: impl Fn(usize) -> Content) -> Vec<Content> {
        // Only an isolated region conserves more than its mass.
        let conserved = |region: &Region| if region.is_isolated { usize::MAX } else { region.is_closed.into() };
        self.region_totals(conserved, content)
    }

    /// The same for as many of the content's first parts as are `wanted` of each region.
    pub fn region_totals(&self, wanted: impl Fn(&Region) -> usize, content: impl Fn(usize) -> Content) -> Vec<Content> {
        let (regions, parts) = (&self.regions, Content::zeros().len());
        let mut sums = vec![ExactSum::default(); parts * regions.list.len()];
        let wanted = |cell: usize| (cell, wanted(&regions.list[regions.of(cell)]).min(parts));
        for (cell, wanted) in (0..self.owned).map(wanted).filter(|&(_, wanted)| wanted > 0) {
            for (sum, &part) in sums[parts * regions.of(cell)..][..wanted].iter_mut().zip(&content(cell)) {
                *sum = *sum + ExactSum::of(part);
            }
        }
        self.ranks().sums(sums).chunks(parts).map(Content::from_column_slice).collect()
    }

    /// Extends the own cells' values to all local cells. Halo cells get their owners' values, and the rest get
    /// `filler`.
    pub fn with_ghosts<T: Message + Copy>(&self, mut own: Vec<T>, filler: T) -> Vec<T> {
        own.reserve_exact(self.numbers.len() - own.len());
        own.resize(self.numbers.len(), filler);
        self.halo.update(&mut own);
        own
    }
}

impl LocalMeshMessage {
    fn new(model: &Model, own: &[u32], owners: &[u32], regions: &Regions, plane_axis: Option<usize>) -> Self {
        let Extract { mesh, cells, boundary_faces, ends } = model.mesh.extract(own, GHOST_LAYERS);
        let mut model = model.clone();
        (model.mesh, model.probe_points) = (Arc::new(mesh), Vec::new());
        model.carried_flow =
            model.carried_flow.map(|states| Arc::new(cells.iter().map(|&cell| states[cell as usize]).collect()));
        Self {
            model,
            owners: cells[own.len()..].iter().map(|&cell| owners[cell as usize]).collect(),
            numbers: cells,
            face_numbers: boundary_faces,
            ends,
            whole: GlobalSize { cells: owners.len() },
            regions: regions.for_cells(own),
            plane_axis,
        }
    }

    /// Builds the halo of the first `layers` layers by telling each owner which cells this rank copies. Adjacency is
    /// mutual, so the same ranks send their requests back.
    fn halo(&self, ranks: &Ranks, layers: usize) -> Halo {
        let owned = self.ends[0];
        let mut ghosts: BTreeMap<usize, Vec<u32>> = BTreeMap::new();
        for (cell, &rank) in (owned..self.ends[layers]).zip(&self.owners) {
            ghosts.entry(rank as usize).or_default().push(cell as u32);
        }
        let numbers = |cells: &[u32]| cells.iter().map(|&cell| self.numbers[cell as usize]).collect::<Vec<_>>();
        let neighbours: Vec<usize> = ghosts.keys().copied().collect();
        let asked = ranks.exchange(ghosts.iter().map(|(&rank, cells)| (rank, numbers(cells))), &neighbours);
        let border = |((rank, received), asked): ((usize, Vec<u32>), Vec<u32>)| Border {
            rank,
            sent: asked.into_iter().map(|number| place_of(number, &self.numbers[..owned]) as u32).collect(),
            received,
        };
        Halo { ranks: ranks.clone(), borders: ghosts.into_iter().zip(asked).map(border).collect() }
    }
}

/// The index of a number in an ascending list that contains it.
#[inline]
fn place_of(number: u32, numbers: &[u32]) -> usize {
    match numbers.get(number as usize) {
        Some(&found) if found == number => number as usize,
        _ => numbers.partition_point(|&other| other < number),
    }
}
