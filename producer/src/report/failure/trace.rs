//! A run as text and as JSON: its states, and the moves between them.

use std::collections::HashMap;

use scopecert_base::source::Span;
use scopecert_eval::counterexample::{Moment, Move, Snapshot, Trace};
use scopecert_ir::Module;
use serde_json::{Value, json};

use super::quote;

/// The most lines of one state.
const MOST_LINES: usize = 40;
/// Variables share a line until it is about this long.
const LINE_WIDTH: usize = 72;
/// The effects of the moves are aligned, but not further right than this.
const WIDEST_CODE: usize = 36;
/// The moves inside a call are indented, but by no more levels than this.
const DEEPEST_INDENT: usize = 6;
/// The width of the column that holds headings such as `start:`.
const HEADING_WIDTH: usize = 7;

/// A paragraph for each state and one for the path, in the order of the run. What would be empty is left out.
pub fn paragraphs(module: &Module, trace: &Trace) -> Vec<String> {
    let (end, before): (Vec<_>, Vec<_>) = trace.states().into_iter().partition(|(moment, _)| *moment == Moment::End);
    let of_state = |(moment, state): (Moment, &Snapshot)| paragraph(moment.heading(), &state_lines(state));
    let mut paragraphs = Vec::from_iter(before.into_iter().filter_map(of_state));
    paragraphs.extend(paragraph("path", &path_lines(module, &trace.path)));
    paragraphs.extend(end.into_iter().filter_map(of_state));
    if paragraphs.iter().any(|text| names_a_foreign_variable(text)) {
        paragraphs.push("a `var#` is a variable that an importing file may declare; `InHeap` rules it out".into());
    }
    if trace.states().iter().any(|(_, state)| state.objects.iter().any(|object| object.live.is_some())) {
        paragraphs.push(match module.is_c() {
            true => "`live` counts the elements of a block; one with 0 is freed, or was never allocated".into(),
            false => "`live` counts the valid objects of a row; an object with 0 is dead".into(),
        });
    }
    if trace.has_exited {
        paragraphs.push("the run ends in `exit` or `abort`".into());
    }
    if trace.reads_through_null {
        paragraphs.push("in an annotation, a read through NULL gives some value, which need not be 0".into());
    }
    if !trace.changed_while_dead.is_empty() {
        let changes = Vec::from_iter(trace.changed_while_dead.iter().map(ToString::to_string)).join(", ");
        let allocation = if module.is_c() { "a `malloc`" } else { "an `alloc`" };
        paragraphs.push(format!("after {allocation} or a `free`, dead memory may hold anything: here {changes}"));
    }
    paragraphs
}

fn paragraph(heading: &str, lines: &[String]) -> Option<String> {
    if lines.is_empty() {
        return None;
    }
    let line_break = format!("\n{:HEADING_WIDTH$}", "");
    Some(format!("{:HEADING_WIDTH$}{}", format!("{heading}:"), lines.join(&line_break)))
}

/// Whether a name such as `var#1` occurs in the text. `Envvar#1` is no such name.
fn names_a_foreign_variable(text: &str) -> bool {
    let is_in_name = |character: char| character.is_ascii_alphanumeric() || "_#".contains(character);
    text.split(|character| !is_in_name(character)).any(|name| name.starts_with("var#"))
}

/// The equations of a state. Variables share lines, and each heap object has its own.
fn state_lines(state: &Snapshot) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut last_is_shared = false;
    for object in &state.objects {
        let mut texts = Vec::from_iter(object.equations().iter().map(ToString::to_string));
        if object.omitted > 0 {
            texts.push(format!("and {} more cells of {}", object.omitted, object.name));
        }
        for (position, text) in texts.into_iter().enumerate() {
            match lines.last_mut() {
                Some(line) if last_is_shared && !object.in_heap && line.len() + text.len() < LINE_WIDTH => {
                    *line += &format!("; {text}");
                }
                Some(line) if object.in_heap && position > 0 && text.starts_with("live(") => {
                    *line += &format!("; {text}");
                }
                _ => lines.push(text),
            }
            last_is_shared = !object.in_heap;
        }
    }
    if lines.len() > MOST_LINES {
        let left_out = lines.split_off(MOST_LINES - 1);
        lines.push(format!("and {} more lines", left_out.len()));
    }
    lines
}

/// One line of a path, such as `12 | n := n + 1  // n = 3`.
struct Row {
    line_number: String,
    code: String,
    effect: String,
}

fn path_lines(module: &Module, path: &[Move]) -> Vec<String> {
    // Finding a line takes a scan of the file, and a long path repeats few spans.
    let mut line_numbers = HashMap::new();
    let mut line_of = |span: Span| *line_numbers.entry(span).or_insert_with(|| module.position(span).line);
    let mut rows = Vec::new();
    for step in path {
        rows.push(match step {
            Move::At { span, depth, effect } => Row {
                line_number: line_of(*span).to_string(),
                code: "  ".repeat(*depth.min(&DEEPEST_INDENT)) + &quote(module, *span).replace(';', ""),
                effect: effect.clone(),
            },
            Move::Skipped(count) => {
                Row { line_number: String::new(), code: "...".into(), effect: format!("{count} more") }
            }
        });
    }
    let digits = rows.iter().map(|row| row.line_number.len()).max().unwrap_or(0);
    let width = rows.iter().map(|row| row.code.chars().count()).max().unwrap_or(0).min(WIDEST_CODE);
    rows.iter().map(|row| format!("{:>digits$} | {:width$}  // {}", row.line_number, row.code, row.effect)).collect()
}

pub fn json(module: &Module, trace: &Trace) -> Value {
    let path = trace.path.iter().map(|step| match step {
        Move::At { span, depth, effect } => {
            json!({"span": module.position(*span), "effect": effect, "depth": depth})
        }
        Move::Skipped(count) => json!({"skipped": count}),
    });
    let mut document = json!({
        "start": trace.start.equations(),
        "state": trace.midway.as_ref().map(|midway| midway.state.equations()),
        "path": path.collect::<Value>(),
        "end": trace.end.equations(),
        "result": trace.result,
        "inputs": trace.inputs.iter().map(ToString::to_string).collect::<Value>(),
    });
    if module.is_c() {
        document["exited"] = json!(trace.has_exited);
    }
    document
}
