//! Links between memories. After a call the memory is a variable, and no `store` says how it came to be. Some
//! hypotheses say instead what it has in common with an earlier memory, and a read is moved back along those.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Literal, Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;

use super::{Context, Link};

impl Context<'_> {
    /// Lets the searches compare two memories. That takes lemmas of format 2, so a theorem that can do without does.
    pub fn relate_memories(&mut self) {
        self.links.get_or_insert_default();
    }

    pub fn relates_memories(&self) -> bool {
        self.links.is_some()
    }

    /// Exchanges the links for `other`. A lemma about one memory is proved sooner with none, even in a procedure.
    pub fn swap_links(&mut self, other: &mut Option<FxHashMap<Term, Vec<Link>>>) {
        std::mem::swap(&mut self.links, other);
    }

    /// Gives the memory variable `after` its links, in place of any that it had.
    pub fn link(&mut self, after: Term, links: Vec<Link>) {
        self.links.get_or_insert_default().insert(after, links);
    }

    pub(crate) fn links_of(&self, memory: Term) -> Vec<Link> {
        self.links.as_ref().and_then(|links| links.get(&memory)).cloned().unwrap_or_default()
    }

    /// Whether `formula` is the frame of a link. It then needs no triggers.
    pub(crate) fn is_linking_frame(&self, formula: Term) -> bool {
        let mut links = self.links.iter().flat_map(|links| links.values().flatten());
        matches!(self.view(formula), View::Forall { ty: Term::ANY_POINTER, .. })
            && links.any(|link| link.formula == Some(formula))
    }

    /// What a frame says of all units: `Op::Content` or `Op::Valid`.
    pub(crate) fn subject_of_frame(&self, frame: Term) -> Op {
        let keeps_values =
            matches!(self.view(self.operand(frame, 1)), View::Implies(guard, _) if self.op(guard) == Op::And);
        if keeps_values { Op::Content } else { Op::Valid }
    }

    /// A frame at one unit, as a single clause, so that a search need not go through its connectives.
    ///
    /// ```text
    /// frame, valid(m, unit), valid(k, unit) ⊢ content(k, unit) ≡ content(m, unit), exceptions…
    /// ```
    pub(crate) fn frame_at(&mut self, frame: Term, unit: Term) -> Thm {
        let mut steps = vec![self.proof.rule(Rule::ForallE, &[frame, unit])];
        let instance = self.opened(frame, unit);
        let View::Implies(guard, mut cases) = self.view(instance) else { return steps[0] };
        let mut clause = vec![Literal::left(frame)];
        steps.push(self.proof.axiom(axiom::implies_e(guard, cases)));
        steps.push(self.proof.axiom(axiom::non_contradiction(guard)));
        let conditions = self.flattened(Op::And, guard);
        steps.extend(self.proof.conjoin(guard, &[]));
        steps.push(self.proof.axiom(axiom::true_defined(conditions[0])));
        steps.push(self.proof.strict(conditions[0], 1));
        clause.extend(conditions.into_iter().map(Literal::left));
        while let View::Or(others, exception) = self.view(cases) {
            steps.push(self.proof.axiom(axiom::or_e(others, exception)));
            clause.push(Literal::right(exception));
            cases = others;
        }
        if let View::Equal(after, before) = self.view(cases) {
            steps.push(self.proof.axiom(axiom::equal_e(after, before)));
            cases = self.same(after, before);
        }
        clause.push(Literal::right(cases));
        self.proof.derive_clause(&clause, &steps)
    }
}
