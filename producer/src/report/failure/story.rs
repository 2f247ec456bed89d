//! A run as text: its states, and the moves between them.

use scopecert_base::diagnostic::position;
use scopecert_base::source::Span;
use scopecert_eval::finding::{Move, Snapshot, Story};
use scopecert_logic::model::Module;
use serde_json::{Value, json};

use super::quote;

/// The most lines of one state.
const MOST_LINES: usize = 40;
const LINE_WIDTH: usize = 72;

/// Variables share lines, and each heap object has its own.
fn state_lines(state: &Snapshot) -> Vec<String> {
    let (mut lines, mut has_room) = (Vec::<String>::new(), false);
    for object in &state.objects {
        let omitted = (object.omitted > 0).then(|| format!("and {} more cells of {}", object.omitted, object.name));
        for text in object.equations().iter().map(ToString::to_string).chain(omitted) {
            match lines.last_mut() {
                Some(line) if has_room && !object.in_heap && line.len() + text.len() < LINE_WIDTH => {
                    *line += &format!("; {text}");
                }
                _ => lines.push(text),
            }
            has_room = !object.in_heap;
        }
    }
    if lines.len() > MOST_LINES {
        let more = lines.drain(MOST_LINES - 1..).count();
        lines.push(format!("and {more} more lines"));
    }
    lines
}

fn path_lines(module: &Module, path: &[Move]) -> Vec<String> {
    // Finding a line takes a scan of the file, and a long path repeats few spans.
    let mut written = std::collections::BTreeMap::new();
    let mut describe = |span: Span| {
        let text = || (position(&module.files, span).line.to_string(), quote(module, span).replace(';', ""));
        written.entry((span.start, span.end)).or_insert_with(text).clone()
    };
    let row = |one: &Move| match one {
        Move::At(span, effect) => (describe(*span), effect.clone()),
        Move::Skipped(count) => ((String::new(), "...".to_owned()), format!("{count} more")),
    };
    let rows: Vec<_> = path.iter().map(row).collect();
    let digits = rows.iter().map(|((line, _), _)| line.len()).max().unwrap_or(0);
    let width = rows.iter().map(|((_, code), _)| code.chars().count()).max().unwrap_or(0).min(LINE_WIDTH / 2);
    rows.iter().map(|((line, code), effect)| format!("{line:>digits$} | {code:width$}  // {effect}")).collect()
}

/// A paragraph for each state and one for the path, in the order of the run.
pub fn paragraphs(module: &Module, story: &Story) -> Vec<String> {
    let mut parts: Vec<_> = story.states().into_iter().map(|(word, state)| (word, state_lines(state))).collect();
    let before_end = parts.iter().take_while(|part| part.0 != "end").count();
    parts.insert(before_end, ("path", path_lines(module, &story.path)));
    let paragraph = |(word, lines): (&str, Vec<String>)| format!("{:7}{}", format!("{word}:"), lines.join("\n       "));
    let mut paragraphs: Vec<String> = parts.into_iter().filter(|part| !part.1.is_empty()).map(paragraph).collect();
    let is_in_name = |character: char| character.is_ascii_alphanumeric() || "_#".contains(character);
    if paragraphs.iter().flat_map(|text| text.split(|one| !is_in_name(one))).any(|name| name.starts_with("var#")) {
        paragraphs.push("a `var#` is a variable that an importing file may declare; `InHeap` rules it out".into());
    }
    paragraphs
}

pub fn json(module: &Module, story: &Story) -> Value {
    let path = story.path.iter().map(|one| match one {
        Move::At(span, effect) => json!({"span": position(&module.files, *span), "effect": effect}),
        Move::Skipped(count) => json!({"skipped": count}),
    });
    json!({
        "start": story.start.equations(),
        "state": story.midway.as_ref().map(|midway| midway.1.equations()),
        "path": path.collect::<Value>(),
        "end": story.end.equations(),
        "inputs": story.inputs.iter().map(ToString::to_string).collect::<Value>(),
    })
}
