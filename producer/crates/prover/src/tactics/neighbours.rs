//! Goes from what is known of neighbours in an array to what holds of elements that are far apart.
//!
//! A *recurrence* is a `forall` that relates one array at two indices. Two kinds have a closed form, which is proved by
//! induction and given to a search:
//!
//! | Recurrence | Closed form |
//! | --- | --- |
//! | `0 <= k < n ==> a[k] <= a[k + 1]` | `0 <= p < q <= n ==> a[p] <= a[q]` |
//! | `0 < k < n ==> a[k] <= a[(k - 1) / 2]` | `0 < k < n ==> a[k] <= a[0]` |
//!
//! For any other, such as `a[k + 1] == a[k] + 2`, the goal itself is tried by induction on an index that it has.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::linear::{Linear, shifted};
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;
use scopecert_smt::{Effort, Problem};
use tracing::debug_span;

use super::prover::Prover;
use super::scheme::Scheme;
use super::strategy::{CLOSED_FORM, INDUCTIONS_ON_INDICES};

/// `forall variable :: guard ==> relation`, where the relation has elements of one array at both `indices`.
struct Recurrence {
    quantifier: Term,
    variable: Term,
    guard: Term,
    relation: Term,
    indices: [Term; 2],
}

/// `forall variables :: formula`, and the measure of the induction on the last variable that proves it.
struct ClosedForm {
    variables: Vec<Term>,
    formula: Term,
    measure: Term,
}

impl Prover<'_> {
    pub(super) fn by_neighbours(&mut self, problem: &Problem, effort: Effort) -> Option<Thm> {
        let mut recurrences = Vec::new();
        for &formula in problem.hypotheses.iter().chain(&problem.goal) {
            for quantifier in self.integer_quantifiers(formula) {
                recurrences.extend(self.recurrences_in(quantifier));
            }
        }
        if recurrences.is_empty() {
            return None;
        }
        let _span = debug_span!("neighbours", message = "from neighbours to all elements").entered();
        let mut closed = Problem { guesses: true, ..problem.clone() };
        closed.facts.extend(recurrences.iter().filter_map(|recurrence| self.close(recurrence)));
        if closed.facts.len() > problem.facts.len()
            && let Ok(thm) = self.smt.solve(&closed, effort)
        {
            return Some(thm);
        }
        if problem.induction.is_some() {
            return None;
        }
        let schemes = self.schemes_on_indices(problem);
        schemes.iter().take(INDUCTIONS_ON_INDICES).find_map(|scheme| self.by_scheme(problem, scheme, effort))
    }

    fn by_scheme(&mut self, problem: &Problem, scheme: &Scheme, effort: Effort) -> Option<Thm> {
        let induction = self.start_induction(&Problem { guesses: true, ..problem.clone() }, scheme);
        let step = self.smt.solve(&induction.step, effort).ok()?;
        Some(self.finish_induction(induction, step))
    }

    /// One for each conjunct of what `quantifier` concludes, if that is a recurrence.
    fn recurrences_in(&mut self, quantifier: Term) -> Vec<Recurrence> {
        let View::Forall { ty: Term::INT, body } = self.view(quantifier) else { return Vec::new() };
        if self.terms()[quantifier].open > 0 || self.op(body) != Op::Implies {
            return Vec::new();
        }
        let variable = self.smt.proof.variable_for(quantifier, Term::INT);
        let body = self.opened(quantifier, variable);
        let View::Implies(guard, conclusion) = self.view(body) else { return Vec::new() };
        let recurrence = |relation: Term| {
            let mut elements = self.elements_in(relation);
            elements.retain(|&(_, index)| self.mentions(index, variable));
            let pairs = elements.iter().flat_map(|first| elements.iter().map(move |second| (first, second)));
            let (first, second) = pairs.into_iter().find(|(one, other)| one.0 == other.0 && one.1 != other.1)?;
            Some(Recurrence { quantifier, variable, guard, relation, indices: [first.1, second.1] })
        };
        self.flattened(Op::And, conclusion).into_iter().filter_map(recurrence).collect()
    }

    /// Each array, row or sequence that `formula` indexes, with the index.
    fn elements_in(&self, formula: Term) -> Vec<(Term, Term)> {
        let closed = self.surface(formula).into_iter().filter(|&part| self.terms()[part].open == 0);
        let element = |part: Term| match self.view(part) {
            View::Element { array, index } => Some((array, index)),
            View::Shift { pointer, distance } => Some((pointer, distance)),
            View::Index { sequence, index } => Some((sequence, index)),
            _ => None,
        };
        closed.filter_map(element).collect()
    }

    /// `relation` with each of the recurrence's indices replaced. There is none unless it is an order or an equality
    /// whose sides differ in those indices alone.
    fn relation_at(&mut self, recurrence: &Recurrence, new: [Term; 2]) -> Option<Term> {
        let Recurrence { relation, indices, variable, .. } = *recurrence;
        let mut at = |new: [Term; 2]| {
            self.replaced(relation, |_, part| indices.iter().position(|&index| index == part).map(|which| new[which]))
        };
        let (at_one_index, at_new) = (at([variable; 2]), at(new));
        let (View::Less(a, b) | View::AtMost(a, b) | View::Equal(a, b)) = self.view(at_one_index) else { return None };
        (a == b).then_some(at_new)
    }

    /// `quantifier ⊢ closed form`, if the recurrence has one.
    fn close(&mut self, recurrence: &Recurrence) -> Option<Thm> {
        let ClosedForm { variables, formula, measure } = self.chain(recurrence).or_else(|| self.tree(recurrence))?;
        let hypotheses = [recurrence.quantifier];
        let whole = self.for_all(&variables, formula);
        if let Some(known) = self.recall(&hypotheses, whole) {
            return Some(known);
        }
        let problem = Problem { hypotheses: hypotheses.to_vec(), goal: Some(formula), ..Problem::default() };
        let scheme = Scheme { measure, variables: vec![*variables.last()?], call: None };
        let mut thm = self.by_scheme(&problem, &scheme, CLOSED_FORM)?;
        for position in (0..variables.len()).rev() {
            let quantified = self.for_all(&variables[position..], formula);
            thm = self.smt.proof.for_all_intro(quantified, variables[position], &hypotheses, thm);
        }
        self.remember(whole, thm);
        Some(thm)
    }

    /// The closed form for indices that are next to each other.
    fn chain(&mut self, recurrence: &Recurrence) -> Option<ClosedForm> {
        let Recurrence { variable, guard, indices, relation, .. } = *recurrence;
        let lower = match Linear::difference(self.terms(), indices[1], indices[0])?.as_number()? {
            1 => 0,
            -1 => 1,
            _ => return None,
        };
        let [first, last] = [guard, relation].map(|key| self.smt.proof.variable_for(key, Term::INT));
        let last_but_one = shifted(self.terms_mut(), last, -1);
        // The guard holds of the first link and of the last, and so of all, if it says that a range holds the variable.
        let mut conditions = vec![self.node(Op::Less, &[first, last])];
        for link in [first, last_but_one] {
            let value = Linear::difference(self.terms(), indices[lower], link)?.root(self.terms_mut(), variable)?;
            conditions.push(self.substituted(guard, &[(variable, value)]));
        }
        let related = self.relation_at(recurrence, if lower == 0 { [first, last] } else { [last, first] })?;
        let premise = self.conjunction(&conditions);
        let formula = self.entailment(premise, related);
        Some(ClosedForm { variables: vec![first, last], formula, measure: self.node(Op::Subtract, &[last, first]) })
    }

    /// The closed form for a child and its parent, whose index is a quotient. The root is just below the first child.
    fn tree(&mut self, recurrence: &Recurrence) -> Option<ClosedForm> {
        let Recurrence { variable, guard, indices, .. } = *recurrence;
        let parent = indices.iter().position(|&index| self.op(index) == Op::Divide)?;
        let above_lowest = self.room(&[guard], variable, -1)?;
        let lowest = above_lowest.clone().root(self.terms_mut(), variable)?;
        let mut new = indices;
        new[parent] = shifted(self.terms_mut(), lowest, -1);
        let related = self.relation_at(recurrence, new)?;
        let formula = self.entailment(guard, related);
        Some(ClosedForm { variables: vec![variable], formula, measure: above_lowest.term(self.terms_mut()) })
    }

    /// How far `variable` can go up (`direction` is 1) or down (-1), by the first inequality in `formulas` that says.
    fn room(&self, formulas: &[Term], variable: Term, direction: i64) -> Option<Linear> {
        let parts = formulas.iter().flat_map(|&formula| self.surface(formula));
        let inequalities = parts.filter(|&part| self.op(part) != Op::Equal && self.terms()[part].open == 0);
        let mut slacks = inequalities.filter_map(|part| Linear::slack(self.terms(), part));
        Linear::default().plus(-1, &slacks.find(|slack| slack.coefficient(variable) == direction)?)
    }

    /// The inductions on the logical variables in the indices of the goal: first those from below, then from above.
    fn schemes_on_indices(&mut self, problem: &Problem) -> Vec<Scheme> {
        let Some(goal) = problem.goal else { return Vec::new() };
        let indices = self.elements_in(goal).into_iter().flat_map(|(_, index)| self.surface(index));
        let mut variables: Vec<Term> = indices.filter(|&part| self.op(part) == Op::Variable).collect();
        variables.retain(|&variable| self.ty(variable) == Term::INT);
        // The latest is a bound variable of the goal, if there is one.
        variables.sort_by_key(|&variable| std::cmp::Reverse(self.terms()[variable].payload()));
        variables.dedup();
        let formulas = [&[goal], &problem.hypotheses[..]].concat();
        let mut schemes = Vec::new();
        for variable in variables {
            for direction in [-1, 1] {
                let Some(room) = self.room(&formulas, variable, direction) else { continue };
                schemes.push(Scheme { measure: room.term(self.terms_mut()), variables: vec![variable], call: None });
            }
        }
        schemes
    }
}
