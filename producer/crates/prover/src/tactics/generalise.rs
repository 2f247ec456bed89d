//! Finds the inductions that might prove a sequent, and carries one out.
//!
//! A goal of a program speaks of one pointer, where an induction needs any. Here `p` is the value of a program
//! variable, and `S` is a logical variable:
//!
//! ```text
//! Nodes(p) == S,  p != q  ⊢  Length(p) == card(S)
//! ```
//!
//! Both calls recurse on `p`, which is called their *root*. It is replaced by a new variable `x`. But `Nodes(x) == S`
//! does not pass from `x` to `x->next`, so `Nodes(x)` is put for `S`, and only its definedness is kept. `x != q` would
//! not pass on either, and is dropped. That leaves the *general* sequent
//!
//! ```text
//! defined(Nodes(x))  ⊢  Length(x) == card(Nodes(x))
//! ```
//!
//! which is proved by induction on the height of `Nodes(x)`. One more search then derives the goal from its instance at
//! `p`. So the generalisation needs no proof of its own: if it is a bad one, a search fails.
//!
//! If the root is a logical variable already, as in a lemma, nothing needs to be replaced.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;
use scopecert_smt::{Effort, Problem};
use tracing::debug;

use super::prover::Prover;
use super::scheme::Scheme;
use super::strategy::{INSTANCE_WORK_FACTOR, penalty};

/// An induction that might prove a sequent.
pub struct Plan {
    /// The sequent that is proved by induction.
    general: Problem,
    scheme: Scheme,
    /// Each new variable of `general`, with the term that it stands for.
    values: Vec<(Term, Term)>,
    /// The values of the scheme's variables at which the step is given the induction hypothesis from the start.
    cases: Vec<Vec<Term>>,
}

impl Plan {
    /// An induction on the variables of `general` itself.
    pub(super) fn on_variables(general: &Problem, scheme: Scheme, cases: Vec<Vec<Term>>) -> Plan {
        Plan { general: general.clone(), scheme, values: Vec::new(), cases }
    }
}

/// A call of a recursive function in a sequent.
#[derive(Clone, Copy)]
struct Occurrence {
    call: Term,
    /// Whether it is in a hypothesis, and so is likely to be defined. Otherwise it is in the goal.
    is_given: bool,
}

/// A sequent, and the call that suggests its induction, while they are generalised together.
struct Generalisation {
    hypotheses: Vec<Term>,
    goal: Option<Term>,
    call: Term,
}

impl Generalisation {
    /// Puts `new` for `old` everywhere but inside memories. A memory is the history of the program, which is the same
    /// at every step of the induction.
    fn replace(&mut self, terms: &mut impl Build, old: Term, new: Term) {
        for formula in self.hypotheses.iter_mut().chain(&mut self.goal).chain([&mut self.call]) {
            *formula = terms.replaced(*formula, |terms, node| {
                if node == old {
                    Some(new)
                } else if terms.ty(node) == Term::MEMORY {
                    Some(node)
                } else {
                    None
                }
            });
        }
    }
}

impl Prover<'_> {
    /// Proves the problem's sequent as `plan` says. A search proves the step of the induction, and another the last
    /// inference, unless the general sequent is the problem's own.
    ///
    /// ```text
    /// Γ′(x), induction hypothesis ⊢ G′(x)
    /// ───────────────────────────────────
    ///           Γ′(x) ⊢ G′(x)
    ///        ───────────────────  INST
    ///        Γ′(root) ⊢ G′(root)
    ///        ───────────────────
    ///               Γ ⊢ G
    /// ```
    pub(super) fn by_plan(&mut self, problem: &Problem, plan: &Plan, effort: Effort) -> Option<Thm> {
        let mut induction = self.start_induction(&plan.general, &plan.scheme);
        // A trigger of several terms would match every combination of them, and the cases are enough without it.
        let holds_all = |call: Term| plan.scheme.variables.iter().all(|&variable| self.mentions(call, variable));
        if !plan.cases.is_empty() && !plan.scheme.call.is_some_and(holds_all) {
            self.smt.leave_unmatched(induction.step.induction?, &plan.scheme.variables);
        }
        for case in &plan.cases {
            self.suppose_case(&mut induction, case);
        }
        for &(variable, value) in &plan.values {
            debug!("{} stands for {}", self.smt.show(variable), self.smt.show(value));
        }
        let step = self.smt.solve(&induction.step, effort).ok()?;
        let general = self.finish_induction_if_used(induction, step);
        if self.proves(general, problem) {
            return Some(general);
        }
        let instance = self.smt.proof.instance(general, &plan.values);
        let from_instance = Problem { facts: vec![instance], ..problem.clone() };
        self.smt.solve(&from_instance, Effort { work: effort.work * INSTANCE_WORK_FACTOR, ..effort }).ok()
    }

    /// Whether `thm` concludes the problem's sequent, or one with fewer formulas.
    fn proves(&self, thm: Thm, problem: &Problem) -> bool {
        self.smt.proof.sequent(thm).iter().all(|literal| {
            let formula = literal.formula();
            if literal.is_right() { problem.goal == Some(formula) } else { problem.hypotheses.contains(&formula) }
        })
    }

    /// The inductions that the recursive calls in the problem suggest, the likeliest first. No two have one scheme.
    pub(super) fn plans(&mut self, problem: &Problem) -> Vec<Plan> {
        let Some(goal) = problem.goal else { return Vec::new() };
        let simple = self.simplified_problem(problem, goal);
        let given = self.recursive_calls(&simple.hypotheses);
        let wanted = self.recursive_calls(simple.goal.as_slice());
        let calls = [given.as_slice(), &wanted].concat();

        let mut with_penalties = Vec::new();
        for (position, &call) in calls.iter().enumerate() {
            let occurrence = Occurrence { call, is_given: position < given.len() };
            let Some(root) = self.roots(call).into_iter().find(|&root| self.may_vary(root)) else { continue };
            let has_same_root = |other: Term| self.roots(other).contains(&root);
            let is_root_in_goal = wanted.iter().copied().any(has_same_root);
            let repeats = calls[..position].iter().filter(|&&earlier| has_same_root(earlier)).count();

            let mut total = repeats * penalty::REPEATED_ROOT;
            if !is_root_in_goal && !wanted.is_empty() {
                total += penalty::NOT_IN_GOAL;
            }
            if !occurrence.is_given {
                total += penalty::NOT_FROM_HYPOTHESIS;
            }

            if self.op(root) == Op::Variable {
                for scheme in self.schemes_on_variables(&simple, occurrence, &calls) {
                    with_penalties.push((total, Plan::on_variables(&simple, scheme, Vec::new())));
                    total += penalty::LATER_SCHEME;
                }
            } else if occurrence.is_given && is_root_in_goal {
                with_penalties.push((total, self.generalised(&simple, call, root)));
            }
        }

        with_penalties.sort_by_key(|&(total, _)| total);
        let mut plans: Vec<Plan> = Vec::new();
        for (_, plan) in with_penalties {
            if !plans.iter().any(|earlier| earlier.scheme == plan.scheme) {
                plans.push(plan);
            }
        }
        plans
    }

    /// The problem with its predicates unfolded, its reads moved past the writes that they can be, and its hypotheses
    /// split into conjuncts. This brings the calls into view, and makes equal roots the same term.
    pub(super) fn simplified_problem(&mut self, problem: &Problem, goal: Term) -> Problem {
        let mut cache = FxHashMap::default();
        let mut conjuncts = IndexSet::<Term>::new();
        for &hypothesis in &problem.hypotheses {
            if problem.induction != Some(hypothesis) {
                let unfolded = self.without_predicates(hypothesis);
                let simple = self.smt.simplified(unfolded, &mut cache);
                conjuncts.extend(self.flattened(Op::And, simple));
            }
        }
        let unfolded = self.without_predicates(goal);
        let goal = self.smt.simplified(unfolded, &mut cache);
        Problem {
            hypotheses: Vec::from_iter(conjuncts),
            goal: Some(goal),
            facts: problem.facts.clone(),
            helpers: problem.helpers.clone(),
            ..Problem::default()
        }
    }

    /// What a call recurses on: its moving arguments. For an argument `*v`, where `v` is a logical variable, it is `v`.
    fn roots(&self, call: Term) -> Vec<Term> {
        let root_of = |argument: Term| match self.view(argument) {
            View::Load { address, .. } if self.op(address) == Op::Variable => address,
            _ => argument,
        };
        self.moving_arguments(call).into_iter().map(root_of).collect()
    }

    /// Whether an induction can be on `root`: a logical variable, the address of a program variable, or a value that is
    /// read from memory.
    fn may_vary(&self, root: Term) -> bool {
        match self.op(root) {
            Op::Variable | Op::Address => true,
            Op::Load => self.ty(root) != Term::BOOL,
            _ => false,
        }
    }

    /// The schemes for a call that recurses on logical variables, the likeliest first. `calls` are all the recursive
    /// calls in the problem.
    fn schemes_on_variables(&mut self, problem: &Problem, occurrence: Occurrence, calls: &[Term]) -> Vec<Scheme> {
        let Occurrence { call, is_given } = occurrence;
        let mut roots = self.roots(call);
        roots.retain(|&root| self.op(root) == Op::Variable);
        let variables = self.with_companions(&roots, calls);

        // A height falls only if the call is defined. For a call in the goal, that is yet to be shown.
        let height = self.height(call);
        let measures = match self.size(call) {
            None => vec![height],
            Some(size) if is_given => vec![height, size],
            Some(size) => vec![size, height],
        };
        let mut schemes: Vec<Scheme> = measures
            .iter()
            .map(|&measure| Scheme { measure, variables: variables.clone(), call: Some(call) })
            .collect();

        // Last, let every variable vary. Many derived lemmas are tried and are false, so they are spared this attempt.
        let formulas: Vec<Term> = problem.hypotheses.iter().copied().chain(problem.goal).collect();
        let all_variables = self.logical_variables(&formulas);
        let is_derived_lemma = self.is_derived_lemma;
        if all_variables.len() > variables.len() && !is_derived_lemma {
            schemes.push(Scheme { measure: measures[0], variables: all_variables, call: Some(call) });
        }
        schemes
    }

    /// The plan that puts a variable for `root`, and is an induction on the height of `call`.
    fn generalised(&mut self, problem: &Problem, call: Term, root: Term) -> Plan {
        let variable = self.smt.proof.variable_for(root, self.ty(root));
        let mut sequent = Generalisation { hypotheses: problem.hypotheses.clone(), goal: problem.goal, call };
        sequent.replace(self, root, variable);
        self.eliminate_names(&mut sequent, variable);

        // A hypothesis about the variable that is not about its structure, such as `x != q`, holds of the root alone.
        let Generalisation { mut hypotheses, goal, call } = sequent;
        hypotheses.retain(|&formula| self.has_call_on(formula, variable) || !self.speaks_of(formula, variable));

        let scheme = Scheme { measure: self.height(call), variables: vec![variable], call: Some(call) };
        let general = Problem { hypotheses, goal, ..problem.clone() };
        Plan { general, scheme, values: vec![(variable, root)], cases: Vec::new() }
    }

    /// A hypothesis such as `Nodes(x) == S`, where `S` does not depend on `x`, gives a name to the value at the root.
    /// It is false further down. So the value is put for the name, and the hypothesis becomes `defined(Nodes(x))`.
    /// An equality with a literal is kept: `Count(x, v) == 0` may well hold all the way down.
    fn eliminate_names(&mut self, sequent: &mut Generalisation, variable: Term) {
        for position in 0..sequent.hypotheses.len() {
            let View::Equal(left, right) = self.view(sequent.hypotheses[position]) else { continue };
            for (value, name) in [(left, right), (right, left)] {
                let is_literal = matches!(self.op(name), Op::Empty | Op::Number | Op::True | Op::False | Op::Nil);
                if self.has_call_on(value, variable) && !is_literal && !self.speaks_of(name, variable) {
                    sequent.replace(self, name, value);
                    sequent.hypotheses[position] = self.def(value);
                }
            }
        }
    }

    /// Whether `variable` occurs in `term` outside its memories.
    fn speaks_of(&self, term: Term, variable: Term) -> bool {
        self.surface(term).contains(&variable)
    }

    /// Whether `variable` occurs in the arguments of a recursive call in `term`.
    fn has_call_on(&self, term: Term, variable: Term) -> bool {
        self.recursive_calls(&[term]).into_iter().any(|call| self.speaks_of(call, variable))
    }
}
