//! Random derivations for the statements that only procedures have. Each function derives `{p} c {post}` for some `p`.

use fastrand::Rng;
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_tests::semantics::judge::{Claim, Judgement, judge};
use scopecert_tests::semantics::sample::{Universe, locals};
use scopecert_tests::world::World;

use crate::generator::Vocabulary;
use crate::walk::Walk;

/// The derivations trust these contracts, and the runs use the bodies.
#[test]
fn the_procedures_that_are_called_keep_their_contracts() {
    let (world, mut rng) = (World::default(), Rng::with_seed(10));
    let terms = &world.derivation.terms;
    let universe = Universe::new(terms, 40, &mut rng);
    for contract in &world.contracts {
        let claim = Claim::of_statement(contract);
        assert!(matches!(judge(terms, &universe, &claim, 200, &mut rng), Judgement::Held), "{}", claim.spelt(terms));
    }
}

impl Walk {
    /// Often one that `post` contains, so that a change to it matters.
    fn local(&mut self, ty: Option<Term>, post: Term) -> Option<Term> {
        let mut known = locals(self.terms(), &[post]);
        known.retain(|local| ty.is_none_or(|ty| ty == local.0));
        known.push((ty.unwrap_or(Term::INT), self.rng.u64(..2)));
        let (ty, number) = self.rng.choice(known)?;
        self.terms().leaf(Op::Local, ty, number).ok()
    }

    pub fn set_local(&mut self, post: Term) -> Option<usize> {
        let local = self.local(None, post)?;
        let value = self.term_in(self.derivation.terms[local].ty, Vocabulary::Program)?;
        let statement = self.make(Op::SetLocal, &[local, value])?;
        self.apply(Rule::Local, &[], &[statement, post], &[])
    }

    /// Now and then the exit has an assertion of its own, which the rules around it must refuse.
    pub fn exit(&mut self, post: Term) -> Option<usize> {
        let mut exits = self.exits;
        if self.rng.u8(..6) == 0 {
            let (other, rest) = (self.common_assertion()?, self.derivation.terms[exits].slots[1]);
            exits = self.make(Op::Or, &[other, rest])?;
        }
        let is_nested = self.derivation.terms[exits].slots[1] != Term::FALSE;
        let number = u64::from(is_nested && self.rng.bool());
        let statement = self.terms().leaf(Op::Exit, Term::default(), number).ok()?;
        let step = self.apply(Rule::Exit, &[], &[statement, exits], &[])?;
        self.adapt(self.triple(step)?.pre, step, post)
    }

    /// The body has two parts, so that an exit from the first skips something.
    pub fn labelled(&mut self, post: Term, depth: usize) -> Option<usize> {
        let outer = self.exits;
        self.exits = self.make(Op::Or, &[post, outer])?;
        let last = self.program(post, depth);
        let first = last.and_then(|last| self.program(self.triple(last)?.pre, depth));
        self.exits = outer;
        let body = self.apply(Rule::Seq, &[], &[], &[first?, last?])?;
        self.apply(Rule::Block, &[], &[], &[body])
    }

    /// Two preconditions of one program; or now and then those of two programs, which must be refused.
    pub fn cases(&mut self, post: Term, depth: usize) -> Option<usize> {
        let first = self.program(post, depth)?;
        let second = if self.rng.u8(..4) == 0 { self.program(post, depth)? } else { first };
        let [first, second] = [first, second].map(|step| {
            let (pre, case) = (self.triple(step)?.pre, self.common_assertion()?);
            let narrower = self.make(Op::And, &[pre, case])?;
            self.adapt(narrower, step, post)
        });
        self.apply(Rule::Cases, &[], &[], &[first?, second?])
    }

    pub fn invoke(&mut self, post: Term) -> Option<usize> {
        let (callee, parameters, results) = self.callee()?;
        let arguments = parameters.into_iter().map(|ty| self.term_in(ty, Vocabulary::Program));
        let arguments: Vec<Term> = arguments.collect::<Option<_>>()?;
        let locals: Vec<Term> = results.into_iter().map(|ty| self.local(Some(ty), post)).collect::<Option<_>>()?;
        let lists = [self.list(&arguments)?, self.list(&locals)?];
        let statement = self.make(Op::Invoke, &[callee, lists[0], lists[1]])?;
        // With `false`, any run that ends shows a contract that says too much.
        self.apply(Rule::Call, &[], &[statement, Term::FALSE], &[]);
        self.apply(Rule::Call, &[], &[statement, post], &[])
    }

    /// A callee, and the types of its parameters and of its results.
    fn callee(&mut self) -> Option<(Term, Vec<Term>, Vec<Term>)> {
        let (terms, types) = (&self.derivation.terms, &self.generator.types);
        let pointers: Vec<Term> = types.iter().copied().filter(|&ty| terms[ty].op == Op::PointerType).collect();
        let (pointer, procedure) = (self.rng.choice(pointers)?, *self.rng.choice(&self.procedures)?);
        let (target, declaration) = (terms[pointer].slots[0], terms.declaration(procedure));
        Some(match self.rng.u8(..4) {
            0 => (self.make(Op::New, &[target])?, vec![Term::INT], vec![pointer]),
            1 => (self.make(Op::Free, &[target])?, vec![pointer], Vec::new()),
            _ => (procedure, declaration.types.clone(), terms.items(declaration.result).collect()),
        })
    }

    fn list(&mut self, items: &[Term]) -> Option<Term> {
        let none = self.make(Op::NoArguments, &[])?;
        items.iter().try_rfold(none, |rest, &item| self.make(Op::Arguments, &[item, rest]))
    }
}
