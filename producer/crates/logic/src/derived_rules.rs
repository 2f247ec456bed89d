//! Derived rules: the short runs of steps that many parts of the prover need.

use scopecert_kernel::internals::{Definedness, Op, Rule, Term};

use crate::axiom;
use crate::build::Build;
use crate::proof::{Proof, Thm};

impl Proof {
    pub fn total(&mut self, term: Term) -> Thm {
        self.rule(Rule::Total, &[term])
    }

    pub fn strict(&mut self, term: Term, position: usize) -> Thm {
        self.step(Rule::Strict, &[position as i64], &[term], &[])
    }

    pub fn reflexive(&mut self, term: Term) -> Thm {
        let same = self.same(term, term);
        self.rule(Rule::Trans, &[same])
    }

    /// UNFOLD, or SCOPE-FUNC for a scope function.
    pub fn unfold(&mut self, call: Term) -> Thm {
        if !self.is_scope_call(call) {
            return self.rule(Rule::Unfold, &[call]);
        }
        let definition = self.terms().declarations[self.callee(call)].scope;
        self.rule(Rule::ScopeFunc, &[call, definition])
    }

    /// AND-I, AND-E-1 and AND-E-2 of a conjunction.
    pub fn and_rules(&mut self, conjunction: Term) -> [Thm; 3] {
        let [a, b, _] = self.slots(conjunction);
        ["AND-I", "AND-E-1", "AND-E-2"].map(|name| self.axiom_by_name(name, "ab", &[a, b]))
    }

    /// The steps that reach `conjunction` from `parts`, and from its other conjuncts.
    pub fn conjoin(&mut self, conjunction: Term, parts: &[Term]) -> Vec<Thm> {
        let is_joint = |proof: &Self, term: Term| proof.op(term) == Op::And && !parts.contains(&term);
        let mut joints = self.subterms_within(conjunction, |term| is_joint(self, term));
        joints.retain(|&term| is_joint(self, term));
        let mut thms = vec![self.axiom(axiom::true_axiom())];
        thms.extend(joints.into_iter().map(|and| self.axiom_by_name("AND-I", "ab", &self.slots(and))));
        thms
    }

    /// `hypotheses ⊢ goal`, if the goal is one of them, `true`, `a ≡ a`, or that a term made of total operators is defined.
    pub fn evident(&mut self, hypotheses: &[Term], goal: Term) -> Option<Thm> {
        if hypotheses.contains(&goal) {
            return Some(self.axiom(axiom::identity(goal)));
        }
        if goal == Term::TRUE {
            return Some(self.axiom(axiom::true_axiom()));
        }
        if self.op(goal) == Op::Same && self.operand(goal, 0) == self.operand(goal, 1) {
            return Some(self.reflexive(self.operand(goal, 0)));
        }
        let definedness = |proof: &Self, term: Term| proof.op(term).shape().definedness;
        let parts = self
            .subterms_within(self.terms().inside(Op::Defined, goal)?, |t| definedness(self, t) == Definedness::Total);
        parts
            .iter()
            .all(|&part| matches!(definedness(self, part), Definedness::Total | Definedness::Always))
            .then_some(())?;
        let thms: Vec<Thm> = parts.into_iter().map(|part| self.total(part)).collect();
        Some(self.derive(&[], goal, &thms))
    }

    /// The steps that take `conjunction` to each of its parts.
    pub fn disjoin(&mut self, conjunction: Term) -> Vec<Thm> {
        let parts = self.subterms_within(conjunction, |term| self.op(term) == Op::And);
        let ands: Vec<Term> = parts.into_iter().rev().filter(|&term| self.op(term) == Op::And).collect();
        ands.into_iter().flat_map(|and| self.and_eliminations(and)).collect()
    }

    /// AND-E-1 and AND-E-2 of a conjunction. Each point of a program takes all its facts apart, so they are remembered.
    fn and_eliminations(&mut self, conjunction: Term) -> [Thm; 2] {
        if let Some(&known) = self.eliminations.get(&conjunction) {
            return known;
        }
        let steps = ["AND-E-1", "AND-E-2"].map(|name| self.axiom_by_name(name, "ab", &self.slots(conjunction)));
        self.eliminations.insert(conjunction, steps);
        steps
    }

    /// The steps that relate `Build::entailment` to its parts, in both directions.
    pub fn entailment_rules(&mut self, premise: Term, conclusion: Term) -> Vec<Thm> {
        let mut thms = vec![self.axiom(axiom::true_axiom())];
        if premise != Term::TRUE {
            let holds = self.same(premise, Term::TRUE);
            thms.extend([self.total(holds), self.axiom(axiom::is_true(premise))]);
            thms.push(self.axiom(axiom::same_true_2(premise, Term::TRUE)));
            thms.extend(["EXCLUDED-MIDDLE", "NON-CONTRADICTION"].map(|name| self.axiom_by_name(name, "a", &[holds])));
            thms.extend(
                ["IMPLIES-I-1", "IMPLIES-I-2", "IMPLIES-E"].map(|n| self.axiom_by_name(n, "ab", &[holds, conclusion])),
            );
        }
        thms
    }

    /// From `… ⊢ open(formula, variable)`, where `variable` is in no hypothesis: `… ⊢ formula`.
    pub fn for_all_intro(&mut self, formula: Term, variable: Term, hypotheses: &[Term], thm: Thm) -> Thm {
        let [ty, body, _] = self.slots(formula);
        let choice = self.node(Op::Choice, &[ty, body]);
        let thms =
            [self.total(choice), self.rule(Rule::ForallI, &[formula]), self.instance(thm, &[(variable, choice)])];
        self.derive(hypotheses, formula, &thms)
    }

    /// `body[value/variable] ⊢ ∃variable. body`, for a value that is always defined.
    pub fn exists_intro(&mut self, variable: Term, body: Term, value: Term) -> Thm {
        let (exists, instance) = (self.there_is(variable, body), self.substituted(body, &[(variable, value)]));
        let thms =
            [self.total(value), self.axiom(axiom::not_not_i(instance)), self.rule(Rule::ForallE, &[exists, value])];
        self.derive(&[instance], exists, &thms)
    }

    /// From `body ⊢ goal`, where `variable` is not in `goal`: `∃variable. body ⊢ goal`.
    pub fn exists_elim(&mut self, variable: Term, body: Term, goal: Term, thm: Thm) -> Thm {
        let exists = self.there_is(variable, body);
        let [ty, scope, _] = self.slots(self.operand(exists, 0));
        let choice = self.node(Op::Choice, &[ty, scope]);
        let instance = self.substituted(body, &[(variable, choice)]);
        let thms = [
            self.rule(Rule::ForallI, &[exists]),
            self.axiom(axiom::not_not_e(instance)),
            self.total(choice),
            self.instance(thm, &[(variable, choice)]),
        ];
        self.derive(&[exists], goal, &thms)
    }

    /// The axiom that keeps two pointers apart by their forms.
    pub fn apart(&mut self, a: Term, b: Term) -> Option<Thm> {
        let ([p, f, _], [q, g, _]) = (self.slots(a), self.slots(b));
        Some(match (self.op(a), self.op(b)) {
            (Op::Address, Op::Address) if a != b => self.axiom_by_name("PVAR-2", "vw", &[a, b]),
            (Op::Address, Op::Nil) => self.axiom_by_name("PVAR-NIL", "v", &[a]),
            (Op::Address, Op::Field) => self.axiom_by_name("PVAR-FIELD", "vpf", &[a, q, g]),
            (Op::Address, Op::Element) => self.axiom_by_name("PVAR-ELEMENT", "vpi", &[a, q, g]),
            (Op::Field, Op::Nil) => self.axiom_by_name("FIELD-NIL", "pf", &[p, f]),
            (Op::Field, Op::Field) if f != g => self.axiom_by_name("FIELD-DISTINCT", "pfqg", &[p, f, q, g]),
            (Op::Field, Op::Element) => self.axiom_by_name("FIELD-ELEMENT", "pfqi", &[p, f, q, g]),
            (Op::Element, Op::Nil) => self.axiom_by_name("ELEMENT-NIL", "pi", &[p, f]),
            (Op::Nil, Op::Address | Op::Field | Op::Element)
            | (Op::Field | Op::Element, Op::Address)
            | (Op::Element, Op::Field) => {
                return self.apart(b, a);
            }
            _ => return None,
        })
    }

    /// For a read of a conditional memory: the guard of one branch, that under it the read is one of that branch,
    /// and that the branch is then defined if the whole is.
    pub fn in_branch(&mut self, reader: Term, position: usize, taken: bool) -> (Term, Thm, Thm) {
        let memory = self.operand(reader, position);
        let [c, a, b] = self.slots(memory);
        let (guard, name, branch) = if taken { (c, "IF-TRUE", a) } else { (self.negation(c), "IF-FALSE", b) };
        let (chosen, inner) =
            (self.axiom_by_name(name, "cab", &[c, a, b]), self.with_operand(reader, position, branch));
        let equalities = [self.same(reader, inner), self.same(memory, branch)];
        let congruent = self.rule(Rule::Cong, &equalities);
        (guard, self.cut(&[congruent, chosen]), self.branch_is_defined(memory, taken))
    }

    /// That under its guard, a branch of a conditional memory is defined if the whole is.
    pub fn branch_is_defined(&mut self, memory: Term, taken: bool) -> Thm {
        let [c, a, b] = self.slots(memory);
        let (name, branch) = if taken { ("IF-TRUE", a) } else { ("IF-FALSE", b) };
        let thms = [self.axiom(axiom::same_defined_1(memory, branch)), self.axiom_by_name(name, "cab", &[c, a, b])];
        self.cut(&thms)
    }
}
