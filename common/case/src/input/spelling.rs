//! The remedy for an unknown name. Only a slip of the hand or an abbreviation gets a suggestion, since a name that is
//! merely alike, as `t_vib` is to `t_tra`, stands for other physics.

use super::other_names::advice;
use strsim::osa_distance;

/// Words that are a letter away from some key, and are no misspelling of it.
const OTHER_WORDS: [&str; 4] = ["speed", "steps", "mode", "model"];

/// The remedy for a name that is not among `known`. Only a suggested spelling ends with a question mark.
pub(crate) fn hint(name: &str, known: &[&str]) -> String {
    let typed = words(name);
    let only = |is_meant: fn(&[String], &[String]) -> bool| {
        let mut meant = known.iter().filter(|known| is_meant(&typed, &words(known)));
        meant.next().filter(|_| meant.next().is_none()).map(|known| format!("did you mean `{known}`?"))
    };
    only(|typed, known| typed.concat() == known.concat())
        .or_else(|| advice(&typed.concat(), known).map(str::to_owned))
        .or_else(|| only(is_misspelt))
        .or_else(|| only(abbreviates))
        .unwrap_or_else(|| match known {
            [] => "remove it".to_owned(),
            _ => format!("use one of `{}`", known.join("`, `")),
        })
}

fn words(name: &str) -> Vec<String> {
    name.split(['_', '-', ' ']).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// Word for word the same but for slips.
fn is_misspelt(typed: &[String], known: &[String]) -> bool {
    // Within a longer name, the other words tell what is meant.
    let is_other_word = matches!(typed, [word] if OTHER_WORDS.contains(&word.as_str()));
    !is_other_word && typed.len() == known.len() && typed.iter().zip(known).all(|(typed, known)| is_slip(typed, known))
}

/// The first words of a name, each whole or cut short, as in `sampling` or `rot_dof`.
fn abbreviates(typed: &[String], known: &[String]) -> bool {
    let begins = |(typed, known): (&String, &String)| {
        typed == known || typed.len() >= 3 && known.starts_with(typed.as_str()) && labels(typed) == labels(known)
    };
    typed.concat().len() >= 3 && typed.len() <= known.len() && typed.iter().zip(known).all(begins)
}

fn is_slip(typed: &str, known: &str) -> bool {
    let [typed_letters, known_letters] = [typed, known].map(|word| word.chars().collect::<Vec<_>>());
    let changes: Vec<_> = typed_letters.iter().zip(&known_letters).enumerate().filter(|(_, (a, b))| a != b).collect();
    let length = known_letters.len();
    // One letter tells `xmin` from `ymin`, `wallx` from `wally`, and `t_rot` from `t_tot`.
    let is_other_label = typed_letters.len() == length
        && matches!(changes[..], [(at, (a, b))] if length < 4 || at == 0 && length < 6 || "xyz".contains(*a) && "xyz".contains(*b));
    let allowed = match length {
        ..3 => 0,
        3..8 => 1,
        _ => 2,
    };
    let distance = osa_distance(typed, known);
    // Two changes at the start make another word, as `irrotational` is of `rotational`.
    let keeps_start = distance < 2 || typed_letters.get(..2) == known_letters.get(..2);
    distance <= allowed && keeps_start && !is_other_label && labels(typed) == labels(known)
}

/// Digits and signs, which tell `wall1` from `wall2` and an ion from its atom.
fn labels(word: &str) -> String {
    word.replace(char::is_alphabetic, "")
}
