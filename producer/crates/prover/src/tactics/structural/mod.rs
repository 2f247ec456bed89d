//! Proves what a write deep in a linked structure does to it, by induction from its root down to the written node.
//!
//! Say that a loop has found the last node `p` of a doubly linked list, and that the memory `k` comes from `m` by
//! `p->next := y; y->prev := p`. The goal is about the root alone:
//!
//! ```text
//! isDList(root, nil)@m,  p in Links(root)@m,  Length(root)@m == 5,  …  ⊢  isDList(root, nil)@k
//! ```
//!
//! | Step | File | In the example |
//! | --- | --- | --- |
//! | Put variables for the root and for all that moves with it | `sequent` | `isDList(x, b)@k` |
//! | Keep the hypotheses that pass from a node to a child | `heredity` | `Length(x)@m == 5` is dropped |
//! | Guess what the step needs besides, and prove each guess by the same induction | `strengthen` | `Links(x)@k subset Links(x)@m union Links(y)@k` |
//!
//! Where the source has functions of its own that stop at a cut, `contexts` guesses their laws too.
//!
//! None of those steps needs a proof. The general sequent is proved by FUNC-IND, and the goal from its instance at the
//! root.

mod contexts;
mod heredity;
mod roots;
mod sequent;
mod strengthen;

use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::build::Build;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::Thm;
use scopecert_smt::{Effort, Lemmas, Problem};
use tracing::debug_span;

use self::heredity::Way;
use self::sequent::General;
use super::prover::Prover;
use super::scheme::Scheme;
use super::strategy::{MAX_ROOTS, STEP_WITHOUT_LEMMAS, STRENGTHENING_WORK_DIVISOR};

impl Prover<'_> {
    /// Whether the goal reads a field, and the problem calls a function that goes along the links of a structure.
    pub(super) fn follows_links(&self, problem: &Problem) -> bool {
        let goal = problem.goal.as_slice();
        // What holds of a scope follows by a plain induction.
        if goal.iter().flat_map(|&goal| self.surface(goal)).any(|part| self.is_scope_call(part)) {
            return false;
        }
        let functions = self.functions_in(&[&problem.hypotheses[..], goal].concat());
        let parts = || goal.iter().flat_map(|&goal| self.surface(goal));
        let compares_pointers = || parts().any(|part| matches!(self.op(part), Op::Nil | Op::Valid));
        functions.into_iter().any(|function| self.theory.functions[function].traversal.is_some())
            && (self.places_in(goal).iter().any(|place| matches!(place, PlaceKind::Field(_))) || compares_pointers())
    }

    /// Whether the problem says of a written record that it is in some set, or that a function gives it. That is so
    /// after a loop has searched for it, and seldom in a recursive procedure.
    pub(super) fn writes_what_it_found(&mut self, problem: &Problem) -> bool {
        let Some(plain) = self.plain_sequent(problem) else { return false };
        let parts = plain.hypotheses.iter().flat_map(|&formula| self.surface(formula));
        let found: Vec<Term> = parts.filter_map(|part| self.node_named_by(part)).collect();
        let writes = self.writes_in(&plain.formulas());
        writes.into_iter().any(|write| {
            self.op(write.target) != Op::Nil && found.iter().any(|&node| self.surface(write.target).contains(&node))
        })
    }

    pub(super) fn by_structure(&mut self, problem: &Problem, effort: Effort) -> Option<Thm> {
        if problem.induction.is_some() || !self.follows_links(problem) {
            return None;
        }
        let plain = self.plain_sequent(problem)?;
        let roots = self.roots_of(&plain);
        roots.into_iter().take(MAX_ROOTS).find_map(|root| {
            let _span =
                debug_span!("structural", message = %format_args!("from {} down", self.smt.show(root))).entered();
            // A write to the root alone is not deep.
            let writes = self.writes_in(&[plain.goal]);
            if self.smt.relates_memories() && !writes.is_empty() && writes.iter().all(|write| write.target == root) {
                return None;
            }
            let mut plain = plain.clone();
            let mut from_instance = Problem { is_deep: true, ..problem.clone() };
            from_instance.facts.extend(self.move_other_calls_back(problem, &mut plain, root));
            self.add_facts_from_parent(problem, &mut plain, root);
            let mut general = self.general_sequent(plain, root)?;
            self.add_guesses(problem, &mut general);
            self.keep_hereditary(&mut general, Way::ToTheWrites);
            let lemmas = self.prove_general(&general, effort);
            if lemmas.is_empty() {
                return None;
            }
            from_instance.facts.extend(lemmas.into_iter().map(|lemma| self.smt.proof.instance(lemma, &general.values)));
            self.smt.solve(&from_instance, effort).ok()
        })
    }

    /// The proof of the general sequent, or else those of some guesses from which the goal may follow. Each guess that
    /// has a proof serves the later ones.
    fn prove_general(&mut self, general: &General, effort: Effort) -> Vec<Thm> {
        let lesser = Effort { work: effort.work / STRENGTHENING_WORK_DIVISOR, ..effort };
        let mut lemmas = Vec::new();
        if let Some(mut whole) = self.over_whole_tree(general) {
            self.keep_hereditary(&mut whole, Way::Everywhere);
            let laws = self.laws_of_contexts(general, &whole);
            self.prove_guesses(&whole, laws, &mut lemmas, lesser);
        }
        let guesses = self.strengthenings(general);
        self.prove_guesses(general, guesses, &mut lemmas, lesser);
        if let Some(proved) = self.by_descent(general, general.goal, &lemmas, effort) {
            return vec![proved];
        }

        // Writes at several nodes need not lie on one way down. The goal may then hold of every node.
        let mut everywhere = general.clone();
        self.keep_hereditary(&mut everywhere, Way::Everywhere);
        if everywhere.varying != general.varying
            && let Some(proved) = self.by_descent(&everywhere, general.goal, &[], lesser)
        {
            return vec![proved];
        }

        let changes = self.changes(general);
        self.prove_guesses(general, changes, &mut lemmas, lesser);
        lemmas
    }

    /// Adds to `lemmas` the first of each list of alternatives that has a proof.
    fn prove_guesses(&mut self, general: &General, guesses: Vec<Vec<Term>>, lemmas: &mut Vec<Thm>, effort: Effort) {
        for alternatives in guesses {
            let proved = alternatives.into_iter().find_map(|guess| self.by_descent(general, guess, lemmas, effort));
            lemmas.extend(proved);
        }
    }

    /// Proves `goal` from the general hypotheses, by induction. The step has `lemmas` at the node and at each child.
    fn by_descent(&mut self, general: &General, goal: Term, lemmas: &[Thm], effort: Effort) -> Option<Thm> {
        let mut problem = Problem { goal: Some(goal), ..general.problem() };
        for &lemma in lemmas {
            problem.facts.push(lemma);
            for child in &general.children {
                problem.facts.push(self.smt.proof.instance(lemma, child));
            }
        }
        let variables = general.values.iter().map(|&(variable, _)| variable).collect();
        let scheme = Scheme { measure: self.height(general.guide), variables, call: Some(general.guide) };
        let induction = self.start_induction(&problem, &scheme);

        // The induction hypothesis would match each call at a written node too, where it is of no use.
        let mut step = induction.step.clone();
        let hypothesis = step.induction?;
        self.smt.leave_unmatched(hypothesis, &scheme.variables);
        for child in &general.children {
            step.facts.push(self.hypothesis_at(hypothesis, &scheme.variables, child));
        }
        // The derived lemmas mostly suffice, and those of the source match at every written node.
        let without_lemmas = Effort { lemmas: Lemmas::None, work: effort.work.min(STEP_WITHOUT_LEMMAS), ..effort };
        let proved = self.smt.solve(&step, without_lemmas);
        let proved = proved.or_else(|_| self.smt.solve(&step, effort)).ok()?;
        Some(self.finish_induction_if_used(induction, proved))
    }

    /// `forall variables :: claim ⊢ claim`, at the values that the variables have at a child.
    fn hypothesis_at(&mut self, mut formula: Term, variables: &[Term], child: &[(Term, Term)]) -> Thm {
        let mut steps = Vec::new();
        for &variable in variables {
            let value = self.substituted(variable, child);
            steps.push(self.smt.proof.rule(Rule::ForallE, &[formula, value]));
            formula = self.opened(formula, value);
        }
        self.smt.proof.cut(&steps)
    }

    fn is_pointer(&self, term: Term) -> bool {
        self.op(self.ty(term)) == Op::PointerType
    }
}
