//! Random assertions and backtracks against a naive congruence closure, with every explanation checked.

use fastrand::Rng;

use super::{Assignment, Cause, EGraph, Implication, NodeKind};
use crate::literal::{Lit, NodeId};

const CONSTANTS: u8 = 5;
const UNARY: u8 = 10;
const BINARY: u8 = 11;
const PREDICATE: u8 = 12;
const EQUALS: u8 = 13;

/// An assignment that checks the reason for each literal that is implied.
#[derive(Default)]
struct Trail {
    lits: Vec<(Lit, Option<Implication>)>,
    has_conflict: bool,
}

impl Trail {
    /// Checks that the path between two nodes is a chain of true equalities and of congruences that are well founded.
    fn check_path(&self, egraph: &EGraph<u8>, from: NodeId, to: NodeId, depth: usize) {
        assert!(depth < egraph.nodes.len(), "an explanation does not rest on itself");
        let mut reached = from;
        for edge in egraph.path(from, to) {
            assert!(reached == edge.from || reached == edge.to, "each edge starts where the last one ended");
            reached = if reached == edge.from { edge.to } else { edge.from };
            match edge.cause {
                Cause::Equality(equality) => {
                    assert_eq!(self.value(equality), Some(true));
                    assert!([[edge.from, edge.to], [edge.to, edge.from]].contains(&egraph.sides(equality)));
                }
                Cause::Congruence => {
                    assert_eq!(egraph.op(edge.from), egraph.op(edge.to));
                    for (&a, &b) in egraph.operands(edge.from).iter().zip(egraph.operands(edge.to)) {
                        self.check_path(egraph, a, b, depth + 1);
                    }
                }
            }
        }
        assert_eq!(reached, to);
    }
}

impl Assignment<u8> for Trail {
    fn value(&self, formula: NodeId) -> Option<bool> {
        self.lits.iter().find(|(lit, _)| lit.atom() == formula).map(|(lit, _)| lit.value())
    }

    fn imply(&mut self, egraph: &EGraph<u8>, lit: Lit, why: Implication) {
        let [left, right] = egraph.sides(lit.atom());
        match why {
            Implication::SameClass(other) => {
                assert_eq!(self.value(other), Some(lit.value()));
                self.check_path(egraph, other, lit.atom(), 0);
            }
            Implication::SidesEqual => {
                assert!(lit.value());
                self.check_path(egraph, left, right, 0);
            }
            Implication::SidesDistinct { known, aligned } => {
                assert!(!lit.value() && self.value(known) == Some(false));
                let [first, second] = egraph.sides(known);
                self.check_path(egraph, left, if aligned { first } else { second }, 0);
                self.check_path(egraph, right, if aligned { second } else { first }, 0);
            }
        }
        match self.value(lit.atom()) {
            None => self.lits.push((lit, Some(why))),
            Some(value) => self.has_conflict |= value != lit.value(),
        }
    }
}

struct World {
    egraph: EGraph<u8>,
    trail: Trail,
    /// How many literals of the trail the e-graph has been told of.
    asserted: usize,
    /// Each decision, with its position on the trail.
    decisions: Vec<(usize, Lit)>,
    terms: Vec<NodeId>,
    formulas: Vec<NodeId>,
}

impl World {
    fn new() -> Self {
        let mut egraph = EGraph::new();
        let terms = (0..CONSTANTS).map(|constant| egraph.add(constant, NodeKind::Term)).collect();
        World { egraph, trail: Trail::default(), asserted: 0, decisions: Vec::new(), terms, formulas: Vec::new() }
    }

    fn add_random_node(&mut self, rng: &mut Rng) {
        let (op, kind, arity) = match rng.usize(..10) {
            0..2 => (UNARY, NodeKind::Term, 1),
            2 => (BINARY, NodeKind::Term, 2),
            3..5 => (PREDICATE, NodeKind::Formula, 1),
            _ => (EQUALS, NodeKind::Equality, 2),
        };
        let operands: Vec<NodeId> = (0..arity).map(|_| self.terms[rng.usize(..self.terms.len())]).collect();
        let node = self.egraph.add(op, kind);
        self.egraph.connect(node, &operands, &mut self.trail);
        if kind == NodeKind::Term { self.terms.push(node) } else { self.formulas.push(node) }
    }

    fn decide(&mut self, lit: Lit) {
        self.egraph.push_level();
        self.decisions.push((self.trail.lits.len(), lit));
        self.trail.lits.push((lit, None));
    }

    fn propagate(&mut self) {
        while !self.trail.has_conflict {
            if let Some(&(lit, implied)) = self.trail.lits.get(self.asserted) {
                self.asserted += 1;
                self.egraph.assert(lit, implied, &mut self.trail);
            } else if !self.egraph.merge_next(&mut self.trail) {
                break;
            }
        }
    }

    fn backtrack(&mut self, level: usize) {
        (self.asserted, _) = self.decisions[level];
        self.decisions.truncate(level);
        self.trail.lits.truncate(self.asserted);
        self.trail.has_conflict = false;
        self.egraph.backtrack(level);
        for node in self.egraph.nodes.indices() {
            if !self.egraph.operands(node).is_empty() {
                self.egraph.refresh(node, &mut self.trail);
            }
        }
    }

    /// A label for the class of each node, found by merging any two nodes that must be equal until there are none.
    fn naive_classes(&self) -> Vec<usize> {
        let egraph = &self.egraph;
        let mut labels: Vec<usize> = (0..egraph.nodes.len()).collect();
        let is_asserted = |a: NodeId, b: NodeId| {
            let mut equalities =
                self.decisions.iter().filter(|(_, lit)| lit.value() && egraph.op(lit.atom()) == EQUALS);
            equalities.any(|(_, lit)| egraph.sides(lit.atom()) == [a, b])
        };
        loop {
            let same = |a: NodeId, b: NodeId| labels[a.index()] == labels[b.index()];
            let is_congruent = |a: NodeId, b: NodeId| {
                let mut operands = egraph.operands(a).iter().zip(egraph.operands(b));
                egraph.op(a) == egraph.op(b) && egraph.op(a) != EQUALS && operands.all(|(&x, &y)| same(x, y))
            };
            let mut pairs = egraph.nodes.indices().flat_map(|a| egraph.nodes.indices().map(move |b| (a, b)));
            let Some((a, b)) = pairs.find(|&(a, b)| !same(a, b) && (is_asserted(a, b) || is_congruent(a, b))) else {
                return labels;
            };
            let [old, new] = [labels[a.index()], labels[b.index()]];
            for label in labels.iter_mut().filter(|label| **label == old) {
                *label = new;
            }
        }
    }

    /// Whether the decisions force `lit`, given the classes.
    fn is_forced(&self, labels: &[usize], lit: Lit) -> bool {
        let formula = lit.atom();
        let mut decided =
            self.decisions.iter().filter(|(_, other)| other.value() == lit.value()).map(|(_, l)| l.atom());
        if self.egraph.op(formula) == PREDICATE {
            return decided.any(|other| labels[other.index()] == labels[formula.index()]);
        }
        let sides = |equality: NodeId| self.egraph.sides(equality).map(|side| labels[side.index()]);
        let [left, right] = sides(formula);
        if lit.value() {
            return left == right;
        }
        decided.any(|other| self.egraph.op(other) == EQUALS && [[left, right], [right, left]].contains(&sides(other)))
    }

    fn compare_with_naive_closure(&self) {
        let labels = self.naive_classes();
        let is_inconsistent = self.decisions.iter().any(|&(_, lit)| self.is_forced(&labels, !lit));
        assert_eq!(self.trail.has_conflict, is_inconsistent);
        if is_inconsistent {
            return;
        }
        for a in self.egraph.nodes.indices() {
            let mut class: Vec<NodeId> = self.egraph.class(a).collect();
            class.sort_unstable();
            let expected = self.egraph.nodes.indices().filter(|b| labels[b.index()] == labels[a.index()]);
            assert_eq!(class, expected.collect::<Vec<_>>());
            assert_eq!(self.egraph.class_size(a), class.len());
            for b in class {
                assert_eq!(self.egraph.root(a), self.egraph.root(b));
                self.trail.check_path(&self.egraph, a, b, 0);
            }
        }
        for &formula in &self.formulas {
            let forced = [true, false].into_iter().find(|&value| self.is_forced(&labels, Lit::new(formula, value)));
            assert_eq!(self.trail.value(formula), forced);
        }
    }
}

#[test]
fn random_assertions_and_backtracks_agree_with_naive_closure() {
    let mut conflicts = 0;
    let mut consistent_with_congruence = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let mut world = World::new();
        for step in 0..80 {
            let open = world.formulas.iter().copied().filter(|&formula| world.trail.value(formula).is_none());
            let open = rng.choice(open.collect::<Vec<_>>());
            if world.trail.has_conflict || (!world.decisions.is_empty() && rng.usize(..16) == 0) {
                world.backtrack(rng.usize(..world.decisions.len()));
            } else if let Some(formula) = open.filter(|_| step > 25 && rng.usize(..5) > 0) {
                world.decide(Lit::new(formula, rng.bool()));
            } else {
                world.add_random_node(&mut rng);
            }
            world.propagate();
            world.compare_with_naive_closure();
            let mut edges = world.egraph.members.iter().filter_map(|member| member.towards);
            if world.trail.has_conflict {
                conflicts += 1;
            } else if edges.any(|(_, cause)| cause == Cause::Congruence) {
                consistent_with_congruence += 1;
            }
        }
    }
    assert!(conflicts > 50, "{conflicts} states have a conflict");
    assert!(consistent_with_congruence > 5000, "{consistent_with_congruence} states have a congruence");
}
