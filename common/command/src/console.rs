//! Messages on standard error, or to the program that has Rarefy inside it.

use std::{cell::RefCell, fmt::Display, io::Write, rc::Rc};

type Listener = Rc<dyn Fn(&str)>;

thread_local! {
    static LISTENER: RefCell<Option<Listener>> = RefCell::default();
}

/// Unlike `eprintln!`, this does not panic when standard error is closed.
pub fn say(message: impl Display) {
    match LISTENER.with_borrow(Option::clone) {
        Some(listener) => listener(&message.to_string()),
        None => drop(writeln!(std::io::stderr(), "{message}")),
    }
}

/// From now on all that this thread says goes to the `listener`.
pub fn listen(listener: impl Fn(&str) + 'static) {
    LISTENER.set(Some(Rc::new(listener)));
}

pub(crate) fn warn(warnings: &[impl Display]) {
    warnings.iter().for_each(|warning| say(format_args!("warning: {warning}")));
}
