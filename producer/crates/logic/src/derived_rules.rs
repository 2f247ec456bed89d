//! Derived rules: the short runs of steps that many parts of the prover need.
//!
//! They are made of the kernel's rules, so they add nothing to trust. One that returns several steps leaves it to the
//! caller to join them with others, by [`Proof::derive`].

use scopecert_kernel::internals::{Definedness, Op, Rule, Term};

use crate::axiom::{self, Axiom};
use crate::build::{Build, memory_position};
use crate::proof::{Proof, Thm};
use crate::view::View;

impl Proof {
    /// TOTAL, for an operator that has a value whenever its operands have.
    ///
    /// ```text
    /// defined(a), defined(b) ⊢ defined(a + b)
    /// ```
    pub fn total(&mut self, term: Term) -> Thm {
        self.rule(Rule::Total, &[term])
    }

    /// STRICT, for an operator that has a value only if its operand at `position` has. For position 1:
    ///
    /// ```text
    /// defined(a / b) ⊢ defined(b)
    /// ```
    pub fn strict(&mut self, term: Term, position: usize) -> Thm {
        self.step(Rule::Strict, &[position as i64], &[term], &[])
    }

    /// `⊢ term ≡ term`, which is TRANS over no equalities.
    pub fn reflexive(&mut self, term: Term) -> Thm {
        let same = self.same(term, term);
        self.rule(Rule::Trans, &[same])
    }

    /// CONG for two terms with one operator. For operands that differ in two places:
    ///
    /// ```text
    /// a ≡ a′, c ≡ c′ ⊢ op(a, b, c) ≡ op(a′, b, c′)
    /// ```
    pub fn congruence(&mut self, left: Term, right: Term) -> Thm {
        let mut equalities = vec![self.same(left, right)];
        for position in 0..self.op(left).shape().arity {
            let (one, other) = (self.operand(left, position), self.operand(right, position));
            if one != other {
                equalities.push(self.same(one, other));
            }
        }
        self.rule(Rule::Cong, &equalities)
    }

    /// TRANS along `terms`: `a ≡ b, b ≡ c ⊢ a ≡ c`. A term that is the same as the one before it is left out.
    pub fn chain(&mut self, terms: &[Term]) -> Thm {
        let mut equalities = vec![self.same(terms[0], terms[terms.len() - 1])];
        for pair in terms.windows(2).filter(|pair| pair[0] != pair[1]) {
            equalities.push(self.same(pair[0], pair[1]));
        }
        self.rule(Rule::Trans, &equalities)
    }

    /// `a ≡ b ⊢ b ≡ a`
    pub fn symmetric(&mut self, a: Term, b: Term) -> Thm {
        let equalities = [self.same(b, a), self.same(a, b)];
        self.rule(Rule::Trans, &equalities)
    }

    /// UNFOLD, or SCOPE-FUNC for a scope function. For a call of `f` in the memory `m`:
    ///
    /// ```text
    /// defined(m), defined(arguments) ⊢ f(arguments) ≡ the definition of f, at m and the arguments
    /// ```
    pub fn unfold(&mut self, call: Term) -> Thm {
        if self.is_scope_call(call) {
            let definition = self.terms().declarations[self.callee(call)].scope;
            self.rule(Rule::ScopeFunc, &[call, definition])
        } else {
            self.rule(Rule::Unfold, &[call])
        }
    }

    /// Proves `hypotheses ⊢ goal` if it has one of these forms, which need no search.
    ///
    /// ```text
    /// …, a, … ⊢ a        ⊢ true        ⊢ a ≡ a        ⊢ defined(a), where all operators of a are total
    /// ```
    pub fn evident(&mut self, hypotheses: &[Term], goal: Term) -> Option<Thm> {
        if hypotheses.contains(&goal) {
            return Some(self.axiom(axiom::identity(goal)));
        }
        match self.view(goal) {
            View::True => Some(self.axiom(axiom::true_axiom())),
            View::Same(left, right) if left == right => Some(self.reflexive(left)),
            View::Defined(term) => {
                let thms = self.totality_of_parts(term)?;
                Some(self.derive(&[], goal, &thms))
            }
            _ => None,
        }
    }

    /// The TOTAL step of each part of `term`, unless some part may be undefined.
    fn totality_of_parts(&mut self, term: Term) -> Option<Vec<Thm>> {
        let definedness = |part: Term| self.op(part).shape().definedness;
        let parts = self.subterms_within(term, |part| definedness(part) == Definedness::Total);
        if !parts.iter().all(|&part| matches!(definedness(part), Definedness::Total | Definedness::Always)) {
            return None;
        }
        Some(parts.into_iter().map(|part| self.total(part)).collect())
    }

    /// The three rules of the conjunction `a and b`.
    ///
    /// ```text
    /// a, b ⊢ a and b        a and b ⊢ a        a and b ⊢ b
    /// ```
    pub fn and_rules(&mut self, conjunction: Term) -> [Thm; 3] {
        let View::And(a, b) = self.view(conjunction) else { panic!("the formula is a conjunction") };
        [self.axiom(axiom::and_i(a, b)), self.axiom(axiom::and_e_1(a, b)), self.axiom(axiom::and_e_2(a, b))]
    }

    /// The steps that build `conjunction` from its conjuncts. One that is among `parts` counts as a single conjunct,
    /// even if it is a conjunction itself. For `(a and b) and c`:
    ///
    /// ```text
    /// ⊢ true        a, b ⊢ a and b        a and b, c ⊢ (a and b) and c
    /// ```
    ///
    /// The first is there because the conjunction of nothing is `true`.
    pub fn conjoin(&mut self, conjunction: Term, parts: &[Term]) -> Vec<Thm> {
        let nodes = self.subterms_within(conjunction, |term| self.op(term) == Op::And && !parts.contains(&term));
        let mut thms = vec![self.axiom(axiom::true_axiom())];
        for node in nodes {
            if let View::And(a, b) = self.view(node)
                && !parts.contains(&node)
            {
                thms.push(self.axiom(axiom::and_i(a, b)));
            }
        }
        thms
    }

    /// The steps that take `conjunction` apart into its conjuncts, outermost first. For `(a and b) and c`:
    ///
    /// ```text
    /// (a and b) and c ⊢ a and b        (a and b) and c ⊢ c        a and b ⊢ a        a and b ⊢ b
    /// ```
    pub fn split_conjunction(&mut self, conjunction: Term) -> Vec<Thm> {
        let nodes = self.subterms_within(conjunction, |term| self.op(term) == Op::And);
        let mut thms = Vec::new();
        for node in nodes.into_iter().rev() {
            let View::And(a, b) = self.view(node) else { continue };
            // Each point of a program takes all its facts apart, so it pays to remember the steps.
            if let Some(known) = self.eliminations.get(&node) {
                thms.extend(known);
                continue;
            }
            let steps = [self.axiom(axiom::and_e_1(a, b)), self.axiom(axiom::and_e_2(a, b))];
            self.eliminations.insert(node, steps);
            thms.extend(steps);
        }
        thms
    }

    /// The steps with which [`Proof::derive`] can go either way between a sequent and its [`Build::entailment`].
    ///
    /// ```text
    ///      premise ⊢ conclusion
    /// ═════════════════════════════════
    /// ⊢ (premise ≡ true) ==> conclusion
    /// ```
    pub fn entailment_rules(&mut self, premise: Term, conclusion: Term) -> Vec<Thm> {
        let truth = self.axiom(axiom::true_axiom());
        if premise == Term::TRUE {
            return vec![truth];
        }
        let holds = self.same(premise, Term::TRUE);
        vec![
            truth,
            self.total(holds),
            self.axiom(axiom::is_true(premise)),
            self.axiom(axiom::same_true_2(premise, Term::TRUE)),
            self.axiom(axiom::excluded_middle(holds)),
            self.axiom(axiom::non_contradiction(holds)),
            self.axiom(axiom::implies_i_1(holds, conclusion)),
            self.axiom(axiom::implies_i_2(holds, conclusion)),
            self.axiom(axiom::implies_e(holds, conclusion)),
        ]
    }

    /// Proves `formula`, which is `forall x :: P(x)`, from `thm`. No hypothesis may mention `variable`.
    ///
    /// ```text
    ///    hypotheses ⊢ P(variable)
    /// ─────────────────────────────
    /// hypotheses ⊢ forall x :: P(x)
    /// ```
    ///
    /// The kernel's FORALL-I asks for `P` of the `choice` term, which is a counterexample if there is one. An instance
    /// of `thm` gives that.
    pub fn for_all_intro(&mut self, formula: Term, variable: Term, hypotheses: &[Term], thm: Thm) -> Thm {
        let counterexample = self.choice_for(formula);
        let thms = [
            self.total(counterexample),
            self.rule(Rule::ForallI, &[formula]),
            self.instance(thm, &[(variable, counterexample)]),
        ];
        self.derive(hypotheses, formula, &thms)
    }

    /// Proves an `exists` from a witness. The operator of `value` must be one that is always defined, as a variable is.
    ///
    /// ```text
    /// body[value/variable] ⊢ exists variable :: body
    /// ```
    pub fn exists_intro(&mut self, variable: Term, body: Term, value: Term) -> Thm {
        let exists = self.there_is(variable, body);
        let instance = self.substituted(body, &[(variable, value)]);
        let thms =
            [self.total(value), self.axiom(axiom::not_not_i(instance)), self.rule(Rule::ForallE, &[exists, value])];
        self.derive(&[instance], exists, &thms)
    }

    /// Uses an `exists`, given the premise `thm`. Neither `others` nor the goal may mention `variable`.
    ///
    /// ```text
    ///          body, others ⊢ goal
    /// ──────────────────────────────────────
    /// exists variable :: body, others ⊢ goal
    /// ```
    pub fn exists_elim(&mut self, variable: Term, body: Term, others: &[Term], goal: Term, thm: Thm) -> Thm {
        let exists = self.there_is(variable, body);
        // A counterexample to `forall variable :: not body` is a witness.
        let View::Not(never) = self.view(exists) else { panic!("an `exists` is the negation of a `forall`") };
        let witness = self.choice_for(never);
        let instance = self.substituted(body, &[(variable, witness)]);
        let thms = [
            self.rule(Rule::ForallI, &[exists]),
            self.axiom(axiom::not_not_e(instance)),
            self.total(witness),
            self.instance(thm, &[(variable, witness)]),
        ];
        self.derive(&[&[exists], others].concat(), goal, &thms)
    }

    /// The term for a value at which the body of `for_all` is not true, if there is such a value.
    fn choice_for(&mut self, for_all: Term) -> Term {
        let View::Forall { ty, body } = self.view(for_all) else { panic!("the formula is a `forall`") };
        self.node(Op::Choice, &[ty, body])
    }

    /// Refutes that two pointers are the same, if their forms tell: two variables, a variable and a field, two fields
    /// of different names, an address and `nil`, and so on.
    ///
    /// ```text
    /// a ≡ b ⊢
    /// ```
    ///
    /// The equality may be the other way round. Two undefined terms are the same, so where both pointers may be
    /// undefined, the sequent also supposes that the left one is defined.
    pub fn apart(&mut self, a: Term, b: Term) -> Option<Thm> {
        let axiom = self.axiom_that_parts(a, b).or_else(|| self.axiom_that_parts(b, a))?;
        Some(self.axiom(axiom))
    }

    /// The axiom that refutes `left ≡ right`, with the sides in this order.
    fn axiom_that_parts(&self, left: Term, right: Term) -> Option<Axiom> {
        Some(match (self.view(left), self.view(right)) {
            (View::Address, View::Address) if left != right => axiom::pvar_2(left, right),
            (View::Address, View::Nil { .. }) => axiom::pvar_nil(left),
            (View::Address, View::Field { record, name }) => axiom::pvar_field(left, record, name),
            (View::Address, View::Element { array, index }) => axiom::pvar_element(left, array, index),
            (View::Field { record, name }, View::Nil { .. }) => axiom::field_nil(record, name),
            (View::Field { record: p, name: f }, View::Field { record: q, name: g }) if f != g => {
                axiom::field_distinct(p, f, q, g)
            }
            (View::Field { record, name }, View::Element { array, index }) => {
                axiom::field_element(record, name, array, index)
            }
            (View::Element { array, index }, View::Nil { .. }) => axiom::element_nil(array, index),
            _ => return None,
        })
    }

    /// Moves a read of a conditional memory into the branch in which the condition has the value `taken`.
    pub fn read_in_branch(&mut self, read: Term, taken: bool) -> ReadInBranch {
        let position = memory_position(self.op(read)).expect("the term reads a memory");
        let memory = self.operand(read, position);
        let branch = Branch::of(self, memory, taken);
        let guard = branch.guard(self);
        let memory_is_branch = self.axiom(branch.axiom);
        let moved = self.with_operand(read, position, branch.value);
        let equalities = [self.same(read, moved), self.same(memory, branch.value)];
        let congruence = self.rule(Rule::Cong, &equalities);
        let equal = self.cut(&[congruence, memory_is_branch]);
        let memory_is_defined = self.branch_is_defined(memory, taken);
        ReadInBranch { guard, memory: branch.value, read: moved, equal, memory_is_defined }
    }

    /// Proves that the branch which is taken is defined if the whole conditional `memory` is.
    ///
    /// ```text
    /// c, defined(c ? a : b) ⊢ defined(a)            if `taken`
    /// not c, defined(c ? a : b) ⊢ defined(b)        otherwise
    /// ```
    pub fn branch_is_defined(&mut self, memory: Term, taken: bool) -> Thm {
        let branch = Branch::of(self, memory, taken);
        let thms = [self.axiom(axiom::same_defined_1(memory, branch.value)), self.axiom(branch.axiom)];
        self.cut(&thms)
    }
}

/// A read of the memory `c ? a : b`, moved into one branch. The examples are for the branch `a`.
pub struct ReadInBranch {
    /// `c`.
    pub guard: Term,
    /// `a`.
    pub memory: Term,
    /// `read@a`.
    pub read: Term,
    /// `c ⊢ read@(c ? a : b) ≡ read@a`.
    pub equal: Thm,
    /// `c, defined(c ? a : b) ⊢ defined(a)`.
    pub memory_is_defined: Thm,
}

/// One of the two branches of a conditional term `c ? a : b`.
#[derive(Clone, Copy)]
pub struct Branch {
    condition: Term,
    /// The value that the condition has in this branch.
    taken: bool,
    /// `a` or `b`.
    pub value: Term,
    /// `guard ⊢ (c ? a : b) ≡ value`.
    pub axiom: Axiom,
}

impl Branch {
    /// The branch of `conditional` in which its condition has the value `taken`.
    pub fn of(terms: &impl Build, conditional: Term, taken: bool) -> Branch {
        let View::If { condition, then, otherwise } = terms.view(conditional) else {
            panic!("the term is a conditional")
        };
        if taken {
            Branch { condition, taken, value: then, axiom: axiom::if_true(condition, then, otherwise) }
        } else {
            Branch { condition, taken, value: otherwise, axiom: axiom::if_false(condition, then, otherwise) }
        }
    }

    /// `c` or `not c`.
    pub fn guard(self, terms: &mut impl Build) -> Term {
        if self.taken { self.condition } else { terms.negation(self.condition) }
    }
}
