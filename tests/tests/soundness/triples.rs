//! Random derivations of triples, each of which is run.
//!
//! They are built backwards from a postcondition. A write's precondition is the conjunction of whatever the kernel
//! asks for, so a condition that it forgot to ask for shows as a run that breaks the triple.

use scopecert_kernel::internals::{Literal, Op, RULES, Rule, Term, Triple, Write};
use scopecert_tests::semantics::sample::variables_and_bound_types;
use scopecert_tests::world::World;

use crate::generator::Vocabulary;
use crate::walk::Walk;

const DERIVATIONS: usize = 16;
const PROGRAMS: usize = 24;

#[test]
fn every_triple_that_a_random_derivation_concludes_holds_when_run() {
    let world = World::default();
    let terms = &world.derivation.terms;
    let counter = *world
        .names
        .iter()
        .find(|&&name| terms[name].op == Op::Address && terms.declaration(name).name == "I")
        .unwrap();
    let mut walk = Walk::new(world, 4);
    for _ in 0..DERIVATIONS * scopecert_tests::effort() {
        walk.restart();
        for _ in 0..PROGRAMS {
            let depth = walk.rng.usize(..4);
            walk.common_assertion().and_then(|post| walk.program(post, depth));
        }
        (0..PROGRAMS / 2).for_each(|_| _ = walk.counting_loop(counter));
    }
    println!("{}", walk.tally);
    for rule in RULES.iter().map(|form| form.rule).filter(|&rule| rule >= Rule::Skip) {
        let count = walk.tally.0[&format!("{rule:?}")];
        assert!(count.exercised >= 5 && count.accepted < count.tried, "{rule:?} is hardly tested");
    }
    // A call's precondition is a quantifier over memories, so a wrong one is only ever doubtful. The outcome of the run
    // is among the values that it is tried at, so a right one is not.
    assert_eq!(walk.tally.0["Call"].doubtful, 0);
}

impl Walk {
    pub fn triple(&self, step: usize) -> Option<Triple> {
        self.derivation.triple(step).ok()
    }

    pub fn common_assertion(&mut self) -> Option<Term> {
        (0..10).find_map(|_| self.assertion(1).filter(|&formula| self.is_common(formula)))
    }

    /// Mostly connectives over terms, which a write can keep.
    fn assertion(&mut self, depth: usize) -> Option<Term> {
        match self.rng.u8(..8) {
            0 => self.term(Term::BOOL),
            1 | 2 if depth > 0 => {
                let (op, sides) =
                    (self.rng.choice([Op::And, Op::Or, Op::Implies])?, [0, 1].map(|_| self.assertion(depth - 1)));
                self.make(op, &[sides[0]?, sides[1]?])
            }
            3 if depth > 0 => {
                let (variable, body) = (self.variable(Term::BOOL), self.assertion(depth - 1)?);
                self.terms().forall(variable, body).ok()
            }
            4 | 5 => {
                let ty = *self.rng.choice(&self.generator.types)?;
                let sides = [self.term_in(ty, Vocabulary::Scoped)?, self.variable(ty)];
                self.make(Op::Same, &sides)
            }
            _ => self.term_in(Term::BOOL, Vocabulary::Scoped),
        }
    }

    /// Derives `{p} c {post | self.exits}` for some `p` and `c`.
    pub fn program(&mut self, post: Term, depth: usize) -> Option<usize> {
        match self.rng.u8(..18) {
            8..11 if depth > 0 => self.labelled(post, depth - 1),
            11 if depth > 0 => self.cases(post, depth - 1),
            8..14 if self.exits != Term::FALSE => self.exit(post),
            12..15 => self.set_local(post),
            15 | 16 => self.invoke(post),
            0 => self.apply(Rule::Skip, &[], &[post], &[]),
            1..4 if depth > 0 => {
                let second = self.program(post, depth - 1)?;
                let first = self.program(self.triple(second)?.pre, depth - 1)?;
                self.apply(Rule::Seq, &[], &[], &[first, second])
            }
            4 | 5 if depth > 0 => {
                let (then, otherwise) = (self.program(post, depth - 1)?, self.program(post, depth - 1)?);
                let test = self.term_in(Term::BOOL, Vocabulary::Program)?;
                let pre = self.make(Op::If, &[test, self.triple(then)?.pre, self.triple(otherwise)?.pre])?;
                let (defined, fails) = (self.make(Op::Defined, &[test])?, self.make(Op::Not, &[test])?);
                let (holds, fails) = (self.make(Op::And, &[pre, test])?, self.make(Op::And, &[pre, fails])?);
                let premises = [
                    self.entailment(pre, defined)?,
                    self.adapt(holds, then, post)?,
                    self.adapt(fails, otherwise, post)?,
                ];
                self.apply(Rule::If, &[], &[pre, test], &premises)
            }
            6 | 7 if depth > 0 => {
                let inner = self.program(post, depth - 1)?;
                let pre = self.triple(inner)?.pre;
                let (variables, _) = variables_and_bound_types(self.terms(), &[pre]);
                let (ty, number) = self.rng.choice(variables)?;
                let variable = self.terms().leaf(Op::Variable, ty, number).ok()?;
                self.apply(Rule::Exists, &[], &[variable], &[inner])
            }
            _ => (0..12).find_map(|_| self.write(post)),
        }
    }

    /// CONSEQ, where the caller knows that both entailments are valid.
    pub fn adapt(&mut self, pre: Term, step: usize, post: Term) -> Option<usize> {
        let inner = self.triple(step)?;
        let premises = [self.entailment(pre, inner.pre)?, step, self.entailment(inner.post, post)?];
        self.apply(Rule::Conseq, &[], &[pre, post], &premises)
    }

    /// Often a unit that `formula` reads, so that the write matters.
    fn target(&mut self, formula: Term) -> Option<Term> {
        let (terms, mut part) = (&self.derivation.terms, formula);
        while let Some(&operand) = self.rng.choice(terms[part].operands()).filter(|_| terms[part].op != Op::Load) {
            part = operand;
        }
        if terms[part].op == Op::Load && terms[part].open == 0 && self.rng.bool() {
            return Some(terms[part].slots[1]);
        }
        let held = *self.rng.choice(&self.generator.types)?;
        let ty = self.make(Op::PointerType, &[held]).filter(|ty| self.generator.types.contains(ty))?;
        self.term_in(ty, Vocabulary::Program)
    }

    fn write(&mut self, post: Term) -> Option<usize> {
        let extra = if self.rng.bool() { Term::TRUE } else { self.common_assertion()? };
        let (q, r) = if self.rng.bool() { (post, extra) } else { (extra, post) };
        let address = self.target(q)?;
        let held = self.derivation.terms[self.derivation.terms[address].ty].slots[0];
        let allocation = self.make(Op::Alloc, &[address]).filter(|_| self.rng.bool());
        let facts = allocation.map(|_| self.rng.i64(0..2));
        let statement = match allocation {
            Some(statement) => statement,
            None => {
                self.term_in(held, Vocabulary::Program).and_then(|value| self.make(Op::Assign, &[address, value]))?
            }
        };
        // If `post` is kept, it must not mention the variable that stands for the target.
        let number = if q == post || facts.is_some() { 9 } else { 0 };
        let variable = self.terms().leaf(Op::Variable, held, number).ok()?;
        let write = Write { pre: Term::TRUE, statement, variable, q, r };
        let terms = self.terms();
        let conditions = match facts {
            Some(facts) => write.alloc(terms, facts == 1),
            None => write.assign(terms),
        };
        let (mut pre, mut sequents) = (Term::TRUE, Vec::new());
        for sequent in conditions.ok()?.premises.into_iter().map(|premise| premise.sequent) {
            let mut needed = sequent[1].formula();
            if let Some(untouched) = sequent.get(2) {
                let each = terms.make(Op::Implies, &[untouched.formula(), needed]).ok()?;
                needed = terms.forall(variable, each).ok()?;
            }
            pre = terms.and(pre, needed).ok()?;
            sequents.push(sequent);
        }
        self.is_common(pre).then_some(())?;
        let mut premises = Vec::new();
        for sequent in sequents {
            premises.push(self.lemma([&[Literal::left(pre)], &sequent[1..]].concat())?);
        }
        let rule = if facts.is_some() { Rule::Alloc } else { Rule::Assign };
        let step = self.apply(rule, facts.as_slice(), &[pre, statement, variable, q, r], &premises)?;
        self.adapt(pre, step, post)
    }
}
