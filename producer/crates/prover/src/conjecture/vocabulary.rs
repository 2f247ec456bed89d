//! The functions and operators of which the conjectures for a goal are made.

use indexmap::IndexSet;
use scopecert_kernel::internals::{Kind, Op, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::functions::Functions;

/// The number of topics grows with the square of this. The functions of the goal come before those of the hypotheses.
const MOST_FUNCTIONS: usize = 7;
/// A function with more parameters has too many ways to be applied.
const MOST_PARAMETERS: usize = 5;

/// The operators that a conjecture has only if the goal or its functions have them.
const OPTIONAL: [Op; 4] = [Op::Len, Op::Elems, Op::Card, Op::Multiply];

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Vocabulary {
    /// The recursive functions of values or of linked records.
    pub recursive: Vec<usize>,
    /// The pure functions that are not recursive, such as the greater of two numbers.
    pub plain: Vec<usize>,
    /// The functions that are called under a quantifier, where no trigger sees them.
    pub quantified: Vec<usize>,
    /// Those of [`OPTIONAL`] that occur.
    operators: Vec<Op>,
    /// Each way in which a call is written as an argument of another.
    pub nestings: Vec<Nesting>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Nesting {
    pub outer: usize,
    pub position: usize,
    pub inner: usize,
}

impl Vocabulary {
    /// That of a sequent, whose goal is the first formula. There is none if it has no function to explore.
    pub fn of(terms: &Terms, functions: &Functions, formulas: &[Term]) -> Option<Vocabulary> {
        let mut recursive = Vec::new();
        let mut plain = Vec::new();
        let mut texts = formulas.to_vec();
        for function in functions.reached_by(terms, formulas) {
            let declaration = &terms.declarations[function];
            let analysis = &functions[function];
            texts.extend(Some(declaration.body).filter(|&body| body != Term::NONE));
            let is_linked = analysis.moving.iter().any(|&at| terms.op(declaration.types[at]) == Op::PointerType);
            if declaration.kind != Kind::Function || declaration.types.len() > MOST_PARAMETERS {
                continue;
            }
            if analysis.recursive && (declaration.pure || is_linked) && !analysis.is_declared_prefix {
                recursive.push(function);
            } else if declaration.pure && !analysis.recursive {
                plain.push(function);
            }
        }
        recursive.truncate(MOST_FUNCTIONS);
        plain.truncate(MOST_FUNCTIONS);
        recursive.sort_by_key(|&function| &terms.declarations[function].name);
        plain.sort_by_key(|&function| &terms.declarations[function].name);

        let parts: IndexSet<Term> = texts.iter().flat_map(|&text| terms.surface(text)).collect();
        let operators = OPTIONAL.into_iter().filter(|&op| parts.iter().any(|&part| terms.op(part) == op)).collect();
        let is_explored = |term: Term| terms.op(term) == Op::Call && recursive.contains(&terms.callee(term));
        let mut nestings = IndexSet::new();
        for &call in parts.iter().filter(|&&part| is_explored(part)) {
            for (position, argument) in terms.arguments(call).into_iter().enumerate() {
                if is_explored(argument) {
                    nestings.insert(Nesting { outer: terms.callee(call), position, inner: terms.callee(argument) });
                }
            }
        }
        let nestings = Vec::from_iter(nestings);
        let quantifiers: Vec<Term> = parts.iter().copied().filter(|&part| terms.op(part) == Op::Forall).collect();
        let mut quantified = functions.reached_by(terms, &quantifiers);
        quantified.sort_unstable();
        (!recursive.is_empty()).then_some(Vocabulary { recursive, plain, quantified, operators, nestings })
    }

    pub fn has(&self, op: Op) -> bool {
        self.operators.contains(&op)
    }
}
