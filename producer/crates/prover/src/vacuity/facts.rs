//! Takes clauses apart into the facts that they imply, each with the place where it was written.
//!
//! `requires n > 0 and (forall i: int :: 0 <= i <= n ==> a[i] > 0);` gives `n > 0`, the whole `forall`, and instances
//! such as `0 <= n <= n ==> a[n] > 0`. A contradiction among facts can then be blamed on small parts of the source.

use scopecert_base::source::Span;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, Quantifier, UnaryOp, VariableId};
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;

use super::edge_values::Unallocated;
use super::examiner::Examiner;
use super::flaw::Witness;
use crate::source_terms::closed;

/// Past so many facts, no more are taken from instances of quantifiers.
const MOST_FACTS: usize = 400;
/// How many bound variables take values at once.
const MOST_NESTED_INSTANCES: usize = 3;

/// What surrounds a part of a clause.
#[derive(Clone)]
pub struct Surroundings {
    /// The whole clause.
    pub clause: Span,
    /// The memory that `old` reads.
    start: Term,
    /// Within a predicate, each parameter with its argument.
    arguments: Vec<(Term, Term)>,
    /// The bound variables that have values here, outermost first.
    pub instantiated: Vec<Instantiated>,
    /// The conditions under which the part must be true.
    pub guards: Vec<Term>,
}

#[derive(Clone)]
pub struct Instantiated {
    pub value: Term,
    /// The same, for a message.
    pub witness: Witness,
}

#[derive(Clone)]
pub struct Fact {
    /// `guards ==> conclusion`
    pub formula: Term,
    pub conclusion: Term,
    /// The expression that the conclusion is, or is the negation of.
    pub written: ExprId,
    /// What a message points at.
    pub span: Span,
    pub surroundings: Surroundings,
}

#[derive(Default)]
pub struct Facts {
    pub all: Vec<Fact>,
    pub unallocated: Unallocated,
}

impl Examiner<'_> {
    /// The facts of `clauses`, in which `old` reads the memory `start`.
    pub fn facts(&mut self, clauses: &[ExprId], start: Term) -> Facts {
        let mut facts = Facts::default();
        for allocation in self.allocations() {
            self.add_unallocated(allocation.pointer_type, &mut facts.unallocated);
        }
        for &clause in clauses {
            let around = Surroundings {
                clause: self.span(clause),
                start,
                arguments: Vec::new(),
                instantiated: Vec::new(),
                guards: Vec::new(),
            };
            self.take_apart(clause, &around, &mut facts);
        }
        facts
    }

    /// Adds the facts that say that `formula` is true.
    fn take_apart(&mut self, formula: ExprId, around: &Surroundings, facts: &mut Facts) {
        if facts.all.len() >= MOST_FACTS && !around.instantiated.is_empty() {
            return;
        }
        let module = self.module();
        let is = |expr: ExprId, value: bool| matches!(module[expr].kind, ExprKind::Bool(own) if own == value);
        let term = self.lowered().term(formula);
        match module[formula].kind {
            ExprKind::Binary(BinaryOp::And | BinaryOp::AndThen, a, b) => self.take_both_apart(a, b, around, facts),
            ExprKind::If { condition, then, otherwise } if is(otherwise, false) => {
                self.take_both_apart(condition, then, around, facts);
            }
            // These say that their second part is true where the first does not decide.
            ExprKind::Binary(BinaryOp::Implies, a, b) => self.take_apart_where(a, true, b, around, facts),
            ExprKind::Binary(BinaryOp::Or | BinaryOp::OrElse, a, b) => {
                self.take_apart_where(a, false, b, around, facts)
            }
            ExprKind::If { condition, then, otherwise } if is(then, true) => {
                self.take_apart_where(condition, false, otherwise, around, facts);
            }
            ExprKind::Unary(UnaryOp::Not, operand) => {
                self.take_negation_apart(operand, self.span(formula), around, facts)
            }
            ExprKind::Call { function, ref arguments } if module[function].is_predicate => {
                let mut inside = Surroundings { arguments: Vec::new(), ..around.clone() };
                for (&parameter, &argument) in module[function].parameters.iter().zip(arguments) {
                    inside.arguments.push((self.lowered().variable(parameter), self.value(argument, around)));
                }
                self.add_fact(term, formula, self.span(formula), around, facts);
                self.take_apart(module[function].body, &inside, facts);
            }
            ExprKind::Quantified { quantifier: Quantifier::Forall, variable, body } => {
                let whole = self.add_fact(term, formula, self.span(formula), around, facts);
                for inside in self.instances(whole, variable, around, facts) {
                    self.take_apart(body, &inside, facts);
                }
            }
            _ => {
                self.add_fact(term, formula, self.span(formula), around, facts);
            }
        }
    }

    fn take_both_apart(&mut self, a: ExprId, b: ExprId, around: &Surroundings, facts: &mut Facts) {
        self.take_apart(a, around, facts);
        self.take_apart(b, around, facts);
    }

    /// Adds the facts that say that `formula` is true where `condition` has the value `holds`.
    fn take_apart_where(
        &mut self,
        condition: ExprId,
        holds: bool,
        formula: ExprId,
        around: &Surroundings,
        facts: &mut Facts,
    ) {
        let condition = self.value(condition, around);
        let mut inside = around.clone();
        inside.guards.push(if holds { condition } else { self.negation(condition) });
        self.take_apart(formula, &inside, facts);
    }

    /// Adds the facts that say that `formula` is false. Its negation is written at `span`.
    fn take_negation_apart(&mut self, formula: ExprId, span: Span, around: &Surroundings, facts: &mut Facts) {
        let term = self.lowered().term(formula);
        match self.module()[formula].kind {
            ExprKind::Unary(UnaryOp::Not, operand) => self.take_apart(operand, around, facts),
            // The term for `exists x :: P` is the negation of `forall x :: not P`.
            ExprKind::Quantified { quantifier: Quantifier::Exists, variable, body } => {
                let whole = self.add_fact(self.operand(term, 0), formula, span, around, facts);
                for inside in self.instances(whole, variable, around, facts) {
                    self.take_negation_apart(body, span, &inside, facts);
                }
            }
            _ => {
                let negation = self.negation(term);
                self.add_fact(negation, formula, span, around, facts);
            }
        }
    }

    /// The surroundings of the body of the closed term `forall`, for each edge value of its `variable`.
    fn instances(
        &mut self,
        forall: Term,
        variable: VariableId,
        around: &Surroundings,
        facts: &mut Facts,
    ) -> Vec<Surroundings> {
        let mut instances = Vec::new();
        if around.instantiated.len() == MOST_NESTED_INSTANCES {
            return instances;
        }
        for edge in self.edge_values(forall, &mut facts.unallocated) {
            let mut inside = around.clone();
            let witness = Witness { name: self.module()[variable].span, value: edge.shown };
            inside.instantiated.push(Instantiated { value: edge.term, witness });
            // A quantifier ranges over values, and a bound such as `p->size` may have none.
            inside.guards.push(self.def(edge.term));
            instances.push(inside);
        }
        instances
    }

    /// Adds the fact that a term in source form is true in these surroundings. Returns the fact's conclusion.
    fn add_fact(&mut self, term: Term, written: ExprId, span: Span, around: &Surroundings, facts: &mut Facts) -> Term {
        let guard = self.conjunction(&around.guards);
        let conclusion = self.in_surroundings(term, around);
        let formula = if guard == Term::TRUE { conclusion } else { self.node(Op::Implies, &[guard, conclusion]) };
        facts.all.push(Fact { formula, conclusion, written, span, surroundings: around.clone() });
        conclusion
    }

    /// Whether the fact is a quantifier or a predicate, which stands beside the facts that come from it.
    pub fn is_whole(&self, fact: &Fact) -> bool {
        self.op(fact.conclusion) == Op::Forall || self.is_predicate_call(fact.conclusion)
    }

    /// The term for an expression, with the values that its parameters and bound variables have in these surroundings.
    pub fn value(&mut self, expr: ExprId, around: &Surroundings) -> Term {
        self.in_surroundings(self.lowered().term(expr), around)
    }

    fn in_surroundings(&mut self, term: Term, around: &Surroundings) -> Term {
        let expanded = self.metered(|terms| terms.expand(term, Some(around.start)));
        // The arguments go first. A value may mention the claim's parameters, which are numbered like the predicate's.
        let applied = self.substituted(expanded, &around.arguments);
        let values: Vec<Term> = around.instantiated.iter().map(|variable| variable.value).collect();
        closed(self.terms_mut(), applied, &values)
    }
}
