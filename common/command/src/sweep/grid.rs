//! The points of a sweep: every combination of the values of `--vary`.

use rarefy_case::InputError;

const MOST_POINTS: usize = 100_000;
/// A folder's name has at most this many signs of the values.
const LONGEST_NAME: usize = 100;

pub(super) struct Grid {
    pub keys: Vec<String>,
    values: Vec<Vec<String>>,
}

impl Grid {
    /// From arguments such as `freestream.mach=2,5,10`.
    pub fn new(arguments: &[String]) -> Result<Self, InputError> {
        let mut grid = Self { keys: Vec::new(), values: Vec::new() };
        for argument in arguments {
            let error = |message: &str| InputError::new(&format!("--vary {argument}"), "", message);
            let Some((key, list)) = split(argument, '=')
                .split_first()
                .filter(|(key, rest)| !key.is_empty() && !rest.is_empty())
                .map(|(key, rest)| (key.to_string(), rest.join("=")))
            else {
                return Err(error("write KEY=A,B,C, as in freestream.angle_of_attack=0,5,10"));
            };
            let values: Vec<String> = split(&list, ',').into_iter().map(String::from).collect();
            if values.iter().any(String::is_empty) {
                return Err(error("a value is empty; separate the values by single commas"));
            }
            if grid.keys.contains(&key) || values.iter().collect::<std::collections::BTreeSet<_>>().len() < values.len()
            {
                return Err(error("the key or one of its values is given twice; keep one"));
            }
            grid.keys.push(key);
            grid.values.push(values);
            if grid.len() > MOST_POINTS {
                return Err(error(&format!("the sweep would have over {MOST_POINTS} points; vary fewer values")));
            }
        }
        Ok(grid)
    }

    pub fn len(&self) -> usize {
        self.values.iter().map(Vec::len).product()
    }

    /// The values of a point. From one to the next, those of the last key change first.
    pub fn point(&self, mut number: usize) -> Vec<String> {
        let mut pick = |values: &Vec<String>| {
            let place = number % values.len();
            number /= values.len();
            values[place].clone()
        };
        let mut point: Vec<String> = self.values.iter().rev().map(&mut pick).collect();
        point.reverse();
        point
    }

    /// All points, to and fro, so that each differs from the one before in one value. The keys that are `inner` change first.
    pub fn path(&self, is_inner: impl Fn(&str) -> bool) -> Vec<usize> {
        let (mut keys, mut path) = (Vec::from_iter(0..self.keys.len()), vec![0]);
        keys.sort_by_key(|&key| is_inner(&self.keys[key]));
        for key in keys {
            let (count, stride) =
                (self.values[key].len(), self.values[key + 1..].iter().map(Vec::len).product::<usize>());
            let along = |(row, first): (usize, usize)| {
                (0..count).map(move |k| first + stride * if row % 2 == 0 { k } else { count - 1 - k })
            };
            path = path.into_iter().enumerate().flat_map(along).collect();
        }
        path
    }

    pub fn overrides(&self, number: usize) -> Vec<String> {
        self.keys.iter().zip(self.point(number)).map(|(key, value)| format!("{key}={value}")).collect()
    }

    /// The name of a point's folder. It stays the same if the sweep gains values.
    pub fn folder(&self, number: usize) -> String {
        let parts = self
            .keys
            .iter()
            .zip(self.point(number))
            .map(|(key, value)| format!("{}={value}", key.rsplit('.').next().unwrap_or(key)));
        let name = parts.collect::<Vec<_>>().join(",");
        let is_plain = |sign: char| sign.is_ascii_lowercase() || sign.is_ascii_digit() || "_-+.=,".contains(sign);
        let plain: String = name
            .chars()
            .take(LONGEST_NAME)
            .map(|sign| if is_plain(sign) || sign.is_ascii_uppercase() { sign } else { '_' })
            .collect();
        if name.len() <= LONGEST_NAME && name.chars().all(is_plain) {
            name
        } else {
            format!("{plain}-{:08x}", crc32fast::hash(name.as_bytes()))
        }
    }
}

/// The parts between those `separator`s that are in no brackets or quotes.
fn split(text: &str, separator: char) -> Vec<&str> {
    let (mut depth, mut quote) = (0, None);
    let parts = text.split(|sign: char| {
        match (quote, sign) {
            (Some(opening), _) => quote = quote.filter(|_| sign != opening),
            (None, '"' | '\'') => quote = Some(sign),
            (None, '[' | '{' | '(') => depth += 1,
            (None, ']' | '}' | ')') => depth -= 1,
            _ => return depth == 0 && sign == separator,
        }
        false
    });
    parts.map(str::trim).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(arguments: &[&str]) -> Result<Grid, InputError> {
        Grid::new(&arguments.iter().map(|&argument| argument.to_owned()).collect::<Vec<_>>())
    }

    #[test]
    fn lists_and_tables_are_single_values_and_folders_are_safe() {
        let grid = grid(&["a.direction=[1,0,0], [0,1,0]", "b={x=1,y=2},../up,'p,q'"]).unwrap();
        assert_eq!(grid.overrides(3), ["a.direction=[0,1,0]", "b={x=1,y=2}"]);
        let folders: std::collections::BTreeSet<String> = (0..grid.len()).map(|point| grid.folder(point)).collect();
        assert!(folders.len() == 6 && folders.iter().all(|name| !name.contains(['/', '\''])));
    }

    #[test]
    fn the_path_changes_one_value_at_a_time_and_the_inner_key_first() {
        let grid = grid(&["angle=0,5,10", "mach=2,3"]).unwrap();
        assert_eq!([grid.path(|_| false), grid.path(|key| key == "angle")], [[0, 1, 3, 2, 4, 5], [0, 2, 4, 5, 3, 1]]);
        assert_eq!(grid.folder(3), "angle=5,mach=3");
    }

    #[test]
    fn a_bad_argument_is_refused() {
        for arguments in [&["mach"][..], &["=1"], &["mach="], &["mach=1,,2"], &["mach=1,1"], &["mach=1", "mach=2"]] {
            assert!(grid(arguments).is_err(), "{arguments:?}");
        }
    }
}
