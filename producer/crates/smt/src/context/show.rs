//! Terms in source syntax, for a trace. Nothing here builds a term or spends the meter.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{CUT_SHORT, Op, Printer, Term};
use scopecert_logic::build::Build;

use super::Context;
use crate::config;
use crate::shapes::Shapes;

impl Context<'_> {
    /// Gives the first logical variables, which have these types, the names that `show` prints for them.
    pub fn name_parameters(&mut self, types: &[Term], names: &[impl AsRef<str>]) {
        self.parameter_types = types.to_vec();
        self.parameter_names = names.iter().map(|name| name.as_ref().to_owned()).collect();
    }

    /// A term in the user's names, cut short if it is long. A memory that several statements made shows only the last
    /// write, as in `p@…[p := q]`, since its whole history would crowd out the rest.
    pub fn show(&self, term: Term) -> String {
        let mut plain = Printer::new(self.terms(), &self.parameter_types, &self.parameter_names);
        plain.limit = config::trace::TERM_BYTES;
        plain.typed = true;
        let mut printer = plain.clone();
        for memory in self.outermost_memories(term) {
            if let Some(store) = self.as_store(memory)
                && matches!(self.op(store.before), Op::Store | Op::If)
            {
                let mut last_write = plain.clone();
                last_write.abbreviations.insert(store.before, "…".to_owned());
                printer.abbreviations.insert(memory, last_write.term(memory));
            }
        }
        printer.term(term).replace(CUT_SHORT, " …")
    }

    /// The closed memories in `root` that are inside no other. `Build::surface` would find them, but it is metered.
    fn outermost_memories(&self, root: Term) -> Vec<Term> {
        let mut memories = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![root];
        while let Some(term) = pending.pop() {
            if !seen.insert(term) {
                continue;
            }
            if self.ty(term) != Term::MEMORY {
                pending.extend(self.terms()[term].operands());
            } else if self.is_closed(term) {
                memories.push(term);
            }
        }
        memories
    }
}
