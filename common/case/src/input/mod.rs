//! TOML that remembers where each value came from, so that every error can point at it and say what to type.

mod entry;
mod error;
mod other_names;
mod overrides;
mod quantities;
mod spelling;
mod syntax;
mod table;
mod text;
mod tree;

pub(crate) use entry::Entry;
pub use error::InputError;
pub(crate) use error::Result;
pub(crate) use spelling::hint;
pub(crate) use table::Table;
pub(crate) use text::read_text;
pub(crate) use tree::Node;

/// Parses the text of `file`, applies the `--set` arguments in order, and converts the values that have units.
pub(crate) fn parse(text: &str, file: &str, overrides: &[String]) -> Result<Node> {
    let mut root = Node::parse(text, file)?;
    for (index, argument) in overrides.iter().enumerate() {
        let origin = tree::Origin { place: format!("{file}, --set {argument}"), precedence: index + 1 };
        overrides::apply(&mut root, argument, &origin)?;
    }
    quantities::convert(&mut root)?;
    Ok(root)
}

/// The `mesh.cells` of a case file, read without making the mesh.
pub fn generator_cells(path: &std::path::Path, overrides: &[String]) -> std::result::Result<[f64; 3], InputError> {
    let document = parse(&read_text(path)?, &path.display().to_string(), overrides)?;
    Table::root(&document)?.open_table("mesh")?.require("cells", "[20, 20, 20]")?.triple(Entry::real)
}
