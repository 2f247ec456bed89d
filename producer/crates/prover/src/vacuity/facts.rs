//! Takes clauses apart into the facts that they imply, each with the place where it was written.
//!
//! A quantifier that is never true usually fails at an edge: one index too far, `nil`, or an object that is not
//! allocated yet. No other term calls for those instances, so the solver would not make them. They are made here.

use indexmap::IndexSet;
use scopecert_base::source::Span;
use scopecert_kernel::internals::{Op, Printer, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::model::Located;

use super::Examiner;

const MOST_FACTS: usize = 400;
/// How many values one bound variable takes, and how many bound variables take values at once.
const MOST_VALUES: usize = 12;
const MOST_BINDINGS: usize = 3;

/// A bound variable, by where its name is declared, and its value in one instance.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Span,
    pub value: Value,
    pub(super) term: Term,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Written(String),
    /// An object that `alloc` has yet to give, or a part of one. Every memory has some of each type.
    Unallocated,
}

/// What surrounds a part of a clause.
#[derive(Clone)]
pub struct Context {
    /// The memory that `old` reads.
    start: Term,
    /// Within a predicate, each parameter with its argument.
    arguments: Vec<(Term, Term)>,
    /// The variables that have values here, outermost first.
    pub bindings: Vec<Binding>,
    /// The conditions under which the part must be true.
    pub guards: Vec<Term>,
}

/// `guards ==> conclusion`.
#[derive(Clone)]
pub struct Fact<'a> {
    pub formula: Term,
    pub conclusion: Term,
    pub written: &'a Located,
    /// The clause that it comes from.
    pub clause: Span,
    pub context: Context,
}

#[derive(Default)]
pub struct Facts<'a> {
    pub all: Vec<Fact<'a>>,
    /// The variables that stand for unallocated objects, one of each type.
    pub objects: Vec<Term>,
    /// What is true of those objects, whatever the clauses say.
    pub background: Vec<Term>,
}

impl<'a> Examiner<'a> {
    /// The facts of `clauses`, in which `old` reads the memory `start`.
    pub(super) fn facts(&mut self, clauses: &'a [Located], start: Term) -> Facts<'a> {
        let mut facts = Facts::default();
        for (object, _) in self.allocations() {
            self.unallocated(object, &mut facts);
        }
        let context = Context { start, arguments: Vec::new(), bindings: Vec::new(), guards: Vec::new() };
        for clause in clauses {
            self.take_apart(clause.term, clause, clause.span, &context, &mut facts);
        }
        facts
    }

    /// `at` is the smallest written part that is known to hold `formula`.
    fn take_apart(&mut self, formula: Term, at: &'a Located, clause: Span, context: &Context, facts: &mut Facts<'a>) {
        if facts.all.len() >= MOST_FACTS && !context.bindings.is_empty() {
            return;
        }
        let written = at.find(formula, self.terms()).unwrap_or(at);
        let [a, b, c] = self.slots(formula);
        match self.op(formula) {
            Op::And => [a, b].into_iter().for_each(|part| self.take_apart(part, written, clause, context, facts)),
            // `a && b`
            Op::If if c == Term::FALSE => {
                [a, b].into_iter().for_each(|part| self.take_apart(part, written, clause, context, facts));
            }
            Op::Not if self.op(a) == Op::Not => self.take_apart(self.operand(a, 0), written, clause, context, facts),
            Op::Call if self.is_predicate_call(formula) && b == Term::NOW => {
                let Some(body) = &self.prover.theory.module.bodies[self.callee(formula)] else { return };
                let arguments: Vec<Term> =
                    self.arguments(formula).iter().map(|&one| self.closed(one, context)).collect();
                let parameters = self.parameters(&Vec::from_iter(arguments.iter().map(|&one| self.ty(one))));
                let inside = Context { arguments: parameters.into_iter().zip(arguments).collect(), ..context.clone() };
                self.add_fact(formula, written, clause, context, facts);
                self.take_apart(body.term, body, clause, &inside, facts);
            }
            Op::Forall if context.bindings.len() < MOST_BINDINGS => {
                let name = written.parts.first().map_or(written.span, |variable| variable.span);
                let quantifier = self.add_fact(formula, written, clause, context, facts);
                for (term, value) in self.edge_values(quantifier, facts) {
                    let mut inside = context.clone();
                    inside.bindings.push(Binding { name, value, term });
                    // A quantifier ranges over values, and a bound such as `p->size` may have none.
                    inside.guards.push(self.def(term));
                    self.take_apart(b, written, clause, &inside, facts);
                }
            }
            // `a ==> b`, `a or b` and `a || c` say that their second part is true where the first does not decide.
            op @ (Op::Implies | Op::Or | Op::If) if op != Op::If || b == Term::TRUE => {
                let first = self.closed(a, context);
                let mut inside = context.clone();
                inside.guards.push(if op == Op::Implies { first } else { self.negation(first) });
                self.take_apart(if op == Op::If { c } else { b }, written, clause, &inside, facts);
            }
            _ => _ = self.add_fact(formula, written, clause, context, facts),
        }
    }

    /// Whether the fact is a quantifier or a predicate, which stands beside the facts that come from it.
    pub(super) fn is_whole(&self, fact: &Fact) -> bool {
        self.op(fact.conclusion) == Op::Forall || self.is_predicate_call(fact.conclusion)
    }

    /// Returns the fact's conclusion.
    fn add_fact(
        &mut self,
        formula: Term,
        written: &'a Located,
        clause: Span,
        context: &Context,
        facts: &mut Facts<'a>,
    ) -> Term {
        let (guard, conclusion) = (self.conjunction(&context.guards), self.closed(formula, context));
        let formula = if guard == Term::TRUE { conclusion } else { self.node(Op::Implies, &[guard, conclusion]) };
        facts.all.push(Fact { formula, conclusion, written, clause, context: context.clone() });
        conclusion
    }

    /// A term of the source, with the values that its parameters and bound variables have in `context`.
    pub(super) fn closed(&mut self, term: Term, context: &Context) -> Term {
        let value = |terms: &mut Terms, node: Term, binders: u32| {
            let outside = (terms[node].op == Op::Bound).then(|| terms[node].payload().checked_sub(binders.into()));
            Ok(match outside.flatten() {
                Some(index) => context.bindings.iter().rev().nth(index as usize).map(|binding| binding.term),
                None => context.arguments.iter().find(|pair| pair.0 == node).map(|pair| pair.1),
            })
        };
        let expanded = self.metered(|terms| terms.expand(term, Some(context.start)));
        self.metered(|terms| terms.rewrite(expanded, value, Terms::rebuild))
    }

    fn edge_values(&mut self, quantifier: Term, facts: &mut Facts) -> Vec<(Term, Value)> {
        let ty = self.operand(quantifier, 0);
        let plain = match self.op(ty) {
            Op::IntType => self.edge_integers(quantifier),
            Op::BoolType => vec![Term::FALSE, Term::TRUE],
            Op::PointerType | Op::AnyPointerType => vec![self.node(Op::Nil, &[ty])],
            _ => vec![self.node(Op::Empty, &[ty])],
        };
        let mut printer = Printer::new(self.terms(), &self.claim.statement.parameters, &self.claim.names);
        printer.typed = true;
        let mut values: Vec<_> = plain.into_iter().map(|term| (term, Value::Written(printer.term(term)))).collect();
        values.extend(self.unallocated_places(ty, facts).into_iter().map(|term| (term, Value::Unallocated)));
        values.truncate(MOST_VALUES);
        values
    }

    /// The first and last values that the body's comparisons allow, and the indices and keys just outside what it indexes.
    fn edge_integers(&mut self, quantifier: Term) -> Vec<Term> {
        let (mut bounds, mut outside) = (IndexSet::new(), IndexSet::new());
        for term in self.surface(quantifier) {
            let [a, b, _] = self.slots(term);
            let is_open = |this: &Self, operand: Term| this.terms()[operand].open > 0;
            match self.op(term) {
                op @ (Op::Less | Op::AtMost) if is_open(self, a) != is_open(self, b) => {
                    let (bound, inward) = if is_open(self, a) { (b, -1) } else { (a, 1) };
                    bounds.insert(self.plus(bound, if op == Op::Less { inward } else { 0 }));
                    // With `i < j <= N`, the last `i` is one short of the bound.
                    outside.insert(self.plus(bound, inward));
                    outside.insert(self.plus(bound, if op == Op::Less { 0 } else { -inward }));
                }
                Op::Element if is_open(self, b) => {
                    let length = self.terms()[self.operand(self.ty(a), 0)].payload();
                    bounds.insert(self.number(length as i64));
                }
                Op::Index if is_open(self, b) && !is_open(self, a) => _ = bounds.insert(self.node(Op::Len, &[a])),
                Op::Lookup if is_open(self, b) && !is_open(self, a) && self.ty(b) == Term::INT => {
                    let keys = self.node(Op::Dom, &[a]);
                    let last = self.node(Op::Max, &[keys]);
                    bounds.insert(self.plus(last, 1));
                }
                _ => {}
            }
        }
        bounds.extend([self.number(0), self.number(-1)]);
        bounds.into_iter().chain(outside).collect::<IndexSet<_>>().into_iter().collect()
    }

    /// `term + offset`, as one number if `term` is one.
    fn plus(&mut self, term: Term, offset: i64) -> Term {
        let number = (self.op(term) == Op::Number).then(|| (self.terms()[term].payload() as i64).checked_add(offset));
        match number.flatten() {
            Some(sum) => self.number(sum),
            None if offset == 0 => term,
            None => {
                let amount = self.number(offset.abs());
                self.node(if offset > 0 { Op::Add } else { Op::Subtract }, &[term, amount])
            }
        }
    }

    /// Pointers of type `pointer` to an unallocated object, and into each that has such a part.
    fn unallocated_places(&mut self, pointer: Term, facts: &mut Facts) -> Vec<Term> {
        match self.op(pointer) {
            Op::PointerType => self.unallocated(pointer, facts),
            Op::AnyPointerType => {
                let pointer = self.node(Op::PointerType, &[Term::INT]);
                self.unallocated(pointer, facts);
                return facts.objects.iter().map(|&object| self.cast(object)).collect();
            }
            _ => return Vec::new(),
        }
        let (mut places, mut next) = (facts.objects.clone(), 0);
        while next < places.len().min(MOST_FACTS) {
            places.extend(self.parts_of(places[next]));
            next += 1;
        }
        places.retain(|&place| self.ty(place) == pointer);
        places
    }

    /// The address of each field of a record, or of the first element of an array.
    fn parts_of(&mut self, place: Term) -> Vec<Term> {
        let held = self.operand(self.ty(place), 0);
        match self.op(held) {
            Op::ArrayType => {
                let first = self.number(0);
                vec![self.node(Op::Element, &[place, first])]
            }
            Op::RecordType => {
                let fields = 0..self.terms().declaration(held).types.len() as u64;
                let names = Vec::from_iter(fields.map(|at| self.metered(|terms| terms.leaf(Op::FieldName, held, at))));
                names.into_iter().map(|name| self.node(Op::Field, &[place, name])).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Gives `facts` an unallocated object for pointers of this type. There are infinitely many, so it is no parameter.
    fn unallocated(&mut self, pointer: Term, facts: &mut Facts) {
        if facts.objects.iter().any(|&object| self.ty(object) == pointer) {
            return;
        }
        let object = self.prover.smt.proof.variable_for(pointer, pointer);
        let any = self.cast(object);
        facts.objects.push(object);
        facts.background.push(self.node(Op::Untouched, &[Term::NOW, any]));
        for parameter in self.parameters(&self.claim.statement.parameters) {
            let ty = self.ty(parameter);
            if ty == pointer {
                facts.background.push(self.differ(object, parameter));
            } else if self.op(ty) == Op::SetType && self.operand(ty, 0) == pointer {
                let member = self.node(Op::In, &[object, parameter]);
                facts.background.push(self.negation(member));
            }
        }
    }
}
