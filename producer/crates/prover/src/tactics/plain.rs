//! Puts plain terms for [guarded](super::guarded) ones before a search.
//!
//! A search could decide each guard by itself. But it would do so again in every goal, and try the odd branch first, in
//! which all rows are the same row. Meanwhile the guard hides `a` and `i + 1` from all that goes by the form of a term.
//!
//! An integer is replaced if a short search shows that it is the plain one. A pointer is *supposed* not to be `nil`. Only
//! if the proof then rests on that must it be shown, or else the goal be proved again for `nil`. That case is mostly
//! easy, since a row at `nil` is empty.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Literal, Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::variables::placeholder;
use scopecert_logic::view::View;
use scopecert_smt::{Problem, Stuck};
use tracing::debug_span;
use tracing::subscriber::{NoSubscriber, with_default};

use super::guarded::{Guard, Guarded};
use super::prover::Prover;
use super::strategy::{GROUND, GUARD, MAX_NIL_CASES, Tactic};

/// `plain`, and the steps that lead to `term ≡ plain`.
pub struct Rewritten {
    pub plain: Term,
    pub steps: Vec<Thm>,
}

/// The replacements in one sequent or one value.
struct Rewriting {
    /// The hypotheses from which guards are decided.
    known: Vec<Term>,
    /// Whether each guarded term that has been met is replaced.
    is_replaced: FxHashMap<Term, bool>,
    may_suppose: bool,
    /// The tests `a == nil` that are supposed to be false. Each may have a value only if those before it are.
    supposed: Vec<Term>,
    steps: Vec<Thm>,
}

impl Prover<'_> {
    /// Notes whether a claim with these formulas has guarded terms. A conversion alone does not count, as it hides
    /// little.
    pub fn note_guarded_terms(&mut self, formulas: &[Term]) {
        let parts = formulas.iter().flat_map(|&formula| self.subterms(formula));
        let is_guarded = |part| Guarded::of(self.terms(), part).is_some_and(|guarded| guarded.guard != Guard::Fits);
        self.has_guarded_terms = parts.into_iter().any(is_guarded);
    }

    /// `value` without the guards that `hypotheses` decide.
    pub fn plain_value(&mut self, hypotheses: &[Term], value: Term) -> Rewritten {
        let mut rewriting = self.start_rewriting(hypotheses, false);
        let plain = self.rewrite(&mut rewriting, value);
        Rewritten { plain, steps: rewriting.steps }
    }

    /// Like `attempt`, but on the sequent with plain terms.
    pub fn attempt_plainly(&mut self, problem: &Problem, strategy: &[Tactic]) -> Result<Thm, Stuck> {
        if !self.has_guarded_terms || problem.induction.is_some() {
            return self.attempt(problem, strategy);
        }
        self.attempt_with_nil_cases(problem, strategy, MAX_NIL_CASES)
    }

    /// `cases` is how many more pointers may be taken to be `nil` together.
    fn attempt_with_nil_cases(&mut self, problem: &Problem, strategy: &[Tactic], cases: usize) -> Result<Thm, Stuck> {
        let goal = problem.goal.unwrap_or(Term::FALSE);
        if let Some(known) = self.recall(&problem.hypotheses, goal) {
            return Ok(known);
        }
        let mut rewriting = self.start_rewriting(&problem.hypotheses, cases > 0);
        let plain = self.plain_problem(&mut rewriting, problem);
        let Rewriting { supposed, mut steps, .. } = rewriting;
        steps.push(self.attempt(&plain, GROUND).or_else(|_| self.attempt(&plain, strategy))?);

        let mut given = problem.hypotheses.clone();
        given.extend(supposed.iter().map(|&is_nil| self.negation(is_nil)));
        let mut thm = self.smt.proof.derive(&given, goal, &steps);
        for &is_nil in supposed.iter().rev() {
            let is_not_nil = given.pop().expect("each supposition is among the hypotheses");
            if self.smt.proof.sequent(thm).contains(&Literal::left(is_not_nil)) {
                let without = Problem { hypotheses: given.clone(), ..problem.clone() };
                let mut steps = self.justify(&without, is_nil, strategy, cases - 1)?;
                steps.push(thm);
                thm = self.smt.proof.derive(&given, goal, &steps);
            }
        }
        self.remember(goal, thm);
        Ok(thm)
    }

    /// The steps to `not is_nil`, for a problem whose goal is not true.
    fn justify(
        &mut self,
        problem: &Problem,
        is_nil: Term,
        strategy: &[Tactic],
        cases: usize,
    ) -> Result<Vec<Thm>, Stuck> {
        let known = self.ground_hypotheses(&problem.hypotheses);
        let is_not_nil = self.negation(is_nil);
        if let Some(thm) = self.decide(&known, is_not_nil) {
            return Ok(vec![thm]);
        }
        let _span = debug_span!("nil", message = %format_args!("case {}", self.smt.show(is_nil))).entered();
        let is_defined = self.def(is_nil);
        let defined = self.attempt(&Problem { goal: Some(is_defined), ..problem.clone() }, strategy)?;
        let mut case = problem.clone();
        case.hypotheses.push(is_nil);
        let if_nil = self.attempt_with_nil_cases(&case, strategy, cases)?;
        Ok(vec![defined, if_nil, self.smt.proof.axiom(axiom::excluded_middle(is_nil))])
    }

    fn start_rewriting(&self, hypotheses: &[Term], may_suppose: bool) -> Rewriting {
        Rewriting {
            known: self.ground_hypotheses(hypotheses),
            is_replaced: FxHashMap::default(),
            may_suppose,
            supposed: Vec::new(),
            steps: Vec::new(),
        }
    }

    fn plain_problem(&mut self, rewriting: &mut Rewriting, problem: &Problem) -> Problem {
        let mut plain = Problem { hypotheses: Vec::new(), ..problem.clone() };
        if let Some(goal) = problem.goal {
            let plain_goal = self.rewrite(rewriting, goal);
            rewriting.steps.push(self.smt.proof.axiom(axiom::same_true_2(goal, plain_goal)));
            plain.goal = Some(plain_goal);
        }
        for &hypothesis in &problem.hypotheses {
            // The solver knows a frame by its very term.
            let is_frame = matches!(self.view(hypothesis), View::Forall { ty: Term::ANY_POINTER, .. });
            let rewritten = if is_frame { hypothesis } else { self.rewrite(rewriting, hypothesis) };
            if rewritten != hypothesis {
                rewriting.steps.push(self.smt.proof.axiom(axiom::same_true_1(hypothesis, rewritten)));
            }
            if !plain.hypotheses.contains(&rewritten) {
                plain.hypotheses.push(rewritten);
            }
        }
        let supposed: Vec<Term> = rewriting.supposed.iter().map(|&is_nil| self.negation(is_nil)).collect();
        plain.hypotheses.splice(..0, supposed);
        plain
    }

    /// `term` with all the replacements that can be made. The steps to `term ≡ result` are added to `rewriting`.
    fn rewrite(&mut self, rewriting: &mut Rewriting, term: Term) -> Term {
        let mut stages = vec![term];
        let mut stage = term;
        loop {
            let mut candidates = Guarded::all_in(self.terms(), stage).into_iter();
            let Some(guarded) = candidates.find(|&guarded| self.is_replaced(rewriting, guarded)) else { break };
            // SUBST replaces only a variable. So it is applied to two variables, and the terms are put in afterwards.
            let ty = self.ty(guarded.term);
            let [from, to] = [0, 1].map(|position| placeholder(self.terms_mut(), ty, position));
            let general = self.replaced_outside_memories(stage, guarded.term, from);
            let substitution = self.smt.proof.rule(Rule::Subst, &[from, to, general]);
            rewriting.steps.push(self.smt.proof.instance(substitution, &[(from, guarded.term), (to, guarded.plain)]));
            stage = self.substituted(general, &[(from, guarded.plain)]);
            stages.push(stage);
        }
        rewriting.steps.push(self.smt.proof.chain(&stages));
        stage
    }

    /// Whether the plain term is to be put for the guarded one. If so, `rewriting` has the steps which show that the
    /// two are defined and the same.
    fn is_replaced(&mut self, rewriting: &mut Rewriting, guarded: Guarded) -> bool {
        if let Some(&known) = rewriting.is_replaced.get(&guarded.term) {
            return known;
        }
        let equal = self.node(Op::Equal, &[guarded.term, guarded.plain]);
        let found = match guarded.guard {
            Guard::IsNil(is_nil) if rewriting.known.contains(&is_nil) => None,
            Guard::IsNil(is_nil) if rewriting.may_suppose => {
                let is_not_nil = self.negation(is_nil);
                if !rewriting.known.contains(&is_not_nil) {
                    rewriting.supposed.push(is_nil);
                    rewriting.known.push(is_not_nil);
                }
                self.decide(&[is_not_nil], equal)
            }
            _ => self.decide(&rewriting.known, equal),
        };
        if let Some(thm) = found {
            let proof = &mut self.smt.proof;
            rewriting.steps.extend([
                thm,
                proof.axiom(axiom::equal_e(guarded.term, guarded.plain)),
                proof.axiom(axiom::true_defined(equal)),
                proof.strict(equal, 0),
                proof.strict(equal, 1),
            ]);
        }
        rewriting.is_replaced.insert(guarded.term, found.is_some());
        found.is_some()
    }

    /// `hypotheses ⊢ goal`, by a short search. There are many of these, and a trace leaves them out.
    fn decide(&mut self, hypotheses: &[Term], goal: Term) -> Option<Thm> {
        let problem = Problem { hypotheses: hypotheses.to_vec(), goal: Some(goal), ..Problem::default() };
        with_default(NoSubscriber::default(), || self.attempt(&problem, GUARD)).ok()
    }
}
