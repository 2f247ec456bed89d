//! Making terms, and asking about them.
//!
//! The kernel's table of terms checks the type of each node and returns a `Result`. The prover builds only well-typed
//! terms, so [`Build`] offers the same operations without one: a type error here is a bug, and panics. It also charges
//! the meter for the work.
//!
//! The table shares equal terms, so `==` on two `Term`s compares whole trees. It numbers terms in the order in which
//! they are first made, and the search breaks ties by that number. So to make the same terms in another order may give
//! another proof.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_base::meter;
use scopecert_kernel::internals::{Op, Result, Term, Terms};

use crate::view::View;

const WELL_TYPED: &str = "the prover builds well-typed terms";

/// What the meter is charged for asking the table for one node.
const NODE_COST: usize = 2;
/// What the meter is charged for a node that a rewrite adds. It stays in memory for as long as the proof does.
const NEW_NODE_COST: usize = 60;
/// What the meter is charged for each node in a list of subterms.
const SUBTERM_COST: usize = 4;

/// Operations on terms, for anything that holds a table of them.
pub trait Build {
    fn terms(&self) -> &Terms;
    fn terms_mut(&mut self) -> &mut Terms;

    // One node.

    fn op(&self, term: Term) -> Op {
        self.terms()[term].op
    }

    fn view(&self, term: Term) -> View {
        View::of(self.terms(), term)
    }

    /// The type of a term. A node that is no term, such as a type or a symbol, has `Term::NONE`.
    fn ty(&self, term: Term) -> Term {
        self.terms()[term].ty
    }

    /// The three slots of a node, for code that treats all operators alike. Other code uses [`Build::view`].
    fn slots(&self, term: Term) -> [Term; 3] {
        self.terms()[term].slots
    }

    fn operand(&self, term: Term, position: usize) -> Term {
        self.terms()[term].slots[position]
    }

    fn node(&mut self, op: Op, operands: &[Term]) -> Term {
        meter::spend(NODE_COST);
        self.terms_mut().make(op, operands).expect(WELL_TYPED)
    }

    /// `term` with one operand replaced.
    fn with_operand(&mut self, term: Term, position: usize, operand: Term) -> Term {
        let mut slots = self.slots(term);
        slots[position] = operand;
        self.terms_mut().rebuild(term, slots).expect(WELL_TYPED)
    }

    // Formulas and values.

    /// `left ≡ right`, the equality that is always defined.
    fn same(&mut self, left: Term, right: Term) -> Term {
        self.node(Op::Same, &[left, right])
    }

    /// `not (left ≡ right)`.
    fn differ(&mut self, left: Term, right: Term) -> Term {
        let same = self.same(left, right);
        self.negation(same)
    }

    /// `defined(term)`.
    fn def(&mut self, term: Term) -> Term {
        self.node(Op::Defined, &[term])
    }

    fn negation(&mut self, formula: Term) -> Term {
        self.node(Op::Not, &[formula])
    }

    /// `(a and b) and c`, leaving out any formula that is `true`. The conjunction of none is `true`.
    fn conjunction(&mut self, formulas: &[Term]) -> Term {
        self.terms_mut().all(formulas).expect(WELL_TYPED)
    }

    /// The sequent `premise ⊢ conclusion` as one formula: `(premise ≡ true) ==> conclusion`.
    ///
    /// A plain implication would say more, because it is not true when the premise is undefined and the conclusion
    /// is false.
    fn entailment(&mut self, premise: Term, conclusion: Term) -> Term {
        if premise == Term::TRUE {
            return conclusion;
        }
        let holds = self.same(premise, Term::TRUE);
        self.node(Op::Implies, &[holds, conclusion])
    }

    /// An integer literal. A node holds a magnitude below 2^63, so `i64::MIN` is taken as `-i64::MAX`.
    fn number(&mut self, value: i64) -> Term {
        let magnitude = value.saturating_abs().unsigned_abs();
        let natural = self.terms_mut().leaf(Op::Number, Term::default(), magnitude).expect(WELL_TYPED);
        if value < 0 { self.node(Op::Negate, &[natural]) } else { natural }
    }

    /// The logical variable of this type and number. [`crate::variables`] says which numbers are free.
    fn variable(&mut self, ty: Term, number: u64) -> Term {
        self.terms_mut().leaf(Op::Variable, ty, number).expect(WELL_TYPED)
    }

    /// The variables that stand for parameters of these types.
    fn parameters(&mut self, types: &[Term]) -> Vec<Term> {
        (0..).zip(types).map(|(number, &ty)| self.variable(ty, number)).collect()
    }

    // Pointers and memories.

    /// The `nil` of the type of `pointer`.
    fn nil_like(&mut self, pointer: Term) -> Term {
        self.node(Op::Nil, &[self.ty(pointer)])
    }

    /// A pointer as a `Ptr`.
    fn cast(&mut self, pointer: Term) -> Term {
        if self.ty(pointer) == Term::ANY_POINTER { pointer } else { self.node(Op::Cast, &[pointer]) }
    }

    /// Whether a pointer names a place by its form, as `&v`, `&p->f` and `&a[i]` do, and so is never `nil`.
    fn is_address(&self, pointer: Term) -> bool {
        matches!(self.op(pointer), Op::Address | Op::Field | Op::Element)
    }

    /// The memory from which the writes of `memory` started. Both branches of a conditional memory start from the
    /// same one, so it is enough to follow either.
    fn origin(&self, mut memory: Term) -> Term {
        while let View::Store { memory: earlier, .. } | View::If { otherwise: earlier, .. } = self.view(memory) {
            memory = earlier;
        }
        memory
    }

    // Calls.

    /// The symbol of the function that has this index among the declarations.
    fn symbol(&mut self, function: usize) -> Term {
        self.terms_mut().leaf(Op::Function, Term::default(), function as u64).expect(WELL_TYPED)
    }

    /// `symbol(arguments)`, evaluated in `memory`.
    fn call(&mut self, symbol: Term, memory: Term, arguments: &[Term]) -> Term {
        let mut list = self.node(Op::NoArguments, &[]);
        for &argument in arguments.iter().rev() {
            list = self.node(Op::Arguments, &[argument, list]);
        }
        self.node(Op::Call, &[symbol, memory, list])
    }

    /// The arguments of a call or of a height.
    fn arguments(&self, call: Term) -> Vec<Term> {
        let (View::Call { arguments, .. } | View::Height { arguments, .. }) = self.view(call) else {
            panic!("only a call or a height has arguments")
        };
        self.terms().items(arguments).collect()
    }

    /// The declaration that a call or a height applies, itself or through its scope function.
    fn callee(&self, call: Term) -> usize {
        let (View::Call { symbol, .. } | View::Height { symbol, .. }) = self.view(call) else {
            panic!("only a call or a height has a callee")
        };
        let declared = self.terms().inside(Op::ScopeOf, symbol).unwrap_or(symbol);
        self.terms()[declared].payload() as usize
    }

    /// Whether `term` applies a scope function, which gives the set of the cells that a function reads.
    fn is_scope_call(&self, term: Term) -> bool {
        matches!(self.view(term), View::Call { symbol, .. } if self.op(symbol) == Op::ScopeOf)
    }

    /// Whether `term` is a call that has the same value in every memory.
    fn is_pure_call(&self, term: Term) -> bool {
        self.op(term) == Op::Call && !self.is_scope_call(term) && self.terms().declarations[self.callee(term)].pure
    }

    fn is_predicate_call(&self, term: Term) -> bool {
        matches!(self.view(term), View::Call { symbol, .. } if self.op(symbol) == Op::Predicate)
    }

    // Rewriting.

    /// Runs one of the kernel's rewrites, and charges the meter for the nodes that it visited and those that it added.
    fn metered(&mut self, rewrite: impl FnOnce(&mut Terms) -> Result<Term>) -> Term {
        let fuel_before = self.terms().fuel;
        let nodes_before = self.terms().count();
        let result = rewrite(self.terms_mut()).expect(WELL_TYPED);
        let fuel_used = fuel_before - self.terms().fuel;
        let nodes_added = self.terms().count() - nodes_before;
        meter::spend(fuel_used + NEW_NODE_COST * nodes_added);
        result
    }

    /// The definition of a call's symbol, at its memory and arguments.
    fn unfolded(&mut self, call: Term) -> Term {
        let definition = self.terms().definition(call).expect(WELL_TYPED);
        self.metered(|terms| terms.at_call(call, definition))
    }

    /// `term` with the value of each pair `(variable, value)` for its variable, all at once.
    fn substituted(&mut self, term: Term, pairs: &[(Term, Term)]) -> Term {
        self.metered(|terms| terms.substitute(term, pairs))
    }

    /// `term` as it is read in `memory`, which takes the place of `now`.
    fn at(&mut self, term: Term, memory: Term) -> Term {
        self.substituted(term, &[(Term::NOW, memory)])
    }

    /// The body of a binder, with `value` for its bound variable: from `forall x :: P(x)`, the formula `P(value)`.
    fn opened(&mut self, binder: Term, value: Term) -> Term {
        self.metered(|terms| terms.open(binder, value))
    }

    /// `forall variables :: body`, with the first variable outermost.
    fn for_all(&mut self, variables: &[Term], mut body: Term) -> Term {
        for &variable in variables.iter().rev() {
            body = self.metered(|terms| terms.forall(variable, body));
        }
        body
    }

    /// `exists variable :: body`, which the kernel writes as `not forall variable :: not body`.
    fn there_is(&mut self, variable: Term, body: Term) -> Term {
        self.metered(|terms| terms.exists(variable, body))
    }

    /// `term` with subterms replaced. `replace` is asked about each, from the root down. Where it gives a replacement,
    /// neither that nor the subterm is looked into.
    fn replaced(&mut self, term: Term, mut replace: impl FnMut(&mut Terms, Term) -> Option<Term>) -> Term {
        self.metered(|terms| terms.rewrite(term, |terms, node, _| Ok(replace(terms, node)), Terms::rebuild))
    }

    /// `term` with `new` for `old`, but not inside a memory. A memory is the history of the program, which stays as it
    /// is when a formula is said of another node.
    fn replaced_outside_memories(&mut self, term: Term, old: Term, new: Term) -> Term {
        self.replaced(term, |terms, part| match part {
            _ if part == old => Some(new),
            _ if terms.ty(part) == Term::MEMORY => Some(part),
            _ => None,
        })
    }

    /// `element in set`, with the element cast to `Ptr` if the set holds those.
    fn is_in(&mut self, element: Term, set: Term) -> Term {
        let holds_any_pointers = self.view(self.ty(set)) == View::SetType { element: Term::ANY_POINTER };
        let element = if holds_any_pointers { self.cast(element) } else { element };
        self.node(Op::In, &[element, set])
    }

    /// `formula` with each call of a predicate replaced by its body, again and again. A call whose arguments mention
    /// a bound variable stays.
    fn without_predicates(&mut self, formula: Term) -> Term {
        self.unfolded_where(formula, |terms, term| terms.is_predicate_call(term))
    }

    /// The same for the calls that pass `is_wanted`. None of them may be recursive.
    fn unfolded_where(&mut self, mut formula: Term, is_wanted: impl Fn(&Terms, Term) -> bool) -> Term {
        loop {
            let mut bodies = FxHashMap::default();
            for term in self.subterms(formula) {
                if is_wanted(self.terms(), term) && self.terms()[term].open == 0 {
                    bodies.insert(term, self.unfolded(term));
                }
            }
            if bodies.is_empty() {
                return formula;
            }
            formula = self.replaced(formula, |_, node| bodies.get(&node).copied());
        }
    }

    // Subterms.

    /// Each node of `root` once, operands first and from left to right.
    fn subterms(&self, root: Term) -> Vec<Term> {
        self.subterms_within(root, |_| true)
    }

    /// Like [`Build::subterms`], but a node that fails `enter` is listed without its operands.
    fn subterms_within(&self, root: Term, enter: impl Fn(Term) -> bool) -> Vec<Term> {
        enum Visit {
            Enter(Term),
            Leave(Term),
        }
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![Visit::Enter(root)];
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Leave(term) => found.push(term),
                Visit::Enter(term) => {
                    if !seen.insert(term) {
                        continue;
                    }
                    pending.push(Visit::Leave(term));
                    if enter(term) {
                        pending.extend(self.terms()[term].operands().iter().rev().copied().map(Visit::Enter));
                    }
                }
            }
        }
        meter::spend(SUBTERM_COST * found.len());
        found
    }

    /// Each node of `root` that is not inside a memory. A memory holds the whole history of a program, and this is
    /// what a formula itself speaks of.
    fn surface(&self, root: Term) -> Vec<Term> {
        self.subterms_within(root, |term| self.ty(term) != Term::MEMORY)
    }

    /// Whether `part` is `root` or occurs in it.
    fn mentions(&self, root: Term, part: Term) -> bool {
        self.subterms(root).contains(&part)
    }

    /// The leaves of a tree of `op`s, each once, from left to right. For `And` these are the conjuncts.
    fn flattened(&self, op: Op, root: Term) -> Vec<Term> {
        let mut leaves = self.subterms_within(root, |term| self.op(term) == op);
        leaves.retain(|&term| self.op(term) != op);
        leaves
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
        Op::Load | Op::Unique | Op::PtrInit | Op::Valid | Op::Freeable | Op::Content => Some(0),
        Op::Call => Some(1),
        _ => None,
    }
}
