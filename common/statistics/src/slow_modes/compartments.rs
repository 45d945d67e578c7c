//! Cuts a mesh at its necks: the watershed of the distance from the walls.

use rarefy_model::Model;

/// Two basins stay apart if both are this many times as wide as the neck between them.
const NARROWING: f64 = 3.0;
/// A mesh with more is cut only at its narrower necks.
const MOST_COMPARTMENTS: usize = 32;
const NARROWEST: f64 = 1e4;

pub(super) struct Compartments {
    pub of_cells: Vec<u8>,
    pub count: usize,
}

impl Compartments {
    /// `None` if the mesh has too many separate regions.
    pub fn of(model: &Model) -> Option<Self> {
        let distances = model.wall_distances();
        let mut order: Vec<u32> = (0..distances.len() as u32).collect();
        order.sort_by(|&a, &b| distances[b as usize].total_cmp(&distances[a as usize]));
        let narrowings = std::iter::successors(Some(NARROWING), |narrowing| Some(2.0 * narrowing));
        narrowings.take_while(|&narrowing| narrowing < NARROWEST).find_map(|narrowing| {
            let peaks = flood(model, &distances, &order, narrowing);
            let roots: Vec<u32> =
                peaks.iter().zip(0..).filter(|&(&peak, cell)| peak == cell).map(|(_, cell)| cell).collect();
            let number = |peak: &u32| roots.partition_point(|root| root < peak) as u8;
            (roots.len() <= MOST_COMPARTMENTS)
                .then(|| Self { of_cells: peaks.iter().map(number).collect(), count: roots.len() })
        })
    }
}

/// The peak of each cell's basin: its cell farthest from the walls. The cells are flooded in `order`, the farthest first.
fn flood(model: &Model, distances: &[f64], order: &[u32], narrowing: f64) -> Vec<u32> {
    const DRY: u32 = u32::MAX;
    let mut parents = vec![DRY; order.len()];
    for cell in order.iter().map(|&cell| cell as usize) {
        let flooded = model.mesh.neighbours(cell).filter(|&next| parents[next] != DRY);
        let uphill = flooded.max_by(|&a, &b| distances[a].total_cmp(&distances[b]));
        parents[cell] = uphill.unwrap_or(cell) as u32;
        for next in model.mesh.neighbours(cell) {
            if parents[next] != DRY {
                let (own, other) = (root(&mut parents, cell), root(&mut parents, next));
                let (lower, higher) = if distances[own] < distances[other] { (own, other) } else { (other, own) };
                if distances[lower] <= narrowing * distances[cell] {
                    parents[lower] = higher as u32;
                }
            }
        }
    }
    (0..order.len()).map(|cell| root(&mut parents, cell) as u32).collect()
}

/// The root of an item's tree, which is made flatter on the way.
pub(super) fn root(parents: &mut [u32], mut item: usize) -> usize {
    while parents[item] as usize != item {
        parents[item] = parents[parents[item] as usize];
        item = parents[item] as usize;
    }
    item
}
