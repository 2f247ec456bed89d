//! How two statements differ: in a clause, in a line of the program, or in a definition beneath them.

use std::collections::{BTreeMap, HashMap};

use scopecert_kernel::internals::{Declaration, Kind, Theorem, statement_text};
use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::contents::Contents;

/// Compares the statements of two certificates, and shows each changed definition only once.
pub struct Comparison<'a> {
    old: &'a Contents<'a>,
    new: &'a Contents<'a>,
    /// The theorem under which each changed definition was shown.
    shown: HashMap<&'a str, &'a str>,
}

impl<'a> Comparison<'a> {
    pub fn new(old: &'a Contents<'a>, new: &'a Contents<'a>) -> Self {
        Comparison { old, new, shown: HashMap::new() }
    }

    /// The lines that tell two statements apart, given their positions.
    pub fn explain(&mut self, old: usize, new: usize) -> Vec<String> {
        let (before, after) = (&self.old.theorems()[old], &self.new.theorems()[new]);
        let renamed = Theorem { names: after.names.clone(), ..before.clone() };
        let renamed = statement_text(&self.old.terms, &renamed, self.old.longest_item);
        let mut lines = least_difference([self.old.statement(old), renamed], &self.new.statement(new));
        let (was, is) = (self.old.reached(old), self.new.reached(new));
        let was: HashMap<&str, &Declaration> =
            was.keys().map(|&index| &self.old.terms.declarations[index]).map(|one| (&one.name[..], one)).collect();
        for &index in is.keys() {
            let now = &self.new.terms.declarations[index];
            let Some(&earlier) = was.get(&now.name[..]) else {
                lines.push(format!("{} is new to it{}:", title(now), self.way(&is, index)));
                lines.extend(self.once(now, after.name, added(&self.new.definition(now))));
                continue;
            };
            // A record's names are its fields; any other names mean nothing.
            let names =
                if earlier.kind == Kind::Record || now.kind == Kind::Record { &earlier.names } else { &now.names };
            let renamed = Declaration { names: names.clone(), ..earlier.clone() };
            let difference =
                least_difference([earlier, &renamed].map(|one| self.old.definition(one)), &self.new.definition(now));
            if !difference.is_empty() {
                lines.push(format!("{} changed{}:", title(now), self.way(&is, index)));
                lines.extend(self.once(now, after.name, difference));
            }
        }
        if lines.is_empty() {
            lines.push("the two are encoded differently, or differ only where they are too long to print".into());
        }
        lines
    }

    fn once(&mut self, declaration: &'a Declaration, theorem: &'a str, lines: Vec<String>) -> Vec<String> {
        match *self.shown.entry(&declaration.name).or_insert(theorem) {
            first if first == theorem => lines,
            first => vec![format!("  as shown for {first}")],
        }
    }

    /// Through which definitions the statement reaches this one.
    fn way(&self, reached: &BTreeMap<usize, Option<usize>>, index: usize) -> String {
        let above = std::iter::successors(reached[&index], |above| reached[above]);
        let mut names: Vec<&str> = above.map(|above| &self.new.terms.declarations[above].name[..]).collect();
        names.reverse();
        if names.is_empty() { String::new() } else { format!(" (through {})", names.join(", ")) }
    }
}

fn title(declaration: &Declaration) -> String {
    let kind = match declaration.kind {
        Kind::Record => "record",
        Kind::Variable => "variable",
        Kind::Function => "function",
        Kind::Predicate => "predicate",
    };
    format!("{kind} {}", declaration.name)
}

pub(super) fn added(text: &str) -> Vec<String> {
    text.lines().map(|line| format!("+ {line}")).collect()
}

/// Bound names mean nothing, so the old text comes with its own and with the new ones, and the closer counts.
fn least_difference(old: [String; 2], new: &str) -> Vec<String> {
    let differences = old.map(|old| difference(&Vec::from_iter(old.lines()), &Vec::from_iter(new.lines())));
    differences.into_iter().min_by_key(Vec::len).unwrap_or_default()
}

/// The lines that go and come. In a program, which starts after a line `{`, each change says where it is.
pub(super) fn difference(old: &[&str], new: &[&str]) -> Vec<String> {
    let start = new.iter().position(|&line| line == "{");
    let mut lines = Vec::new();
    for change in capture_diff_slices(Algorithm::Myers, old, new) {
        let (tag, gone, come) = change.as_tag_tuple();
        if tag == DiffTag::Equal {
            continue;
        }
        if let Some(start) = start.filter(|&start| come.start > start) {
            lines.push(format!("at line {} of the program:", come.start - start));
        }
        lines.extend(old[gone].iter().map(|line| format!("- {}", line.trim_start())));
        lines.extend(new[come].iter().map(|line| format!("+ {}", line.trim_start())));
    }
    lines
}
