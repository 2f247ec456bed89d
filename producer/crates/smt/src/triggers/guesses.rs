//! The values to try for the variables of a quantifier, beyond those that its triggers match.
//!
//! | The body has | The value of `k` |
//! | --- | --- |
//! | `a[k + 1]`, and the search has `a[x]` | `x - 1` |
//! | `Zero(k, k + 3)`, and the search has `Zero(x, y)` | `x`, and `y - 3` |
//! | `lo <= k < hi` | `lo`, and `hi - 1` |
//! | `n == 2 * k` | `n / 2` |
//!
//! Each variable has its own values, and any choice of one for each makes an instance. That is how Ge and de Moura
//! instantiate ("Complete Instantiation for Quantified Formulas in Satisfiability Modulo Theories", 2009).

use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::linear::Linear;
use scopecert_logic::variables::placeholder;
use scopecert_logic::view::View;

use super::pattern::{Head, Pattern, is_leaf};
use crate::config::{limit, nonlinear};
use crate::shapes::Shapes;

/// Where the values of one variable come from.
#[derive(Default)]
pub struct Sources {
    /// Those that the body itself names: its bounds, and the other sides of its equations.
    pub named: Vec<Term>,
    pub solved: Vec<Solved>,
    /// Whether the variable is in an argument of a call.
    pub is_argument: bool,
}

/// A pattern with one hole, and the value of the variable in terms of what fills that hole.
pub struct Solved {
    pub pattern: Pattern,
    pub hole: Term,
    pub value: Term,
    /// Whether the hole is in place of the variable itself. With `a[0 + k]` it is not, though the value is the same: what
    /// fills it would make `a[0 + (0 + k)]`, and so on for ever.
    pub is_plain: bool,
}

/// What to guess for one quantifier.
pub struct Guesses {
    /// One for each variable.
    pub sources: Vec<Sources>,
    /// The terms of the body that have no variable, and the addresses that its memories write. Under a binder they are
    /// not relevant, so nothing compares them with other terms, and no trigger matches them.
    pub ground: Vec<Term>,
}

impl Guesses {
    /// `body` has `variables` free.
    pub fn new(terms: &mut Terms, variables: &[Term], body: Term) -> Self {
        let unfolded = terms.without_predicates(body);
        let mut parts = visible_parts(terms, body);
        for part in visible_parts(terms, unfolded) {
            if !parts.contains(&part) {
                parts.push(part);
            }
        }
        let mut body = Body { terms, variables, parts };
        let sources = variables.iter().map(|&variable| body.sources_of(variable)).collect();
        Guesses { sources, ground: body.ground_terms() }
    }
}

/// Whether `term` is a number so large that it is likely to be where a machine integer ends. A quantifier over such a type
/// has two of them, and is seldom needed at either.
fn is_bound_of_type(terms: &Terms, term: Term) -> bool {
    Linear::of(terms, term).as_number().is_some_and(|number| i128::from(number).abs() >= nonlinear::LARGE_BOUND)
}

/// The subterms of a formula, apart from those inside a memory or a witness.
fn visible_parts(terms: &Terms, formula: Term) -> Vec<Term> {
    terms.subterms_within(formula, |part| terms.ty(part) != Term::MEMORY && terms.op(part) != Op::Choice)
}

struct Body<'a> {
    terms: &'a mut Terms,
    variables: &'a [Term],
    parts: Vec<Term>,
}

impl Body<'_> {
    fn variables_in(&self, term: Term) -> Vec<Term> {
        let parts = self.terms.surface(term);
        self.variables.iter().copied().filter(|variable| parts.contains(variable)).collect()
    }

    fn is_ground(&self, term: Term) -> bool {
        self.terms.is_closed(term) && self.variables_in(term).is_empty()
    }

    fn depends_only_on(&self, term: Term, variable: Term) -> bool {
        self.terms.is_closed(term) && self.variables_in(term) == [variable]
    }

    fn sources_of(&mut self, variable: Term) -> Sources {
        let mut sources = Sources::default();
        for part in self.parts.clone() {
            if self.depends_only_on(part, variable)
                && let Some(value) = self.named_by(part, variable)
                && !sources.named.contains(&value)
                && !is_bound_of_type(self.terms, value)
            {
                sources.named.push(value);
            }
            for key in self.keys(part) {
                if self.depends_only_on(key, variable) {
                    sources.solved.extend(self.solve(part, key, variable));
                }
            }
        }
        // A call may read what was written, with no term to show it: `RowSum(y)` after a write to `g[i][j]`.
        sources.is_argument =
            sources.solved.iter().any(|solved| matches!(solved.pattern, Pattern::Node { head: Head::Call(_), .. }));
        if sources.is_argument && self.terms.ty(variable) == Term::INT {
            sources.named.extend(self.written_indices());
        }
        sources
    }

    /// The value that makes `formula` just true, if that is a comparison or an equation.
    fn named_by(&mut self, formula: Term, variable: Term) -> Option<Term> {
        match self.terms.view(formula) {
            View::Equal(a, b) | View::Same(a, b) if a == variable && self.is_ground(b) => Some(b),
            View::Equal(a, b) | View::Same(a, b) if b == variable && self.is_ground(a) => Some(a),
            _ => Linear::slack(self.terms, formula)?.root(self.terms, variable),
        }
    }

    /// The operands by which `term` looks something up: its index, its element, or its arguments.
    fn keys(&self, term: Term) -> Vec<Term> {
        match self.terms.view(term) {
            View::Element { index, .. } | View::Index { index, .. } | View::Shift { distance: index, .. } => {
                vec![index]
            }
            View::Lookup { key, .. } | View::In { element: key, .. } | View::Field { record: key, .. } => vec![key],
            View::Call { .. } => self.terms.arguments(term),
            _ => Vec::new(),
        }
    }

    fn solve(&mut self, term: Term, key: Term, variable: Term) -> Option<Solved> {
        let ty = self.terms.ty(key);
        let hole = placeholder(self.terms, ty, 0);
        let value = match ty {
            _ if key == variable => hole,
            Term::INT => Linear::difference(self.terms, key, hole)?.root(self.terms, variable)?,
            _ => return None,
        };
        Some(Solved { pattern: self.pattern(term, key), hole, value, is_plain: key == variable })
    }

    /// `term` with a hole for `key`. It asks nothing of the other integers, which arithmetic may yet make equal.
    fn pattern(&self, term: Term, key: Term) -> Pattern {
        let terms = &*self.terms;
        if term == key {
            return Pattern::Variable(0);
        }
        let is_ground = self.is_ground(term);
        let is_symbol = matches!(terms.op(term), Op::Function | Op::ScopeOf | Op::Predicate);
        let is_leaf = is_leaf(terms, term);
        if is_symbol || matches!(terms.ty(term), Term::INT | Term::MEMORY) && !self.keys(term).contains(&key) {
            return Pattern::Any;
        }
        if is_leaf && !is_ground {
            return Pattern::Any;
        }
        let operands = if is_leaf { &[] } else { terms[term].operands() };
        Pattern::Node {
            head: Head::of(terms, term),
            ground: is_ground.then_some(term),
            operands: operands.iter().map(|&operand| self.pattern(operand, key)).collect(),
        }
    }

    fn written_indices(&self) -> Vec<Term> {
        let terms = &*self.terms;
        let memories = self.parts.iter().filter(|&&part| terms.ty(part) == Term::MEMORY && terms.is_closed(part));
        let addresses =
            memories.flat_map(|&memory| latest_writes(terms, memory)).flat_map(|address| terms.surface(address));
        addresses
            .filter(|&part| matches!(terms.op(part), Op::Element | Op::Shift))
            .flat_map(|part| self.keys(part))
            .collect()
    }

    fn ground_terms(&self) -> Vec<Term> {
        let terms = &*self.terms;
        let mut found = Vec::new();
        let with_variables = self.parts.iter().filter(|&&part| !self.is_ground(part));
        for &operand in with_variables.flat_map(|&part| terms[part].operands()) {
            if !self.is_ground(operand) || matches!(terms.op(operand), Op::Arguments | Op::NoArguments) {
                continue;
            }
            match terms.ty(operand) {
                Term::NONE | Term::BOOL => {}
                Term::MEMORY => found.extend(latest_writes(terms, operand)),
                _ if is_bound_of_type(terms, operand) => {}
                _ => found.push(operand),
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

/// The addresses, other than those of variables, that the latest stores of `memory` write.
fn latest_writes(terms: &Terms, memory: Term) -> Vec<Term> {
    let history = terms.subterms_within(memory, |part| terms.ty(part) == Term::MEMORY);
    let addresses = history.into_iter().rev().filter_map(|part| Some(terms.as_store(part)?.address));
    addresses.filter(|&address| terms.op(address) != Op::Address).take(limit::WRITES_GUESSED).collect()
}
