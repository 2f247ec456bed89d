//! The text that is being printed, with the origins of its parts.

use scopecert_base::source::Span;

use super::expr::Variable;
use crate::translation::{Origin, Role};

#[derive(Default)]
pub struct Printer {
    pub text: String,
    pub origins: Vec<Origin>,
    /// How many blocks are open.
    pub depth: usize,
    /// Whether connectives are spelt `and` and `or`. Code and the bodies of functions have only `&&` and `||`.
    pub is_in_formula: bool,
}

impl Printer {
    pub fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn new_line(&mut self) {
        self.text.push('\n');
        self.text.push_str(&"  ".repeat(self.depth));
    }

    /// Records that what `print` adds stands for the C at `span`.
    pub fn marked(&mut self, span: Span, role: Role, print: impl FnOnce(&mut Self)) {
        let start = self.text.len();
        print(self);
        self.origins.push(Origin { range: start..self.text.len(), span, role });
    }

    pub fn separated<T>(&mut self, items: &[T], mut print: impl FnMut(&mut Self, &T)) {
        for (position, item) in items.iter().enumerate() {
            self.put(if position == 0 { "" } else { ", " });
            print(self, item);
        }
    }

    pub fn name(&mut self, variable: &Variable) {
        self.marked(variable.span, Role::Name(variable.written.clone()), |printer| printer.put(&variable.name));
    }

    /// `x: t, y: u`
    pub fn variables(&mut self, variables: &[Variable]) {
        self.separated(variables, |printer, variable| {
            printer.name(variable);
            printer.put(&format!(": {}", variable.ty));
        });
    }
}
