//! The inductions on an index: on an integer variable that moves the counter of a [fold](scopecert_logic::fold).
//!
//! ```text
//! Same(K, L, a, m, n, p)  ⊢  Count(a, m, n, v)@K == Count(a, p, p + (n - m), v)@L
//! ```
//!
//! `Count` counts its third argument down, so both calls take their next turn if `n - 1` is put for `n`. The step is
//! given the induction hypothesis at just that value. It needs no trigger, which would have to see through the sum,
//! and would go on to match at `n - 2`.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::linear::{Linear, shifted};
use scopecert_logic::proof::Thm;
use scopecert_smt::{Effort, Leaning, Problem};

use super::prover::Prover;
use super::scheme::Scheme;

/// An induction on one variable.
struct IndexInduction {
    variable: Term,
    /// How many turns the fold has left.
    measure: Term,
    /// The value of the variable in the next turn.
    next: Term,
    /// The calls that the variable moves.
    calls: Vec<Term>,
}

impl Prover<'_> {
    /// Tries the likeliest induction on an index, with this effort for its step.
    pub(super) fn by_index(&mut self, problem: &Problem, effort: Effort, leaning: Leaning) -> Option<Thm> {
        let IndexInduction { variable, measure, next, calls } = self.index_induction(problem)?;
        let scheme = Scheme { measure, variables: vec![variable], call: None };
        let mut induction = self.start_induction(&Problem { guesses: true, leaning, ..problem.clone() }, &scheme);
        self.smt.leave_unmatched(induction.step.induction?, &scheme.variables);
        self.suppose_case(&mut induction, &[next]);
        if leaning != Leaning::None {
            induction.step.facts.extend(calls.into_iter().map(|call| self.smt.proof.unfold(call)));
        }
        let step = self.smt.solve(&induction.step, effort).ok()?;
        Some(self.finish_induction_if_used(induction, step))
    }

    /// The induction on the first variable in a counter. The goal goes before the hypotheses.
    fn index_induction(&mut self, problem: &Problem) -> Option<IndexInduction> {
        let functions = &self.theory.functions;
        let formulas = problem.goal.iter().chain(&problem.hypotheses);
        let unfolded: Vec<Term> = formulas.map(|&one| functions.without_abbreviations(self.terms_mut(), one)).collect();
        let calls = self.recursive_calls(&unfolded);
        let mut all = calls.into_iter().flat_map(|call| self.inductions_along(call));
        let mut first = all.next()?;
        let alike = all.filter(|other| other.variable == first.variable);
        first.calls.extend(alike.flat_map(|other| other.calls));
        Some(first)
    }

    /// The inductions that take `call` to its next turn, if it is a fold.
    fn inductions_along(&mut self, call: Term) -> Vec<IndexInduction> {
        let function = self.callee(call);
        let Some(fold) = self.theory.functions[function].fold.as_ref().filter(|fold| fold.stride == 1) else {
            return Vec::new();
        };
        let types = self.terms().declarations[function].types.clone();
        let arguments = self.arguments(call);
        let counter = arguments[fold.position];
        let passed: Vec<(Term, Term)> = self.parameters(&types).into_iter().zip(arguments).collect();
        let limit = self.substituted(fold.limit, &passed);
        let distance = fold.distance(self.terms_mut(), counter, limit);
        // The last call may be at the limit or past it, and the measure must still be a natural number.
        let measure = shifted(self.terms_mut(), distance, 1);

        let mut found = Vec::new();
        for variable in self.surface(counter) {
            let sign = Linear::of(self.terms(), counter).coefficient(variable);
            let moves_limit = self.mentions(limit, variable);
            if self.op(variable) == Op::Variable && sign.abs() == 1 && !moves_limit {
                let next = shifted(self.terms_mut(), variable, sign * fold.direction);
                found.push(IndexInduction { variable, measure, next, calls: vec![call] });
            }
        }
        found
    }
}
