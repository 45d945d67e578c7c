//! The markup. Text is escaped here; a `body` is markup already.

use rarefy_case::printable;

const STYLE: &str = include_str!("style.css");

pub(super) fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(printable(text), |text, (sign, entity)| text.replace(*sign, entity))
}

pub(super) fn page(title: &str, lead: &str, body: &str) -> String {
    let (title, lead) = (escaped(title), escaped(lead));
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n\
         <title>{title} · Rarefy</title>\n<style>\n{STYLE}</style>\n</head>\n\
         <body>\n<h1>{title}</h1>\n<p>{lead}</p>\n{body}</body>\n</html>\n"
    )
}

/// A titled section, or nothing if the body is empty.
pub(super) fn section(title: &str, body: &str) -> String {
    if body.is_empty() { String::new() } else { format!("<h2>{}</h2>\n{body}\n", escaped(title)) }
}

pub(super) fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", escaped(text))
}

/// Results in large type, each with its name above and a remark below.
pub(super) fn cards(all: &[[String; 3]]) -> String {
    let card = |parts: &[String; 3]| {
        let [name, value, remark] = parts.each_ref().map(|part| escaped(part));
        format!("<div><dt>{name}</dt><dd><b>{value}</b>{remark}</dd></div>\n")
    };
    format!("<dl class=\"cards\">\n{}</dl>\n", String::from_iter(all.iter().map(card)))
}

/// Figures side by side, under a line of text.
pub(super) fn gallery(heading: &str, figures: &[String]) -> String {
    format!("<p class=\"note\">{}</p>\n<div class=\"gallery\">\n{}</div>\n", escaped(heading), figures.concat())
}

pub(super) fn figure(caption_markup: &str, svg: &str) -> String {
    format!("<figure><figcaption>{caption_markup}</figcaption>\n{svg}</figure>\n")
}

pub(super) fn table(class: &str, heads: &[String], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let line = |tag: &str, cells: &[String]| {
        let cells: String = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell))).collect();
        if cells.is_empty() { cells } else { format!("<tr>{cells}</tr>\n") }
    };
    let rows: String = rows.into_iter().map(|row| line("td", &row)).collect();
    format!("<div class=\"scroll\"><table class=\"{class}\">\n{}{rows}</table></div>\n", line("th", heads))
}
