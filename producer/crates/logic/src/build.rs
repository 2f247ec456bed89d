//! Making and taking apart terms. The prover builds only well-typed ones, so nothing here fails.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_base::meter;
use scopecert_kernel::internals::{Op, Result, Term, Terms};

use crate::view::View;

const WELL_TYPED: &str = "the prover builds well-typed terms";
/// What the meter is charged for a node that a walk adds. It stays in memory for as long as the proof does.
const NEW_NODE_COST: usize = 60;

pub trait Build {
    fn terms(&self) -> &Terms;
    fn terms_mut(&mut self) -> &mut Terms;

    fn op(&self, term: Term) -> Op {
        self.terms()[term].op
    }

    fn view(&self, term: Term) -> View {
        View::of(self.terms(), term)
    }

    fn ty(&self, term: Term) -> Term {
        self.terms()[term].ty
    }

    fn slots(&self, term: Term) -> [Term; 3] {
        self.terms()[term].slots
    }

    fn operand(&self, term: Term, position: usize) -> Term {
        self.terms()[term].slots[position]
    }

    fn node(&mut self, op: Op, operands: &[Term]) -> Term {
        meter::spend(2);
        self.terms_mut().make(op, operands).expect(WELL_TYPED)
    }

    fn with_operand(&mut self, term: Term, position: usize, operand: Term) -> Term {
        let mut slots = self.slots(term);
        slots[position] = operand;
        self.terms_mut().rebuild(term, slots).expect(WELL_TYPED)
    }

    fn same(&mut self, left: Term, right: Term) -> Term {
        self.node(Op::Same, &[left, right])
    }

    fn differ(&mut self, left: Term, right: Term) -> Term {
        let same = self.same(left, right);
        self.negation(same)
    }

    fn def(&mut self, term: Term) -> Term {
        self.node(Op::Defined, &[term])
    }

    fn negation(&mut self, formula: Term) -> Term {
        self.node(Op::Not, &[formula])
    }

    fn conjunction(&mut self, formulas: &[Term]) -> Term {
        self.terms_mut().all(formulas).expect(WELL_TYPED)
    }

    /// A formula that is true exactly when `premise` is not true or `conclusion` is.
    fn entailment(&mut self, premise: Term, conclusion: Term) -> Term {
        if premise == Term::TRUE {
            return conclusion;
        }
        let holds = self.same(premise, Term::TRUE);
        self.node(Op::Implies, &[holds, conclusion])
    }

    fn number(&mut self, value: i64) -> Term {
        let magnitude = value.unsigned_abs().min(i64::MAX.unsigned_abs());
        let magnitude = self.terms_mut().leaf(Op::Number, Term::default(), magnitude).expect(WELL_TYPED);
        if value < 0 { self.node(Op::Negate, &[magnitude]) } else { magnitude }
    }

    fn variable(&mut self, ty: Term, number: u64) -> Term {
        self.terms_mut().leaf(Op::Variable, ty, number).expect(WELL_TYPED)
    }

    /// The variables that stand for parameters of these types.
    fn parameters(&mut self, types: &[Term]) -> Vec<Term> {
        (0..).zip(types).map(|(number, &ty)| self.variable(ty, number)).collect()
    }

    fn nil_like(&mut self, pointer: Term) -> Term {
        self.node(Op::Nil, &[self.ty(pointer)])
    }

    /// A pointer as a `Ptr`.
    fn cast(&mut self, pointer: Term) -> Term {
        if self.ty(pointer) == Term::ANY_POINTER { pointer } else { self.node(Op::Cast, &[pointer]) }
    }

    fn symbol(&mut self, function: usize) -> Term {
        self.terms_mut().leaf(Op::Function, Term::default(), function as u64).expect(WELL_TYPED)
    }

    fn call(&mut self, symbol: Term, memory: Term, arguments: &[Term]) -> Term {
        let end = self.node(Op::NoArguments, &[]);
        let list = arguments.iter().rev().fold(end, |rest, &first| self.node(Op::Arguments, &[first, rest]));
        self.node(Op::Call, &[symbol, memory, list])
    }

    fn arguments(&self, call: Term) -> Vec<Term> {
        self.terms().items(self.operand(call, 2)).collect()
    }

    /// The declaration that a call or a height applies, itself or through its scope function.
    fn callee(&self, call: Term) -> usize {
        let symbol = self.operand(call, 0);
        self.terms()[self.terms().inside(Op::ScopeOf, symbol).unwrap_or(symbol)].payload() as usize
    }

    fn is_scope_call(&self, term: Term) -> bool {
        self.op(term) == Op::Call && self.op(self.operand(term, 0)) == Op::ScopeOf
    }

    /// Whether a call has the same value in every memory.
    fn is_pure_call(&self, term: Term) -> bool {
        self.op(term) == Op::Call && !self.is_scope_call(term) && self.terms().declarations[self.callee(term)].pure
    }

    /// Whether a pointer names a place by its form, and so is never `nil`.
    fn is_address(&self, pointer: Term) -> bool {
        matches!(self.op(pointer), Op::Address | Op::Field | Op::Element)
    }

    fn is_predicate_call(&self, term: Term) -> bool {
        self.op(term) == Op::Call && self.op(self.operand(term, 0)) == Op::Predicate
    }

    /// One of the kernel's walks, with the meter charged for the fuel that it took.
    fn metered(&mut self, walk: impl FnOnce(&mut Terms) -> Result<Term>) -> Term {
        let (fuel, nodes) = (self.terms().fuel, self.terms().count());
        let result = walk(self.terms_mut()).expect(WELL_TYPED);
        meter::spend(fuel - self.terms().fuel + NEW_NODE_COST * (self.terms().count() - nodes));
        result
    }

    /// The definition of a call's symbol, at its memory and arguments.
    fn unfolded(&mut self, call: Term) -> Term {
        let definition = self.terms().definition(call).expect(WELL_TYPED);
        self.metered(|terms| terms.at_call(call, definition))
    }

    fn substituted(&mut self, term: Term, pairs: &[(Term, Term)]) -> Term {
        self.metered(|terms| terms.substitute(term, pairs))
    }

    fn at(&mut self, term: Term, memory: Term) -> Term {
        self.substituted(term, &[(Term::NOW, memory)])
    }

    fn opened(&mut self, binder: Term, value: Term) -> Term {
        self.metered(|terms| terms.open(binder, value))
    }

    fn for_all(&mut self, variables: &[Term], body: Term) -> Term {
        variables.iter().rev().fold(body, |body, &variable| self.metered(|terms| terms.forall(variable, body)))
    }

    fn there_is(&mut self, variable: Term, body: Term) -> Term {
        self.metered(|terms| terms.exists(variable, body))
    }

    /// `term` with each outermost subterm for which `replace` answers replaced by that answer.
    fn replaced(&mut self, term: Term, mut replace: impl FnMut(&mut Terms, Term) -> Option<Term>) -> Term {
        self.metered(|terms| terms.rewrite(term, |terms, node, _| Ok(replace(terms, node)), Terms::rebuild))
    }

    /// `formula` with every predicate replaced by its body, except under a binder of its arguments.
    fn without_predicates(&mut self, mut formula: Term) -> Term {
        loop {
            let mut calls = self.subterms(formula);
            calls.retain(|&term| self.is_predicate_call(term) && self.terms()[term].open == 0);
            if calls.is_empty() {
                return formula;
            }
            let bodies: FxHashMap<Term, Term> = calls.into_iter().map(|call| (call, self.unfolded(call))).collect();
            formula = self.replaced(formula, |_, node| bodies.get(&node).copied());
        }
    }

    /// Each node of `root` once, operands first and from left to right.
    fn subterms(&self, root: Term) -> Vec<Term> {
        self.subterms_within(root, |_| true)
    }

    /// The same, without looking inside the nodes that fail `enter`.
    fn subterms_within(&self, root: Term, enter: impl Fn(Term) -> bool) -> Vec<Term> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![(root, false)]);
        while let Some((term, entered)) = pending.pop() {
            if entered {
                found.push(term);
            } else if seen.insert(term) {
                pending.push((term, true));
                if enter(term) {
                    pending.extend(self.terms()[term].operands().iter().rev().map(|&operand| (operand, false)));
                }
            }
        }
        meter::spend(4 * found.len());
        found
    }

    /// Each node of `root` that is not inside a memory.
    fn surface(&self, root: Term) -> Vec<Term> {
        self.subterms_within(root, |term| self.ty(term) != Term::MEMORY)
    }

    /// The memory from which the writes of `memory` started.
    fn origin(&self, memory: Term) -> Term {
        let earlier = |&later: &Term| match self.op(later) {
            Op::Store => Some(self.operand(later, 0)),
            Op::If => Some(self.operand(later, 2)),
            _ => None,
        };
        std::iter::successors(Some(memory), earlier).last().unwrap_or(memory)
    }

    fn mentions(&self, root: Term, part: Term) -> bool {
        self.subterms(root).contains(&part)
    }

    /// The leaves of a tree of `op`s, from left to right.
    fn flattened(&self, op: Op, root: Term) -> Vec<Term> {
        self.subterms_within(root, |term| self.op(term) == op).into_iter().filter(|&t| self.op(t) != op).collect()
    }
}

impl Build for Terms {
    fn terms(&self) -> &Terms {
        self
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self
    }
}

/// Where a node that reads memory has that memory among its operands.
pub fn memory_position(op: Op) -> Option<usize> {
    match op {
        Op::Load | Op::Unique | Op::PtrInit => Some(0),
        Op::Call => Some(1),
        _ => None,
    }
}
