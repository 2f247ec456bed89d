//! IF-ST.
//!
//! ```text
//! p ⊢ defined(c)    {p ∧ c} a {q}    {p ∧ ¬c} b {q}
//! ─────────────────────────────────────────────────
//!          {p} if (c) { a } else { b } {q}
//! ```
//!
//! Unless the `if` ends its block, `q` must be found. Its memory is `c ? m₁ : m₂`, from those at the ends of the
//! branches, and its new fact is `c ? f₁ : f₂`. So n `if`s in a row cost n, and not 2ⁿ.

use scopecert_ir::{Branch, ExprId, Statement};
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;

use super::cut_point::CutPoint;
use super::executor::Executor;
use super::path::{Path, State};
use crate::vcgen::transitions::{Transition, close};

/// An `if` whose branches have been executed.
struct Executed<'t> {
    /// The condition, about `now`.
    condition: Term,
    /// That it is defined.
    defined: Thm,
    then: Path<'t>,
    otherwise: Path<'t>,
}

/// One term for each branch.
#[derive(Clone, Copy)]
struct Alternatives {
    then: Term,
    otherwise: Term,
}

/// The conditionals that describe the state after an `if`.
struct Join {
    /// The condition, in the memory before the `if`.
    condition: Term,
    memories: Alternatives,
    /// The conjunction of what each branch adds to the facts.
    learnt: Alternatives,
}

/// A name that a branch gave to a memory or an object, and the formula that an `∃` binds it in.
#[derive(Clone, Copy)]
struct Hidden {
    variable: Term,
    body: Term,
}

impl Alternatives {
    fn of(self, holds: bool) -> Term {
        if holds { self.then } else { self.otherwise }
    }
}

impl<'t> Executor<'_, 't> {
    /// An `if` that ends its block. Each branch goes to the `exit` by itself, which makes two easier problems.
    pub fn branch_to(
        &mut self,
        path: &mut Path<'t>,
        condition: ExprId,
        then: &[Statement],
        otherwise: &[Statement],
        exit: &CutPoint,
    ) {
        let executed = self.execute_branches(&path.state, condition, then, otherwise, Some(exit));
        self.apply_if_rule(path, executed, exit.formula);
    }

    /// An `if` that something follows.
    pub fn branch_and_join(
        &mut self,
        path: &mut Path<'t>,
        condition: ExprId,
        then: &[Statement],
        otherwise: &[Statement],
    ) {
        let mut executed = self.execute_branches(&path.state, condition, then, otherwise, None);
        let join = self.join(&path.state, &executed);
        let memory = self.conditional(join.condition, join.memories);
        let learnt = self.conditional(join.condition, join.learnt);
        let joined = State { memory, facts: self.conjunction(&[path.state.facts, learnt]), ..path.state.clone() };

        // A name that a branch gave may not be free in its postcondition. So each is bound by an `∃`, and given again
        // after.
        let mut post = self.assertion(&joined);
        let mut hidden = Vec::new();
        for transition in executed.then.transitions.iter().chain(&executed.otherwise.transitions) {
            if let Transition::Naming { variable, .. } = *transition {
                hidden.push(Hidden { variable, body: post });
                post = self.there_is(variable, post);
            }
        }

        for (holds, branch) in [(true, &mut executed.then), (false, &mut executed.otherwise)] {
            let mut thms = self.choose_branch(&join, holds);
            let assertion = self.assertion(&joined);
            thms.extend(self.proof().conjoin(join.learnt.of(holds), &[]));
            thms.extend(self.and_rules(&[joined.facts, assertion]));
            for &Hidden { variable, body } in &hidden {
                thms.push(self.proof().exists_intro(variable, body, variable));
            }
            let from = self.assertion(&branch.state);
            let thm = self.conclude(&branch.state, post, &thms);
            branch.transitions.push(Transition::Entailment { from, thm });
        }

        self.apply_if_rule(path, executed, post);
        for Hidden { variable, body } in hidden.into_iter().rev() {
            path.transitions.push(Transition::Naming { variable, body });
        }
        path.state = joined;
    }

    fn execute_branches(
        &mut self,
        state: &State<'t>,
        written: ExprId,
        then: &[Statement],
        otherwise: &[Statement],
        exit: Option<&CutPoint>,
    ) -> Executed<'t> {
        let condition = self.code(written);
        let pre = self.assertion(state);
        let defined = self.condition_is_safe(state, written);
        let negated = self.negation(condition);
        let mut execute = |holds: bool, guard: Term, block: &[Statement]| {
            let mut path = Path::starting_at(state.clone());
            let from = self.node(Op::And, &[pre, guard]);
            self.assume(&mut path, from, guard);
            self.discharger.branches.push(Branch { condition: self.module()[written].span, holds });
            self.block(block, &mut path, exit);
            self.discharger.branches.pop();
            path
        };
        Executed {
            condition,
            defined,
            then: execute(true, condition, then),
            otherwise: execute(false, negated, otherwise),
        }
    }

    fn join(&mut self, before: &State, executed: &Executed) -> Join {
        let condition = self.at(executed.condition, before.memory);
        let negated = self.negation(condition);
        let known = self.flattened(Op::And, before.facts);
        let mut learnt_in = |branch: &Path, guard: Term| {
            let mut facts = self.flattened(Op::And, branch.state.facts);
            facts.retain(|fact| !known.contains(fact) && *fact != guard);
            self.conjunction(&facts)
        };
        Join {
            condition,
            memories: Alternatives { then: executed.then.state.memory, otherwise: executed.otherwise.state.memory },
            learnt: Alternatives {
                then: learnt_in(&executed.then, condition),
                otherwise: learnt_in(&executed.otherwise, negated),
            },
        }
    }

    /// `condition ? then : otherwise`, or just the one term if the two are the same.
    fn conditional(&mut self, condition: Term, Alternatives { then, otherwise }: Alternatives) -> Term {
        if then == otherwise { then } else { self.node(Op::If, &[condition, then, otherwise]) }
    }

    /// The steps from what holds at the end of one branch to the conditional memory and the conditional fact.
    fn choose_branch(&mut self, join: &Join, holds: bool) -> Vec<Thm> {
        let choice = if holds { axiom::if_true } else { axiom::if_false };
        let mut thms = Vec::new();
        for alternatives in [join.memories, join.learnt] {
            let whole = self.conditional(join.condition, alternatives);
            let own = alternatives.of(holds);
            if whole == own {
                continue;
            }
            thms.push(self.proof().axiom(choice(join.condition, alternatives.then, alternatives.otherwise)));
            if self.ty(own) == Term::MEMORY {
                // From `now ≡ own` and `whole ≡ own` to `now ≡ whole`.
                let chain = [self.same(Term::NOW, whole), self.same(Term::NOW, own), self.same(whole, own)];
                thms.push(self.proof().rule(Rule::Trans, &chain));
            } else {
                thms.push(self.proof().axiom(axiom::same_true_2(whole, own)));
            }
        }
        thms
    }

    /// Both branches must have reached `post`.
    fn apply_if_rule(&mut self, path: &mut Path, executed: Executed, post: Term) {
        let pre = self.assertion(&path.state);
        let then = close(self.proof(), executed.then.transitions, post);
        let otherwise = close(self.proof(), executed.otherwise.transitions, post);
        let triple = self.proof().step(Rule::If, &[], &[pre, executed.condition], &[executed.defined, then, otherwise]);
        path.transitions.push(Transition::Triple(triple));
    }
}
