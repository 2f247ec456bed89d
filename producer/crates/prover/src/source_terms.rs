//! From an expression of the source to the term that a proof works with.

use scopecert_ir::{ExprId, LabelId, VariableId};
use scopecert_kernel::internals::{Term, Terms};
use scopecert_logic::Lowered;
use scopecert_logic::build::Build;
use scopecert_logic::variables::initial_memory;
use scopecert_logic::view::View;

/// What the `let`s, `label`s and ghosts in scope stand for. A proof has no names for them: their values are
/// substituted.
#[derive(Clone)]
pub struct Bindings<'m> {
    lowered: &'m Lowered,
    /// Each logical variable with its value.
    values: Vec<(Term, Term)>,
}

impl<'m> Bindings<'m> {
    pub fn new(lowered: &'m Lowered) -> Self {
        Bindings { lowered, values: Vec::new() }
    }

    pub fn bind_variable(&mut self, variable: VariableId, value: Term) {
        self.values.push((self.lowered.variable(variable), value));
    }

    /// Gives a ghost a value, in place of any that it had.
    pub fn set_ghost(&mut self, ghost: VariableId, value: Term) {
        let variable = self.lowered.local(ghost);
        self.values.retain(|&(other, _)| other != variable);
        self.values.push((variable, value));
    }

    /// The value of a ghost, if it has been declared.
    pub fn ghost(&self, ghost: VariableId) -> Option<Term> {
        let variable = self.lowered.local(ghost);
        self.values.iter().find(|&&(other, _)| other == variable).map(|&(_, value)| value)
    }

    pub fn bind_label(&mut self, label: LabelId, memory: Term) {
        self.values.push((self.lowered.label(label), memory));
    }

    /// The term for `expr`, which reads `now`. It has no `old`, `scope` or `after` left, and none of the bound names.
    pub fn term(&self, terms: &mut Terms, expr: ExprId) -> Term {
        let expanded = expanded(terms, self.lowered.term(expr));
        terms.substituted(expanded, &self.values)
    }

    /// The same, reading `memory` in place of `now`.
    pub fn term_in(&self, terms: &mut Terms, expr: ExprId, memory: Term) -> Term {
        let term = self.term(terms, expr);
        terms.at(term, memory)
    }
}

/// A term of the source without `old`, `scope` and `after`.
pub fn expanded(terms: &mut Terms, term: Term) -> Term {
    let start = initial_memory(terms);
    terms.expand(term, Some(start)).expect("lowering has expanded this term once")
}

/// A term that stands under quantifiers, with `values` for their variables, outermost first.
pub fn closed(terms: &mut Terms, term: Term, values: &[Term]) -> Term {
    let value = |terms: &mut Terms, node: Term, binders_within: u32| {
        let View::Bound(index) = terms.view(node) else { return Ok(None) };
        let from_innermost = index.checked_sub(binders_within.into());
        Ok(from_innermost.and_then(|position| values.iter().rev().nth(position as usize)).copied())
    };
    terms.metered(|terms| terms.rewrite(term, value, Terms::rebuild))
}
