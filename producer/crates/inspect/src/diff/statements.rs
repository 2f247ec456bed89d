//! Explains how two statements differ: in a clause, in a line of the program, or in a definition beneath them.
//!
//! The names of parameters and bound variables are no part of a statement. So that a renaming does not hide the real
//! change, the old text is printed both with its own names and with the new ones, and the closer of the two is used.

use std::collections::HashMap;

use scopecert_kernel::internals::{Declaration, Kind, Theorem};

use super::lines::{all_added, changed_lines};
use crate::contents::{Contents, Dependencies};
use crate::source_forms;

/// Compares statements of two certificates. A changed definition is shown once, however many theorems depend on it.
pub struct StatementDiffer<'a> {
    old: &'a Contents<'a>,
    new: &'a Contents<'a>,
    /// For the name of each changed definition, the name of the theorem under which it was shown.
    shown_under: HashMap<&'a str, &'a str>,
}

impl<'a> StatementDiffer<'a> {
    pub fn new(old: &'a Contents<'a>, new: &'a Contents<'a>) -> Self {
        StatementDiffer { old, new, shown_under: HashMap::new() }
    }

    /// The lines that tell apart two theorems whose statement digests differ. There is always at least one.
    pub fn explain(&mut self, old_theorem: usize, new_theorem: usize) -> Vec<String> {
        let mut lines = self.statement_changes(old_theorem, new_theorem);
        lines.extend(self.changes_beneath(old_theorem, new_theorem));
        if lines.is_empty() {
            lines.push("the two are encoded differently, or differ only where they are too long to print".into());
        }
        lines
    }

    /// The changes to the text of the statement itself.
    fn statement_changes(&self, old_theorem: usize, new_theorem: usize) -> Vec<String> {
        let new_names = self.new.theorems()[new_theorem].names.clone();
        let renamed = Theorem { names: new_names, ..self.old.theorems()[old_theorem].clone() };
        let renamed_text = source_forms::statement(&self.old.terms, &renamed, self.old.text_limit);
        fewest_changes(&self.old.statement(old_theorem), &renamed_text, &self.new.statement(new_theorem))
    }

    /// Each definition beneath the new statement that the old one did not depend on, or had in another form.
    fn changes_beneath(&mut self, old_theorem: usize, new_theorem: usize) -> Vec<String> {
        let mut old_declarations: HashMap<&str, usize> = HashMap::new();
        for index in self.old.dependencies(old_theorem).declarations() {
            old_declarations.insert(&self.old.terms.declarations[index].name, index);
        }

        let theorem_name = self.new.theorems()[new_theorem].name;
        let dependencies = self.new.dependencies(new_theorem);
        let mut lines = Vec::new();
        for index in dependencies.declarations() {
            let declaration = &self.new.terms.declarations[index];
            if self.new.contract_of(index) == Some(new_theorem) {
                continue;
            }
            let (what_happened, changes) = match old_declarations.get(declaration.name.as_str()) {
                Some(&old_index) => ("changed", self.declaration_changes(old_index, index)),
                None => ("is new to it", all_added(&declaration_text(self.new, index))),
            };
            if changes.is_empty() {
                continue;
            }
            lines.push(format!(
                "{} {what_happened}{}:",
                title(declaration),
                self.path_note(&dependencies, index, new_theorem)
            ));
            let first_theorem = *self.shown_under.entry(&declaration.name).or_insert(theorem_name);
            if first_theorem == theorem_name {
                lines.extend(changes);
            } else {
                lines.push(format!("  as shown for {first_theorem}"));
            }
        }
        lines
    }

    /// Of a callee only the body is a part of its callers' statements, so it counts as changed only if that has.
    fn declaration_changes(&self, old: usize, new: usize) -> Vec<String> {
        match (self.old.contract_of(old), self.new.contract_of(new)) {
            (None, None) => {
                self.definition_changes(&self.old.terms.declarations[old], &self.new.terms.declarations[new])
            }
            (Some(old), Some(new)) if self.old.body_digest(old) == self.new.body_digest(new) => Vec::new(),
            (Some(old), Some(new)) => self.statement_changes(old, new),
            _ => changed_lines(&declaration_text(self.old, old), &declaration_text(self.new, new)),
        }
    }

    fn definition_changes(&self, old: &Declaration, new: &Declaration) -> Vec<String> {
        let old_text = self.old.definition(old);
        let new_text = self.new.definition(new);
        // The names in a record are those of its fields, and they do count.
        if old.kind == Kind::Record || new.kind == Kind::Record {
            return changed_lines(&old_text, &new_text);
        }
        let renamed = Declaration { names: new.names.clone(), ..old.clone() };
        fewest_changes(&old_text, &self.old.definition(&renamed), &new_text)
    }

    /// ` (through f, g)` if the statement reaches `declaration` only through those definitions, and otherwise nothing.
    fn path_note(&self, dependencies: &Dependencies, declaration: usize, theorem: usize) -> String {
        let mut path = dependencies.path_to(declaration);
        path.retain(|&index| self.new.contract_of(index) != Some(theorem));
        if path.is_empty() {
            return String::new();
        }
        let names: Vec<&str> = path.into_iter().map(|index| self.new.terms.declarations[index].name.as_str()).collect();
        format!(" (through {})", names.join(", "))
    }
}

/// A definition, or a procedure with its contract.
fn declaration_text(contents: &Contents, declaration: usize) -> String {
    match contents.contract_of(declaration) {
        Some(theorem) => contents.statement(theorem),
        None => contents.definition(&contents.terms.declarations[declaration]),
    }
}

/// `function Length`, for example.
fn title(declaration: &Declaration) -> String {
    let kind = match declaration.kind {
        Kind::Record => "record",
        Kind::Variable => "variable",
        Kind::Function => "function",
        Kind::Predicate => "predicate",
        Kind::Procedure => "procedure",
    };
    format!("{kind} {}", declaration.name)
}

/// The changes that lead to `new` from `old`, or from `old_renamed` if those are fewer.
fn fewest_changes(old: &str, old_renamed: &str, new: &str) -> Vec<String> {
    std::cmp::min_by_key(changed_lines(old, new), changed_lines(old_renamed, new), Vec::len)
}
