//! The order of the nodes round a face.

use crate::CellFault;
use crate::mesh::edges;

pub(crate) fn has_repeats(nodes: &[u32]) -> bool {
    (1..nodes.len()).any(|k| nodes[..k].contains(&nodes[k]))
}

pub(crate) fn without_collapsed_edges(polygon: impl Iterator<Item = u32> + Clone) -> impl Iterator<Item = u32> {
    polygon.clone().zip(polygon.cycle().skip(1)).filter(|(from, to)| from != to).map(|(from, _)| from)
}

/// Whether two polygons on the same nodes go round in opposite directions.
pub(super) fn are_opposite(first: &[u32], second: &[u32]) -> bool {
    let backwards = second.iter().rev().cycle().skip_while(|&&node| node != first[0]);
    first.iter().eq(backwards.take(first.len()))
}

/// Whether every edge is traversed as often in one direction as in the other.
pub(super) fn edges_cancel(faces: &[Vec<u32>]) -> bool {
    let count = faces.iter().map(Vec::len).sum::<usize>() / 2;
    let (mut rising, mut falling) = (Vec::with_capacity(count), Vec::with_capacity(count));
    for (from, to) in faces.iter().flat_map(|face| edges(face)) {
        let list = if from < to { &mut rising } else { &mut falling };
        list.push(u64::from(from.min(to)) << 32 | u64::from(from.max(to)));
    }
    rising.sort_unstable();
    falling.sort_unstable();
    rising == falling
}

/// Whether two of the faces lie back to back, which would make a cell its own neighbour.
pub(super) fn has_twins(faces: &[Vec<u32>]) -> bool {
    let are_twins = |a: &[u32], b: &[u32]| a.len() == b.len() && b.contains(&a[0]) && are_opposite(a, b);
    (1..faces.len()).any(|k| faces[..k].iter().any(|other| are_twins(other, &faces[k])))
}

/// Reverses faces of a polyhedron until every edge is traversed once in each direction.
pub(super) fn wind_alike(faces: &mut [Vec<u32>]) -> Result<(), CellFault> {
    let neighbours = edge_neighbours(faces)?;
    let mut reversed = vec![None; faces.len()];
    let mut pending = vec![(0, false)];
    while let Some((face, reverse)) = pending.pop() {
        match reversed[face].replace(reverse) {
            None => pending.extend(neighbours[face].iter().map(|&(other, clashes)| (other, reverse != clashes))),
            Some(earlier) if earlier != reverse => return Err(CellFault::NotClosed),
            Some(_) => {}
        }
    }
    for (face, reverse) in faces.iter_mut().zip(reversed) {
        if reverse.ok_or(CellFault::NotClosed)? {
            face.reverse();
        }
    }
    Ok(())
}

/// For each face, the faces across its edges, and whether they traverse that edge in the same direction.
fn edge_neighbours(faces: &[Vec<u32>]) -> Result<Vec<Vec<(usize, bool)>>, CellFault> {
    let mut uses = Vec::new();
    for (face, nodes) in faces.iter().enumerate() {
        uses.extend(edges(nodes).map(|(from, to)| ((from.min(to), from.max(to)), face, from < to)));
    }
    uses.sort_unstable();
    let mut neighbours = vec![Vec::new(); faces.len()];
    for edge in uses.chunk_by(|a, b| a.0 == b.0) {
        let &[(_, first, first_rises), (_, second, second_rises)] = edge else { return Err(CellFault::NotClosed) };
        neighbours[first].push((second, first_rises == second_rises));
        neighbours[second].push((first, first_rises == second_rises));
    }
    Ok(neighbours)
}
