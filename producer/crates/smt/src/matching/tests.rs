//! Random triggers on random graphs, against trying every value for every variable.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Graph, Matcher, Pattern};
use crate::literal::NodeId;

const NODES: usize = 14;
const CLASSES: usize = 6;
const VARIABLES: usize = 2;
/// The arity of each head.
const ARITIES: [usize; 5] = [0, 0, 1, 1, 2];

type TestPattern = Pattern<usize, NodeId>;

struct Node {
    head: usize,
    operands: Vec<NodeId>,
    root: NodeId,
}

/// Nodes in arbitrary classes, which may be cyclic. The first few are the roots.
struct Nodes(Vec<Node>);

fn all_nodes() -> impl Iterator<Item = NodeId> {
    (0..NODES).map(NodeId::new)
}

impl Graph for Nodes {
    type Head = usize;
    type Ground = NodeId;
    /// One class is of a sort of its own.
    type Sort = bool;

    fn root(&self, node: NodeId) -> NodeId {
        self.0[node.index()].root
    }

    fn head(&self, node: NodeId) -> usize {
        self.0[node.index()].head
    }

    fn sort(&self, node: NodeId) -> bool {
        self.root(node) == NodeId::new(0)
    }

    fn operands(&self, node: NodeId) -> &[NodeId] {
        &self.0[node.index()].operands
    }

    fn members(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        all_nodes().filter(move |&member| self.root(member) == self.root(node))
    }

    fn node_of(&self, ground: NodeId) -> Option<NodeId> {
        Some(ground)
    }

    fn values_of_sort(&self, sort: bool) -> Vec<NodeId> {
        all_nodes().filter(|&node| self.sort(node) == sort).collect()
    }
}

impl Nodes {
    fn random(rng: &mut Rng) -> Self {
        let node = |position: usize| {
            let head = rng.usize(..ARITIES.len());
            let operands = (0..ARITIES[head]).map(|_| NodeId::new(rng.usize(..NODES))).collect();
            Node { head, operands, root: NodeId::new(if position < CLASSES { position } else { rng.usize(..CLASSES) }) }
        };
        Nodes((0..NODES).map(node).collect())
    }

    fn random_pattern(&self, rng: &mut Rng, depth: usize) -> TestPattern {
        if depth == 0 || rng.usize(..4) == 0 {
            return Pattern::Variable(rng.usize(..VARIABLES));
        }
        let head = rng.usize(..ARITIES.len());
        let mut operand = |_| if rng.usize(..8) == 0 { Pattern::Any } else { self.random_pattern(rng, depth - 1) };
        let operands: Vec<TestPattern> = (0..ARITIES[head]).map(&mut operand).collect();
        let ground = all_nodes().find(|&node| operands.is_empty() && self.head(node) == head);
        Pattern::Node { head, ground, operands }
    }

    /// The definition of matching: whether the pattern, with these classes for its variables, is equal to `node`.
    fn is_instance(&self, pattern: &TestPattern, values: [NodeId; VARIABLES], node: NodeId) -> bool {
        match pattern {
            Pattern::Any => true,
            Pattern::Variable(variable) => values[*variable] == self.root(node),
            Pattern::Node { head, operands, .. } => self.members(node).any(|member| {
                let mut parts = operands.iter().zip(self.operands(member));
                self.head(member) == *head && parts.all(|(part, &operand)| self.is_instance(part, values, operand))
            }),
        }
    }
}

fn holds_variable(pattern: &TestPattern, variable: usize) -> bool {
    match pattern {
        Pattern::Any => false,
        Pattern::Variable(own) => *own == variable,
        Pattern::Node { operands, .. } => operands.iter().any(|operand| holds_variable(operand, variable)),
    }
}

/// The class of each variable that the trigger holds, for each way to match it.
fn enumerate(graph: &Nodes, trigger: &[TestPattern], sorts: [bool; VARIABLES]) -> BTreeSet<Vec<Option<NodeId>>> {
    let mut found = BTreeSet::new();
    for number in 0..CLASSES * CLASSES {
        let values = [number / CLASSES, number % CLASSES].map(NodeId::new);
        let is_well_sorted = values.map(|value| graph.sort(value)) == sorts;
        let is_present = |pattern| all_nodes().any(|node| graph.is_instance(pattern, values, node));
        if is_well_sorted && trigger.iter().all(is_present) {
            let is_held = |variable: usize| trigger.iter().any(|pattern| holds_variable(pattern, variable));
            found.insert((0..VARIABLES).map(|variable| is_held(variable).then_some(values[variable])).collect());
        }
    }
    found
}

#[test]
fn random_triggers_agree_with_enumeration() {
    let mut without_match = 0;
    let mut with_several = 0;
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let graph = Nodes::random(&mut rng);
        let trigger: Vec<TestPattern> = (0..rng.usize(1..=2)).map(|_| graph.random_pattern(&mut rng, 3)).collect();
        let sorts = [false, rng.usize(..4) == 0];

        let matches = Matcher::new(&graph, all_nodes()).matches(&graph, &trigger, &sorts);
        let classes = |binding: &[Option<NodeId>]| binding.iter().map(|value| value.map(|v| graph.root(v))).collect();
        let found: BTreeSet<Vec<Option<NodeId>>> = matches.iter().map(|found| classes(&found.binding)).collect();
        assert_eq!(found, enumerate(&graph, &trigger, sorts), "seed {seed}: {trigger:?}");
        without_match += usize::from(found.is_empty());
        with_several += usize::from(found.len() > 1);
    }
    assert!(without_match > 300, "{without_match} triggers have no match");
    assert!(with_several > 300, "{with_several} triggers have several");
}
