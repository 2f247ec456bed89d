//! Terms in source syntax, for a trace. Nothing here builds a term or spends the meter.

use indexmap::IndexSet;
use scopecert_kernel::internals::{CUT_SHORT, Op, Printer, Term};
use scopecert_logic::build::Build;
use scopecert_logic::variables;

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
        let parts = self.parts(term, |_| true);
        for &part in &parts {
            if self.op(part) == Op::Variable && !self.is_parameter(part) {
                let name = plain.reserve(&variables::name(self.terms(), part));
                plain.abbreviations.insert(part, name);
            }
        }
        // The goals of a program are about memories that come from `old`, which would otherwise follow every read.
        if !parts.contains(&Term::NOW)
            && let Some(&initial) = parts.iter().find(|&&part| variables::is_initial_memory(self.terms(), part))
        {
            plain.memory = initial;
        }
        let mut printer = plain.clone();
        for memory in self.parts(term, |part| self.ty(part) != Term::MEMORY) {
            if let Some(store) = self.as_store(memory)
                && self.is_closed(memory)
                && matches!(self.op(store.before), Op::Store | Op::If)
            {
                let mut last_write = plain.clone();
                last_write.abbreviations.insert(store.before, "…".to_owned());
                printer.abbreviations.insert(memory, last_write.term(memory));
            }
        }
        printer.term(term).replace(CUT_SHORT, " …")
    }

    fn is_parameter(&self, variable: Term) -> bool {
        self.parameter_types.get(self.terms()[variable].payload() as usize) == Some(&self.ty(variable))
    }

    /// Each node of `root` once, without the operands of those that fail `enter`. `Build::subterms_within` would find
    /// them, but it is metered.
    fn parts(&self, root: Term, enter: impl Fn(Term) -> bool) -> IndexSet<Term> {
        let mut found = IndexSet::new();
        let mut pending = vec![root];
        while let Some(term) = pending.pop() {
            if found.insert(term) && enter(term) {
                pending.extend(self.terms()[term].operands());
            }
        }
        found
    }
}
