//! The normal form of a function's body, in which the ways to spell one definition come out alike.
//!
//! ```text
//! Nodes(x) = nil != x ? Nodes(x->next) union {x} : {}
//! Nodes(x) = IsEnd(x) ? {} : {x} union Nodes(Next(x))
//! ```
//!
//! Both become `x == nil ? {} : {x} union Nodes(x->next)`. In the normal form:
//!
//! - A call of a function that is not recursive is replaced by that function's body.
//! - No condition is a negation or a conditional. So `a || b ? s : t` is `a ? s : b ? s : t`.
//! - No comparison is negated, and a test `a < b` is turned into `b <= a`, unless it is an operand of `&&` or `||`.
//! - The operands of `==`, `+`, `*`, `union` and `inter` are in the order of their `Rank`.
//! - No negation is added or subtracted. So `n + -1` is `n - 1`.
//!
//! Only the analyses read it. Statements and proofs keep the body as it was written, so no digest depends on this file.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term, Terms};

use crate::build::Build;
use crate::view::View;

/// The most nodes that are visited for one body. Helpers that call helpers can stand for exponentially many.
const MAX_VISITS: usize = 600;

/// The body of `function` in normal form, or as it was written if that is too large.
pub fn normal_body(terms: &mut Terms, function: usize) -> Term {
    let body = terms.declarations[function].body;
    let mut normaliser = Normaliser { terms, function, unfolding: Vec::new(), done: FxHashMap::default(), visits: 0 };
    normaliser.normal(body).unwrap_or(body)
}

/// The calls of `function` in `term`, from left to right.
pub fn calls_of(terms: &Terms, function: usize, term: Term) -> Vec<Term> {
    let mut calls = terms.subterms(term);
    calls.retain(|&part| terms.op(part) == Op::Call && terms.callee(part) == function);
    calls
}

/// Where a term stands among the operands of a commutative operator, as in `x->next == end`, `i + 1` and
/// `1 + Length(x->next)`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Compound,
    Parameter(u64),
    Literal,
    Recursive,
}

/// Its methods give `None` if the result would be too large.
struct Normaliser<'t> {
    terms: &'t mut Terms,
    function: usize,
    /// The helpers whose bodies are being put in. One that is met again is recursive through another.
    unfolding: Vec<usize>,
    done: FxHashMap<Term, Term>,
    visits: usize,
}

impl Normaliser<'_> {
    fn normal(&mut self, term: Term) -> Option<Term> {
        if let Some(&known) = self.done.get(&term) {
            return Some(known);
        }
        self.count_visit()?;
        let mut slots = self.terms.slots(term);
        for slot in &mut slots[..self.terms[term].operands().len()] {
            *slot = self.normal(*slot)?;
        }
        let [first, second, third] = slots;
        let normal = match self.terms.op(term) {
            Op::Not => self.negated(first)?,
            Op::If => self.conditional(first, second, third)?,
            op @ (Op::Add | Op::Subtract) => self.sum(op, first, second)?,
            op @ (Op::Equal | Op::Multiply | Op::Union | Op::Inter) => self.in_order(op, first, second)?,
            _ if slots == self.terms.slots(term) => self.without_helper(term)?,
            _ => {
                let rebuilt = self.terms.rebuild(term, slots).ok()?;
                self.without_helper(rebuilt)?
            }
        };
        self.done.insert(term, normal);
        Some(normal)
    }

    fn count_visit(&mut self) -> Option<()> {
        self.visits += 1;
        (self.visits <= MAX_VISITS).then_some(())
    }

    /// `term`, or the body that it stands for if it calls a helper.
    fn without_helper(&mut self, term: Term) -> Option<Term> {
        if !self.is_call_of_helper(term) {
            return Some(term);
        }
        let definition = self.terms.definition(term).ok()?;
        let body = self.terms.at_call(term, definition).ok()?;
        self.unfolding.push(self.terms.callee(term));
        let normal = self.normal(body);
        self.unfolding.pop();
        normal
    }

    /// A call that is passed the result of a recursion stays, since its body might repeat that or test it.
    fn is_call_of_helper(&self, term: Term) -> bool {
        let terms = &*self.terms;
        if terms.op(term) != Op::Call || terms.is_scope_call(term) || terms[term].open > 0 || self.recurses(term) {
            return false;
        }
        let callee = terms.callee(term);
        !self.unfolding.contains(&callee) && calls_of(terms, callee, terms.declarations[callee].body).is_empty()
    }

    fn recurses(&self, term: Term) -> bool {
        !calls_of(self.terms, self.function, term).is_empty()
    }

    /// The normal form of `!formula`. Here and below, the operands are in normal form already.
    fn negated(&mut self, formula: Term) -> Option<Term> {
        self.count_visit()?;
        match self.terms.view(formula) {
            View::True => Some(Term::FALSE),
            View::False => Some(Term::TRUE),
            View::Not(inner) => Some(inner),
            View::Less(low, high) => self.terms.make(Op::AtMost, &[high, low]).ok(),
            View::AtMost(low, high) => self.terms.make(Op::Less, &[high, low]).ok(),
            View::If { condition, then, otherwise } => {
                let then = self.negated(then)?;
                let otherwise = self.negated(otherwise)?;
                self.conditional(condition, then, otherwise)
            }
            _ => self.terms.make(Op::Not, &[formula]).ok(),
        }
    }

    /// The normal form of `test ? when_true : when_false`.
    fn conditional(&mut self, test: Term, when_true: Term, when_false: Term) -> Option<Term> {
        self.count_visit()?;
        let is_connective = |then: Term, otherwise: Term| then == Term::TRUE || otherwise == Term::FALSE;
        match self.terms.view(test) {
            View::True => Some(when_true),
            View::False => Some(when_false),
            _ if (when_true, when_false) == (Term::TRUE, Term::FALSE) => Some(test),
            _ if (when_true, when_false) == (Term::FALSE, Term::TRUE) => self.negated(test),
            View::Not(inner) => self.conditional(inner, when_false, when_true),
            View::If { condition, then, otherwise } => {
                let then = self.conditional(then, when_true, when_false)?;
                let otherwise = self.conditional(otherwise, when_true, when_false)?;
                self.conditional(condition, then, otherwise)
            }
            View::Less(..) | View::AtMost(..)
                if !is_connective(when_true, when_false)
                    && (is_connective(when_false, when_true) || self.terms.op(test) == Op::Less) =>
            {
                let opposite = self.negated(test)?;
                self.terms.make(Op::If, &[opposite, when_false, when_true]).ok()
            }
            _ => self.terms.make(Op::If, &[test, when_true, when_false]).ok(),
        }
    }

    /// The normal form of `left + right` or of `left - right`.
    fn sum(&mut self, op: Op, left: Term, right: Term) -> Option<Term> {
        match (op, self.terms.view(left), self.terms.view(right)) {
            (Op::Add, _, View::Negate(amount)) => self.sum(Op::Subtract, left, amount),
            (Op::Add, View::Negate(amount), _) => self.sum(Op::Subtract, right, amount),
            (Op::Add, ..) => self.in_order(op, left, right),
            (_, _, View::Negate(amount)) => self.sum(Op::Add, left, amount),
            _ => self.terms.make(op, &[left, right]).ok(),
        }
    }

    fn in_order(&mut self, op: Op, left: Term, right: Term) -> Option<Term> {
        let operands = if self.rank(left) <= self.rank(right) { [left, right] } else { [right, left] };
        self.terms.make(op, &operands).ok()
    }

    fn rank(&self, term: Term) -> Rank {
        match self.terms.view(term) {
            View::Variable(position) => Rank::Parameter(position),
            View::Number(_) | View::Nil { .. } | View::Empty { .. } | View::True | View::False => Rank::Literal,
            _ if self.recurses(term) => Rank::Recursive,
            _ => Rank::Compound,
        }
    }
}
