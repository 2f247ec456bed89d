//! Chooses the hypotheses of a structural induction.
//!
//! The induction hypothesis serves at a child only if all the hypotheses hold there. So a hypothesis is kept if it is
//! *hereditary*: it passes from a node to at least one child, unless the way down ends at that node. `isBST(x)` passes
//! to both children, and `p in Nodes(x)` to one. To drop one may lose another, so this is Houdini's algorithm.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::guards::{Guard, guards_of};
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::view::View;
use scopecert_smt::Problem;
use tracing::{debug, debug_span};

use super::sequent::General;
use crate::tactics::prover::Prover;
use crate::tactics::strategy::HEREDITY;

/// A write that the sequent's memories hold, with its reads resolved.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Write {
    /// The record whose field is written. For a write through a pointer, it is that pointer.
    pub target: Term,
    pub place: PlaceKind,
    pub value: Term,
}

/// Where a hypothesis must go on holding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    /// At some child, until a node is reached that is written or named.
    ToTheWrites,
    /// At every child of every node.
    Everywhere,
}

impl Prover<'_> {
    /// Adds to the hypotheses the guesses that `problem` shows of the root.
    pub(super) fn add_guesses(&mut self, problem: &Problem, general: &mut General) {
        let _span = debug_span!("guesses", message = "which hypotheses can be added?").entered();
        for guess in self.guesses_about_node(general) {
            let at_root = self.substituted(guess, &general.values);
            let question = Problem { goal: Some(at_root), is_deep: true, ..problem.clone() };
            if !general.varying.contains(&guess) && self.attempt(&question, HEREDITY).is_ok() {
                general.varying.push(guess);
            }
        }
    }

    /// Drops the hypotheses that are not hereditary.
    pub(super) fn keep_hereditary(&mut self, general: &mut General, way: Way) {
        let _span = debug_span!("heredity", message = "which hypotheses pass to a child?").entered();
        let mut goes_on = self.recurses(general);
        if way == Way::ToTheWrites {
            goes_on.extend(self.is_no_destination(general));
            goes_on.extend(self.searches_go_on(general));
        }
        let connective = if way == Way::ToTheWrites { Op::Or } else { Op::And };
        let mut has_dropped = true;
        while has_dropped {
            has_dropped = false;
            for formula in general.varying.clone() {
                // It must pass to the child on the way down, and not just to one that is `nil`.
                let signpost =
                    self.signpost(general).filter(|&signpost| way == Way::ToTheWrites && signpost != formula);
                let wanted = self.conjunction(&[signpost.as_slice(), &[formula]].concat());
                let at_children = general.children.iter().map(|child| self.substituted(wanted, child));
                let at_children: Vec<Term> = at_children.collect();
                let goal = at_children.into_iter().reduce(|one, other| self.node(connective, &[one, other]));
                let mut question = Problem { goal, ..general.problem() };
                question.hypotheses.extend(&goes_on);
                if self.attempt(&question, HEREDITY).is_err() {
                    debug!("dropped: {}", self.smt.show(formula));
                    general.varying.retain(|&other| other != formula);
                    has_dropped = true;
                }
            }
        }
    }

    /// In a tree, the hypothesis that tells which child is on the way down: the first that names a node.
    fn signpost(&self, general: &General) -> Option<Term> {
        let named = self.named_members(general);
        let names_a_node = |&formula: &Term| {
            let has_call = !self.calls_at(&[formula], general.node()).is_empty();
            has_call && self.surface(formula).iter().any(|part| named.contains(part))
        };
        general.varying.iter().copied().find(names_a_node).filter(|_| general.children.len() > 1)
    }

    /// That the structure ends, and which of the written records it holds. If it holds none by that name, it may at
    /// least not be empty. If `x` is a link, it may be none of the written places.
    fn guesses_about_node(&mut self, general: &General) -> Vec<Term> {
        let nodes = self.nodes_under(general.guide);
        let (_, root) = general.values[0];
        let mut guesses = vec![self.def(nodes)];
        let nil = self.nil_like(general.node());
        guesses.push(self.differ(general.node(), nil));
        let writes = self.writes_in(&general.formulas());
        for (address, _) in self.stores(&general.formulas()) {
            if self.ty(address) == self.ty(general.node()) && self.is_address(address) {
                guesses.push(self.differ(general.node(), address));
            }
        }
        // If a node is taken out, the way ends just before it.
        for member in self.named_members(general).into_iter().filter(|_| !writes.is_empty()) {
            guesses.push(self.differ(general.node(), member));
        }
        let targets: IndexSet<Term> = writes.into_iter().map(|write| write.target).collect();
        for target in targets {
            if let Some(is_held) = self.membership(general, target) {
                let is_not_held = self.negation(is_held);
                // The head of a ring is among its nodes only as seen from the head.
                let is_held = if self.arguments(nodes).contains(&root) && self.ty(target) == self.ty(root) {
                    let is_head = self.same(target, root);
                    self.node(Op::Or, &[is_head, is_held])
                } else {
                    is_held
                };
                guesses.extend([is_held, is_not_held]);
            }
        }
        guesses
    }

    /// The traversal of `call`, at its arguments and in its memory.
    pub(super) fn nodes_under(&mut self, call: Term) -> Term {
        let traversal = self.theory.functions[self.callee(call)].traversal.as_ref().expect("the call follows links");
        let arguments = self.arguments(call);
        let passed: Vec<Term> = traversal.arguments.iter().map(|&position| arguments[position]).collect();
        let symbol = self.symbol(traversal.function);
        self.call(symbol, self.operand(call, 1), &passed)
    }

    /// `record in Nodes(x)`, if the record has the type of a node, or of an inner node of a nested structure.
    pub(super) fn membership(&mut self, general: &General, record: Term) -> Option<Term> {
        let theory = self.theory;
        if self.ty(record) == theory.functions[self.callee(general.guide)].traversal.as_ref()?.node_type {
            let nodes = self.nodes_under(general.guide);
            return Some(self.is_in(record, nodes));
        }
        self.calls_at(&general.varying, general.node()).into_iter().find_map(|call| {
            let function = self.callee(call);
            let inner =
                theory.functions[function].inner_nodes.iter().find(|inner| inner.node_type == self.ty(record))?;
            let nodes = self.at_call(inner.set, call);
            Some(self.is_in(record, nodes))
        })
    }

    /// A term over the parameters of the function of `call`, at the arguments and in the memory of that call.
    fn at_call(&mut self, term: Term, call: Term) -> Term {
        let parameters = self.parameters(&self.theory.terms.declarations[self.callee(call)].types);
        let passing: Vec<(Term, Term)> = parameters.into_iter().zip(self.arguments(call)).collect();
        let there = self.at(term, self.operand(call, 1));
        self.substituted(there, &passing)
    }

    /// The address and the value of each write in any memory of `formulas`, with their reads resolved.
    fn stores(&mut self, formulas: &[Term]) -> IndexSet<(Term, Term)> {
        let parts: IndexSet<Term> = formulas.iter().flat_map(|&formula| self.subterms(formula)).collect();
        let mut done = FxHashMap::default();
        let mut stores = IndexSet::new();
        for part in parts {
            if let View::Store { address, value, .. } = self.view(part)
                && self.terms()[part].open == 0
            {
                stores.insert((self.smt.simplified(address, &mut done), self.smt.simplified(value, &mut done)));
            }
        }
        stores
    }

    /// The writes to anything but a variable.
    pub(super) fn writes_in(&mut self, formulas: &[Term]) -> IndexSet<Write> {
        let mut writes = IndexSet::new();
        for (address, value) in self.stores(formulas) {
            let mut target = self.terms().inside(Op::Field, address).unwrap_or(address);
            // A record that is read after other writes was most likely there before them.
            if let View::Load { memory, .. } = self.view(target) {
                target = self.with_operand(target, 0, self.origin(memory));
            }
            if self.op(address) != Op::Address {
                writes.insert(Write { target, place: PlaceKind::of_address(self.terms(), address), value });
            }
        }
        writes
    }

    /// The pointers of the type of `x` of which a hypothesis asks whether they are in some set, or which it passes all
    /// the way down, as `isQueue(x, last)` does.
    fn named_members(&self, general: &General) -> IndexSet<Term> {
        let parts = general.varying.iter().flat_map(|&formula| self.surface(formula));
        let elements = parts.filter_map(|part| self.terms().inside(Op::In, part));
        let pointers = elements.map(|element| self.terms().inside(Op::Cast, element).unwrap_or(element));
        pointers.filter(|&pointer| self.may_be_node(general, pointer)).chain(self.passed_down(general)).collect()
    }

    /// The pointers of the type of `x` that the calls in the hypotheses pass on as they are.
    fn passed_down(&self, general: &General) -> IndexSet<Term> {
        let calls = self.calls_at(&general.varying, general.node());
        // A ring passes on its own head, at which the way down starts and does not end.
        let (_, root) = general.values[0];
        let stays =
            |&argument: &Term| argument != root && general.values.iter().all(|&(variable, _)| variable != argument);
        let passed = calls.into_iter().flat_map(|call| self.arguments(call)).filter(stays);
        passed.filter(|&pointer| self.may_be_node(general, pointer)).collect()
    }

    fn may_be_node(&self, general: &General, pointer: Term) -> bool {
        let node = general.node();
        self.ty(pointer) == self.ty(node) && self.terms()[pointer].open == 0 && !self.mentions(pointer, node)
    }

    /// That the traversal does not stop at `x`.
    fn recurses(&mut self, general: &General) -> Vec<Term> {
        let nodes = self.nodes_under(general.guide);
        let theory = self.theory;
        let shape = &theory.functions[self.callee(nodes)].traversal.as_ref().expect("it is its own traversal").shape;
        let mut formulas = Vec::new();
        for &stops in shape.before.iter().chain(&shape.after) {
            let stops = self.at_call(stops, nodes);
            formulas.push(self.negation(stops));
        }
        formulas
    }

    /// That each call at `x` which looks for a node, such as `Find(x, v)` or `Nth(x, i)`, has not found it yet.
    fn searches_go_on(&mut self, general: &General) -> Vec<Term> {
        let mut calls = self.calls_at(&[&general.varying[..], &[general.goal]].concat(), general.node());
        calls.retain(|&call| self.is_pointer(call));
        let mut formulas = Vec::new();
        for call in calls {
            let function = self.callee(call);
            for Guard { test, value } in guards_of(self.terms_mut(), function) {
                let test = self.at_call(test, call);
                formulas.push(if value { test } else { self.negation(test) });
            }
        }
        formulas
    }

    /// That `x` is not written, and that no hypothesis names it as a member or as an end.
    fn is_no_destination(&mut self, general: &General) -> Vec<Term> {
        let node = general.node();
        let mut ends: IndexSet<Term> =
            self.writes_in(&general.formulas()).into_iter().map(|write| write.target).collect();
        ends.retain(|&end| self.may_be_node(general, end));
        ends.extend(self.named_members(general));
        ends.into_iter().map(|end| self.differ(node, end)).collect()
    }
}
