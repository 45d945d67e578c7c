//! A set of triangles in named groups.

use rarefy_mesh::Vector;

/// Its front is the side from which the corners run anticlockwise.
pub type Triangle = [Vector; 3];

/// The triangles of one file or several, in the order of the files.
#[derive(Clone, Debug, Default)]
pub struct Surface {
    /// The name of the format, such as "binary STL".
    pub format: String,
    pub triangles: Vec<Triangle>,
    /// An index into `groups` for each triangle.
    pub group_of: Vec<u32>,
    /// The names that each group answers to, from the narrowest to the widest.
    pub groups: Vec<Vec<String>>,
}

/// It points to the front.
pub fn area_vector([a, b, c]: &Triangle) -> Vector {
    0.5 * (b - a).cross(&(c - a))
}

impl Surface {
    /// One group without a name.
    pub fn of_triangles(triangles: Vec<Triangle>) -> Self {
        Self { group_of: vec![0; triangles.len()], groups: vec![Vec::new()], triangles, ..Self::default() }
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        self.triangles.iter_mut().flatten().for_each(|corner| *corner *= factor);
        self
    }

    /// Adds the triangles of another file, which all answer to its `name` too.
    pub fn append(&mut self, other: Self, name: &str) {
        let first = self.groups.len() as u32;
        self.triangles.extend(other.triangles);
        self.group_of.extend(other.group_of.iter().map(|group| first + group));
        self.groups.extend(other.groups.into_iter().map(|names| [names, vec![name.to_owned()]].concat()));
    }

    /// The lowest and the highest corner of the box around the triangles that have an area.
    pub fn bounds(&self) -> [Vector; 2] {
        let corners = self.triangles.iter().filter(|triangle| has_area(triangle)).flatten();
        let start = [Vector::repeat(f64::INFINITY), Vector::repeat(f64::NEG_INFINITY)];
        corners.fold(start, |[low, high], corner| [low.inf(corner), high.sup(corner)])
    }

    /// The longest side of that box.
    pub fn extent(&self) -> f64 {
        let [low, high] = self.bounds();
        (high - low).max()
    }

    /// Each name, with its number of triangles, in the order of first use.
    pub fn names(&self) -> Vec<(&str, usize)> {
        let (mut sizes, mut names) = (vec![0; self.groups.len()], Vec::<(&str, usize)>::new());
        self.group_of.iter().for_each(|&group| sizes[group as usize] += 1);
        let mut places = rustc_hash::FxHashMap::default();
        for (group, size) in self.groups.iter().zip(sizes).filter(|&(_, size)| size > 0) {
            for (_, name) in group.iter().enumerate().filter(|&(k, name)| !group[..k].contains(name)) {
                let place = *places.entry(name).or_insert_with(|| {
                    names.push((name, 0));
                    names.len() - 1
                });
                names[place].1 += size;
            }
        }
        names
    }
}

/// Whether a triangle is wider than the round-off of its coordinates.
pub(crate) fn has_area(triangle @ [a, b, c]: &Triangle) -> bool {
    let (longest, magnitude) = ((b - a).norm().max((c - a).norm()), a.amax().max(b.amax()).max(c.amax()));
    area_vector(triangle).norm() > 1e-12 * longest * magnitude
}
