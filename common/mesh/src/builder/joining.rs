//! Turns boundaries of a finished mesh into periodic pairs.

use super::congruence::Congruence;
use super::numbering::used_boundaries;
use crate::{Across, Face, Mesh, MeshError, Sector, Vector};

/// A face whose normal a rotation changes by less than this lies across the axis.
const UNTURNED: f64 = 1e-9;

#[doc(hidden)]
impl Mesh {
    /// The mesh with each pair of named boundaries joined, so that gas that leaves through one enters through the other.
    ///
    /// The translation or the rotation is found from the faces. Coordinates may be rounded: the second boundary's nodes
    /// are moved onto the images of the first one's. Cells keep their numbers, and the joined boundaries are gone.
    pub fn joined(self, pairs: &[[&str; 2]]) -> Result<Mesh, MeshError> {
        let names = pairs.as_flattened();
        if let Some(twice) = (1..names.len()).find(|&k| names[..k].contains(&names[k])) {
            return Err(refusal(format!("`{}` is named twice; give each boundary one partner", names[twice])));
        }
        let of_pair = |&[first, second]: &[&str; 2]| {
            self.congruence(&format!("`{first}` and `{second}`"), [&self.faces_of(first)?, &self.faces_of(second)?])
        };
        let congruences = pairs.iter().map(of_pair).collect::<Result<Vec<_>, _>>()?;
        if congruences.is_empty() { Ok(self) } else { self.with_pairs(&congruences) }
    }

    /// A sector whose two sides are a rotated pair in place of mirrors, so that its gas can turn about the axis. The
    /// boundary [`Sector::SIDES`] is gone.
    pub fn with_swirl(self) -> Result<Mesh, MeshError> {
        let (behind, ahead): (Vec<usize>, Vec<usize>) =
            self.faces_of(Sector::SIDES)?.into_iter().partition(|&face| self.faces[face].normal.z < 0.0);
        let congruence = self.congruence("the wedge's two sides", [&behind, &ahead])?;
        self.with_pairs(&[congruence])
    }
}

impl Mesh {
    fn faces_of(&self, name: &str) -> Result<Vec<usize>, MeshError> {
        let boundary = self.boundaries.iter().find(|boundary| boundary.name == name).ok_or_else(|| {
            let names: Vec<String> = self.boundaries.iter().map(|boundary| format!("`{}`", boundary.name)).collect();
            let remedy = if names.is_empty() { "remove the pair".into() } else { format!("use {}", names.join(", ")) };
            refusal(format!("the mesh has no boundary `{name}` that is not yet joined; {remedy}"))
        })?;
        Ok(boundary.faces.clone().collect())
    }

    /// `names` says what the two sides are, for an error.
    fn congruence(&self, names: &str, sides: [&[usize]; 2]) -> Result<Congruence, MeshError> {
        const REMEDY: &str = "check the names, and mesh one as a copy of the other (in Gmsh, with `Periodic Curve` or \
                              `Periodic Surface`)";
        let [first, second] = sides.map(<[usize]>::len);
        if first != second {
            return Err(refusal(format!("{names} have {first} and {second} faces, and cannot be joined; {REMEDY}")));
        }
        let place = |face: usize| {
            let [x, y, z]: [f32; 3] = self.faces[face].centre.cast().into();
            format!("({x}, {y}, {z})")
        };
        let congruence = Congruence::find(self, sides).map_err(|face| {
            let fault = format!("the face at {} finds no partner", place(face));
            refusal(format!("{names} are not shifted or rotated copies of each other: {fault}; {REMEDY}"))
        })?;
        // `Mesh::turn` knows a rotated pair by its normals.
        let is_unturned =
            |normal: Vector| congruence.motion.turn.is_some_and(|r| (r * normal - normal).norm() < UNTURNED);
        if let Some(&face) = sides[0].iter().find(|&&face| is_unturned(self.faces[face].normal)) {
            let fault = format!("the face at {} is at right angles to the axis", place(face));
            return Err(refusal(format!("{names} are a rotated pair, and {fault}; cut the sector without steps")));
        }
        Ok(congruence)
    }

    fn with_pairs(mut self, congruences: &[Congruence]) -> Result<Mesh, MeshError> {
        let mut across: Vec<Across> = self.faces.iter().map(|face| face.across).collect();
        let mut is_rotated: Vec<bool> = (0..across.len()).map(|face| self.is_rotated(face)).collect();
        let mut first_nodes = vec![0; across.len()];
        for Congruence { motion, faces, nodes } in congruences {
            for &[node, image] in nodes.iter().filter(|[node, image]| node != image) {
                self.nodes[image as usize] = motion.of(&self.nodes[node as usize]);
            }
            for &(face, partner, start) in faces {
                (across[face], across[partner]) = (Across::Periodic(partner as u32), Across::Periodic(face as u32));
                [is_rotated[face], is_rotated[partner]] = [motion.turn.is_some(); 2];
                first_nodes[partner] = start;
            }
        }
        let polygons = self.face_nodes.iter().zip(first_nodes);
        self.face_nodes =
            polygons.map(|(nodes, first)| nodes[first..].iter().chain(&nodes[..first]).copied()).collect();

        // `measure` takes any periodic face for a translated one, so each is measured as an outer face.
        let periodic = self.faces.iter_mut().filter(|face| matches!(face.across, Across::Periodic(_)));
        periodic.for_each(|face| face.across = Across::Boundary(0));
        self.measure()?;
        for (face, across) in across.into_iter().enumerate() {
            self.faces[face].across = across;
            if let Across::Periodic(partner) = across
                && (partner as usize) < face
                && !is_rotated[face]
            {
                let Face { normal, area, .. } = self.faces[partner as usize];
                (self.faces[face].normal, self.faces[face].area) = (-normal, area);
            }
        }
        Ok(self.with_faces_in_order())
    }

    /// Boundary faces come first, by boundary, and the rest follow by owner.
    fn with_faces_in_order(self) -> Mesh {
        let mut order: Vec<usize> = (0..self.faces.len()).collect();
        order.sort_by_key(|&face| match self.faces[face].across {
            Across::Boundary(boundary) => (0, boundary),
            Across::Cell(_) | Across::Periodic(_) => (1, self.faces[face].owner),
        });
        let mut numbers = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&face, number)| numbers[face] = number);
        let renumbered = |&face: &usize| match self.faces[face] {
            face @ Face { across: Across::Periodic(partner), .. } => {
                Face { across: Across::Periodic(numbers[partner as usize]), ..face }
            }
            face => face,
        };
        let mut faces: Vec<Face> = order.iter().map(renumbered).collect();
        let names = self.boundaries.iter().map(|boundary| boundary.name.clone()).zip(0..).collect();
        Mesh {
            boundaries: used_boundaries(&mut faces, names),
            faces,
            face_nodes: order.iter().map(|&face| self.face_nodes[face].iter().copied()).collect(),
            cell_faces: self.cell_faces.iter().map(|faces| faces.iter().map(|&face| numbers[face as usize])).collect(),
            ..self
        }
    }
}

fn refusal(reason: String) -> MeshError {
    MeshError::Setting { key: "periodic", reason }
}

#[cfg(test)]
mod tests {
    use crate::{Across, Beyond, BoxSpec, GradientStencils, Mesh, SphereSpec, Split, Term, Vector};
    use nalgebra::{Matrix3, Rotation3};

    const CUBE: BoxSpec = BoxSpec { cells: [4, 5, 3], wall_spacing: Some(0.1), periodic: [false; 3] };

    /// The mesh askew and off the origin, with five decimals.
    fn as_in_a_file(mesh: &Mesh) -> Mesh {
        let askew = Rotation3::from_euler_angles(0.3, -0.7, 1.1);
        mesh.with_nodes_moved(|node| (askew * node).map(|x| ((x + 2.0) * 1e5).round() / 1e5)).unwrap()
    }

    /// The number of periodic faces. Asserts that the nodes of each, once across, are its partner's.
    fn periodic_faces(mesh: &Mesh) -> usize {
        let check = |face: usize| {
            let Across::Periodic(partner) = mesh.faces[face].across else { return false };
            let Beyond::Cell { shift, .. } = mesh.side(mesh.faces[face].owner as usize, face).beyond else { panic!() };
            let (centre, turn) = (mesh.faces[face].centre, mesh.turn(face).unwrap_or_default());
            assert!((turn * mesh.faces[face].normal + mesh.faces[partner as usize].normal).norm() < 1e-12);
            for image in mesh.face_points(face).map(|point| centre + shift + turn * (point - centre)) {
                assert!(mesh.face_points(partner as usize).any(|point| (point - image).norm() < 1e-12));
            }
            true
        };
        (0..mesh.faces.len()).filter(|&face| check(face)).count()
    }

    #[test]
    fn rounded_boundaries_are_joined_exactly() {
        let before = as_in_a_file(&CUBE.build().unwrap());
        let mesh = before.clone().joined(&[["xmin", "xmax"], ["zmax", "zmin"]]).unwrap();
        assert_eq!(periodic_faces(&mesh), 2 * (15 + 20));
        assert!((0..mesh.faces.len()).all(|face| mesh.turn(face).is_none()));
        let boundaries: Vec<_> = mesh.boundaries.iter().map(|b| (b.name.as_str(), b.faces.clone())).collect();
        assert_eq!(boundaries, [("ymin", 0..12), ("ymax", 12..24)]);
        for (cell, old) in before.cells.iter().enumerate() {
            assert_eq!(mesh.cells[cell].source_index, old.source_index);
            assert!((mesh.cells[cell].volume / old.volume - 1.0).abs() < 1e-3);
            assert!(mesh.sides(cell).map(|side| side.normal * side.area).sum::<Vector>().norm() < 1e-13);
        }
        let all = mesh.joined(&[["ymin", "ymax"]]).unwrap();
        assert_eq!((periodic_faces(&all), all.boundary_face_count()), (2 * (15 + 20 + 12), 0));
    }

    /// The cube bent about a line along x, so that its ends in z are this angle apart.
    fn bent(split: Option<Split>, degrees: f64, twist: f64) -> Mesh {
        let spec = BoxSpec { cells: [3, 3, 8], wall_spacing: None, ..CUBE };
        let place = |node: &Vector| {
            let (sin, cos) = (degrees.to_radians() * node.z + twist * node.y * (1.0 + node.x)).sin_cos();
            Vector::new(node.x, (1.5 + node.y) * cos, (1.5 + node.y) * sin)
        };
        split.map_or(spec.build(), |split| spec.build_split(split)).unwrap().with_nodes_moved(place).unwrap()
    }

    #[test]
    fn the_angle_of_a_rotated_pair_is_found_from_its_faces() {
        for degrees in [0.5, 30.0, 90.0, 180.0, 270.0] {
            for (split, twist) in [(None, 0.0), (None, 0.002 * degrees), (Some(Split::Tetrahedra), 0.0)] {
                let mesh = as_in_a_file(&bent(split, degrees, twist)).joined(&[["zmin", "zmax"]]).unwrap();
                let turns: Vec<_> = (0..mesh.faces.len()).filter_map(|face| mesh.turn(face)).collect();
                assert!(turns.len() == periodic_faces(&mesh) && turns.len() >= 18);
                let cosine = |turn: &Rotation3<f64>| 0.5 * (turn.matrix().trace() - 1.0);
                assert!(turns.iter().all(|turn| (cosine(turn) - degrees.to_radians().cos()).abs() < 3e-5), "{degrees}");
            }
        }
    }

    #[test]
    fn gradients_across_a_rotated_pair_are_exact_for_a_rigid_rotation() {
        let spin = Matrix3::new(0.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 1.0, 0.0);
        let wedge = SphereSpec { cells: [3, 6, 1], wall_spacing: None, outer_radius: 2.0 }.build_sector(0.1).unwrap();
        let sector = bent(Some(Split::Tetrahedra), 100.0, 0.0).joined(&[["zmin", "zmax"]]);
        for mesh in [wedge.with_swirl().unwrap(), sector.unwrap()] {
            let (stencils, velocity) =
                (GradientStencils::new(&mesh, |_| false), |cell: usize| spin * mesh.cells[cell].centre);
            for cell in 0..mesh.cells.len() {
                let change = |term: &Term| {
                    let other = velocity(term.cell as usize);
                    (term.mirror.map_or(other, |face| mesh.image(face as usize, &other)) - velocity(cell))
                        * term.weight.transpose()
                };
                assert!((stencils.of(cell).iter().map(change).sum::<Matrix3<f64>>() - spin).norm() < 1e-9);
            }
        }
    }

    #[test]
    fn boundaries_that_do_not_match_are_refused_with_a_remedy() {
        let cube = CUBE.build().unwrap();
        let tapered = cube.with_nodes_moved(|p| Vector::new(p.x, p.y * (1.0 + 0.01 * p.x), p.z)).unwrap();
        let prisms = BoxSpec { cells: [2, 2, 1], wall_spacing: None, ..CUBE }.build_split(Split::Prisms).unwrap();
        for (mesh, pairs, words) in [
            (&cube, &[["xmin", "right"]][..], "no boundary `right` that is not yet joined; use `xmin`, `xmax`"),
            (&cube, &[["xmin", "xmax"], ["ymin", "xmin"]], "`xmin` is named twice"),
            (&prisms, &[["xmin", "zmax"]], "have 2 and 8 faces"),
            (&tapered, &[["xmin", "xmax"]], "the face at (-0.5, "),
        ] {
            let message = mesh.clone().joined(pairs).unwrap_err().to_string();
            assert!(message.starts_with("mesh.periodic: ") && message.contains(words), "{message}");
        }
    }
}
