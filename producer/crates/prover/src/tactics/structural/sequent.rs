//! From a sequent about the root of a structure to one about any of its nodes.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;
use scopecert_smt::Problem;

use crate::tactics::prover::Prover;
use crate::tactics::strategy::QUICK;

/// A sequent with its recursive calls in view, and no conjunction among its hypotheses.
#[derive(Clone)]
pub struct Plain {
    pub hypotheses: Vec<Term>,
    pub goal: Term,
}

/// A sequent about any node `x` of a structure.
#[derive(Clone)]
pub struct General {
    /// The hypotheses that do not speak of `x`.
    pub fixed: Vec<Term>,
    /// Those that do.
    pub varying: Vec<Term>,
    pub goal: Term,
    /// Each variable, with the term that it stands for. The first is `x`, with the root.
    pub values: Vec<(Term, Term)>,
    /// The call whose recursion the induction follows.
    pub guide: Term,
    /// For each recursive call that the guide makes, the value of each variable there.
    pub children: Vec<Vec<(Term, Term)>>,
}

impl General {
    pub fn node(&self) -> Term {
        self.values[0].0
    }

    pub fn formulas(&self) -> Vec<Term> {
        [&self.fixed[..], &self.varying, &[self.goal]].concat()
    }

    /// The hypotheses, with no goal yet.
    pub fn problem(&self) -> Problem {
        Problem { hypotheses: [&self.fixed[..], &self.varying].concat(), is_deep: true, ..Problem::default() }
    }
}

impl Plain {
    pub fn formulas(&self) -> Vec<Term> {
        [&self.hypotheses[..], &[self.goal]].concat()
    }

    fn replace(&mut self, terms: &mut impl Build, old: Term, new: Term) {
        for formula in self.hypotheses.iter_mut().chain([&mut self.goal]) {
            *formula = terms.replaced_outside_memories(*formula, old, new);
        }
    }
}

impl Prover<'_> {
    pub(super) fn plain_sequent(&mut self, problem: &Problem) -> Option<Plain> {
        let mut done = FxHashMap::default();
        let mut plain = |prover: &mut Self, formula: Term| {
            let unfolded = prover.without_predicates(formula);
            prover.smt.simplified(unfolded, &mut done)
        };
        let mut hypotheses = IndexSet::<Term>::new();
        for &hypothesis in &problem.hypotheses {
            let formula = plain(self, hypothesis);
            hypotheses.extend(self.flattened(Op::And, formula));
        }
        Some(Plain { hypotheses: Vec::from_iter(hypotheses), goal: plain(self, problem.goal?) })
    }

    /// Where the writes plainly leave a call at another pointer alone, puts into the goal the call before them, of which
    /// the hypotheses speak. Returns the proofs that the two are the same.
    pub(super) fn move_other_calls_back(&mut self, problem: &Problem, sequent: &mut Plain, root: Term) -> Vec<Thm> {
        let given = self.recursive_calls(&sequent.hypotheses);
        let mut calls = self.recursive_calls(&[sequent.goal]);
        calls.retain(|&call| !self.surface(call).contains(&root));
        let mut thms = Vec::new();
        for call in calls {
            let earlier = self.with_operand(call, 1, self.origin(self.operand(call, 1)));
            let question = Problem { goal: Some(self.same(call, earlier)), ..problem.clone() };
            if earlier != call
                && given.contains(&earlier)
                && let Ok(thm) = self.attempt(&question, QUICK)
            {
                sequent.replace(self, call, earlier);
                thms.push(thm);
            }
        }
        thms
    }

    /// There is none unless some hypothesis has a call at `root`, whose height can be the measure.
    pub(super) fn general_sequent(&mut self, mut sequent: Plain, root: Term) -> Option<General> {
        self.put_values_for_names(&mut sequent, root);
        let node = self.smt.proof.variable_for(root, self.ty(root));
        // What is said of the root with no call costs little, and a written value may be the root.
        let mut about_root = sequent.hypotheses.clone();
        about_root
            .retain(|&formula| self.surface(formula).contains(&root) && self.recursive_calls(&[formula]).is_empty());
        self.put_node_for_root(&mut sequent, root, node);
        sequent.hypotheses.extend(about_root);
        let mut values = vec![(node, root)];
        values.extend(self.generalise_companions(&mut sequent, node));

        let variables: Vec<Term> = values.iter().map(|&(variable, _)| variable).collect();
        let mentioned = |formula: Term| variables.iter().filter(|&&variable| self.mentions(formula, variable)).count();
        let (varying, fixed): (Vec<Term>, Vec<Term>) = sequent.hypotheses.iter().partition(|&&one| mentioned(one) > 0);

        // The guide should have every variable, and be in the memory that the goal's was made from.
        let mut calls = self.calls_at(&varying, node);
        calls.retain(|&call| self.start_of(call) == Some(node));
        let guides = calls.iter().rev().filter(|&&call| self.theory.functions[self.callee(call)].traversal.is_some());
        let guide = *guides.max_by_key(|&&call| (mentioned(call), self.time_of(call)))?;
        calls.extend(self.calls_at(&[sequent.goal], node));
        let children = self.children(guide, &calls, &variables);
        Some(General { fixed, varying, goal: sequent.goal, values, guide, children })
    }

    /// Puts `node` for `root`. But a ring ends where it starts, and its end does not move. So there only the starts of
    /// calls change: `Linked(h, h) and p != h` becomes `Linked(x, h) and p != h`.
    fn put_node_for_root(&mut self, sequent: &mut Plain, root: Term, node: Term) {
        let functions = &self.theory.functions;
        let calls = self.recursive_calls(&sequent.formulas());
        let ends_at_root = |&call: &Term| {
            let moving = &functions[self.callee(call)].moving;
            self.arguments(call).iter().enumerate().any(|(position, &end)| end == root && !moving.contains(&position))
        };
        if !calls.iter().any(ends_at_root) {
            return sequent.replace(self, root, node);
        }
        for call in calls {
            if self.start_of(call).is_none() {
                continue;
            }
            let mut arguments = self.arguments(call);
            for &position in &functions[self.callee(call)].moving {
                arguments[position] = self.replaced_outside_memories(arguments[position], root, node);
            }
            let general = self.call(self.operand(call, 0), self.operand(call, 1), &arguments);
            sequent.replace(self, call, general);
        }
    }

    /// Orders calls by their memories. Memory variables are numbered in order of time, and `now` is the latest.
    fn time_of(&self, call: Term) -> u64 {
        match self.view(self.origin(self.operand(call, 1))) {
            View::Variable(number) => number,
            _ => u64::MAX,
        }
    }

    /// `Keys(root) == S` holds of the root alone. So `Keys(root)` is put for `S`, and only its definedness is kept. If
    /// both sides speak of the root, as in `Keys(root) == old(Keys(root))`, the earlier is the name.
    fn put_values_for_names(&mut self, sequent: &mut Plain, root: Term) {
        for position in 0..sequent.hypotheses.len() {
            let View::Equal(left, right) = self.view(sequent.hypotheses[position]) else { continue };
            let is_below_root =
                |&call: &Term| self.start_of(call).is_some_and(|start| self.surface(start).contains(&root));
            let time = |side: Term| {
                self.recursive_calls(&[side]).into_iter().filter(is_below_root).map(|call| self.time_of(call)).max()
            };
            let (value, name) = if time(left) > time(right) { (left, right) } else { (right, left) };
            // A pointer that a function gives is a node, which the goal may speak of in its own right.
            let is_node = self.is_pointer(name) && time(name).is_none();
            if time(left) == time(right) || is_node || self.is_literal(name) {
                continue;
            }
            let uses = sequent.formulas().into_iter().filter(|&formula| self.surface(formula).contains(&name)).count();
            if uses > 1 {
                sequent.replace(self, name, value);
                sequent.hypotheses[position] = self.def(value);
            } else {
                // With no other use it is no name, and the equation may well pass down.
                sequent.hypotheses.push(self.def(value));
            }
        }
    }

    fn is_literal(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Empty | Op::Number | Op::True | Op::False | Op::Nil)
    }

    /// Puts a variable for each other argument that changes as a call at `node` recurses, such as the `nil` of
    /// `isDList(x, nil)`. Returns each with its value.
    fn generalise_companions(&mut self, sequent: &mut Plain, node: Term) -> Vec<(Term, Term)> {
        let mut variable_of = IndexMap::<Term, Term>::new();
        for call in self.calls_at(&sequent.formulas(), node) {
            let mut arguments = self.arguments(call);
            for &position in &self.theory.functions[self.callee(call)].moving {
                let argument = arguments[position];
                if !self.mentions(argument, node) {
                    let value = self.without_offset(argument);
                    let variable = self.smt.proof.variable_for(value, self.ty(value));
                    variable_of.insert(value, variable);
                    arguments[position] = self.replaced_outside_memories(argument, value, variable);
                }
            }
            let general = self.call(self.operand(call, 0), self.operand(call, 1), &arguments);
            sequent.replace(self, call, general);
        }
        // A bound that is passed down may also be compared with a key. Another `nil` is another matter.
        for (&value, &variable) in &variable_of {
            if !self.is_literal(value) && !self.is_pointer(value) {
                sequent.replace(self, value, variable);
            }
        }
        variable_of.into_iter().map(|(value, variable)| (variable, value)).collect()
    }

    /// The `n` of `n - 1`. Of any other term, the term itself.
    fn without_offset(&self, term: Term) -> Term {
        match self.view(term) {
            View::Add(left, right) | View::Subtract(left, right) if self.op(right) == Op::Number => left,
            _ => term,
        }
    }

    /// The values of `variables` at each child. The guide says which children there are. A variable that it lacks moves
    /// as it does in the first of `calls` that has it.
    fn children(&mut self, guide: Term, calls: &[Term], variables: &[Term]) -> Vec<Vec<(Term, Term)>> {
        let mut by_child = IndexMap::<Term, IndexMap<Term, Term>>::new();
        for &call in [guide].iter().chain(calls) {
            // In one memory, all functions name a child by the same term.
            let call = self.with_operand(call, 1, self.operand(guide, 1));
            let body = self.unfolded(call);
            for inner in self.recursive_calls(&[body]) {
                let Some(child) = self.start_of(inner).filter(|_| self.callee(inner) == self.callee(call)) else {
                    continue;
                };
                if call == guide || by_child.contains_key(&child) {
                    let moved = by_child.entry(child).or_default();
                    for (argument, passed) in self.arguments(call).into_iter().zip(self.arguments(inner)) {
                        let variable = self.without_offset(argument);
                        if variable == argument && variables.contains(&variable) {
                            moved.entry(variable).or_insert(passed);
                        } else if variables.contains(&variable) {
                            let change = self.node(Op::Subtract, &[passed, argument]);
                            moved.entry(variable).or_insert(self.node(Op::Add, &[variable, change]));
                        }
                    }
                }
            }
        }
        by_child.into_values().map(Vec::from_iter).collect()
    }
}
