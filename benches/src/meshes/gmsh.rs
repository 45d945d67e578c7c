//! A tetrahedral mesh as a Gmsh 2.2 text file.

use super::joined;
use anyhow::{Result, bail};
use rarefy_mesh::{Mesh, Shape};

const TRIANGLE: u8 = 2;
const TETRAHEDRON: u8 = 4;

/// Boundary `n` is the physical group `n + 1`, and the cells are the group after the last.
pub fn text(mesh: &Mesh) -> Result<String> {
    let names = mesh.boundaries.iter().zip(1..).map(|(boundary, group)| format!("2 {group} \"{}\"", boundary.name));
    let nodes = mesh.nodes.iter().zip(1..).map(|(node, tag)| format!("{tag} {}", joined(node, " ")));
    let elements = elements(mesh)?.into_iter().zip(1..).map(|(element, tag)| format!("{tag} {element}"));
    let sections = [section("PhysicalNames", names), section("Nodes", nodes), section("Elements", elements)];
    Ok(format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n{}", sections.concat()))
}

fn section(name: &str, lines: impl Iterator<Item = String>) -> String {
    let lines: Vec<String> = lines.collect();
    format!("${name}\n{}\n{}\n$End{name}\n", lines.len(), lines.join("\n"))
}

fn elements(mesh: &Mesh) -> Result<Vec<String>> {
    let mut elements = Vec::new();
    for (boundary, group) in mesh.boundaries.iter().zip(1..) {
        elements.extend(boundary.faces.clone().map(|face| element(TRIANGLE, group, &mesh.face_nodes[face])));
    }
    for cell in 0..mesh.cells.len() {
        let Shape::Tetrahedron(corners) = mesh.shape(cell) else { bail!("cell {cell} is not a tetrahedron") };
        elements.push(element(TETRAHEDRON, mesh.boundaries.len() + 1, &corners));
    }
    Ok(elements)
}

fn element(kind: u8, group: usize, nodes: &[u32]) -> String {
    format!("{kind} 2 {group} {group} {}", joined(nodes.iter().map(|node| node + 1), " "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cavity::{Cavity, LID};
    use approx::assert_relative_eq;
    use rarefy_mesh::Vector;

    #[test]
    fn the_file_reads_back_as_the_cavity() {
        let cavity = Cavity { side: 3, tetrahedral: true, ..Cavity::standard().unwrap() };
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text(&cavity.mesh().unwrap()).unwrap()).unwrap();
        let mesh = rarefy_mesh::read(file.path(), 1.0).unwrap();
        assert_eq!((mesh.cells.len(), cavity.cells(), mesh.boundaries.len()), (162, 162, 6));
        assert_relative_eq!(mesh.volume(), 1.0, max_relative = 1e-12);
        let lid = mesh.boundaries.iter().find(|boundary| boundary.name == LID).unwrap();
        let area: Vector = mesh.faces[lid.faces.clone()].iter().map(|face| face.area * face.normal).sum();
        assert_relative_eq!(area, Vector::y(), epsilon = 1e-12);
    }
}
