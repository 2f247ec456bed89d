//! The order of a round's candidates: by their cost, and then by how much they ask of the search.

use scopecert_kernel::internals::Op;
use scopecert_logic::build::Build;

use crate::config::cost;
use crate::context::LemmaId;
use crate::core::Core;
use crate::instance::{Candidate, Instance, Instances, Source};
use crate::literal::{Lit, NodeId};
use crate::sat::ClauseId;
use crate::theories::Theories;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub cost: u32,
    pub stage: Stage,
}

/// The order among the candidates of one cost.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// An instance of a lemma is made but not demanded, so that the next round can see whether its hypotheses hold.
    Preview,
    /// It needs no guess: its hypotheses hold, or it is of a kind that is cheap to satisfy.
    Sure,
    /// It is likely to bear on the goal.
    Promising,
    Other,
}

/// How far a hypothesis is from holding, the nearest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Prospect {
    Holds,
    /// A decision would settle it.
    Decidable,
    /// It depends on a call, or on two pointers that nothing makes equal.
    Unlikely,
    Fails,
}

/// The rank of a candidate. An instance of a lemma that has a hypothesis which fails is satisfied already, and has
/// none.
pub fn rank(core: &Core, theories: &Theories, made: &Instances, candidate: &Candidate) -> Option<Rank> {
    let cost = candidate.cost;
    let stage = match &candidate.instance {
        // The frames of a procedure's goal wait for what its hypotheses unfold to, such as that two subtrees are apart.
        Instance::Unfold(_) if core.context.relates_memories() => Stage::Promising,
        Instance::Unfold(call) if theories.calls.is_in_goal(core.callee(core.term(*call))) => Stage::Promising,
        Instance::Unfold(_) => Stage::Other,
        Instance::Match(matched) => match (matched.source, made.clauses(&candidate.instance)) {
            (Source::Lemma(lemma), Some(clauses)) => return rank_previewed(core, lemma, clauses, cost),
            (Source::Lemma(_), None) => Stage::Preview,
            (Source::Quantifier(_), _) if cost > 0 => Stage::Promising,
            (Source::Quantifier(_), _) => Stage::Sure,
        },
        _ => Stage::Sure,
    };
    Some(Rank { cost, stage })
}

/// The rank of an instance of a lemma that has these clauses.
fn rank_previewed(core: &Core, lemma: LemmaId, clauses: &[ClauseId], cost: u32) -> Option<Rank> {
    let lits = clauses.iter().flat_map(|&clause| core.sat().lits(clause));
    let mut worst = Prospect::Holds;
    for hypothesis in lits.clone().filter(|lit| !lit.value()) {
        worst = worst.max(prospect(core, !*hypothesis));
        if worst == Prospect::Fails {
            return None;
        }
    }
    let mut conclusions = lits.filter(|lit| lit.value()).map(|lit| lit.atom());
    let would_conflict = conclusions.any(|atom| core.is_relevant(atom) && core.value(atom) == Some(false));
    Some(match worst {
        Prospect::Holds => Rank { cost, stage: Stage::Sure },
        _ if would_conflict => Rank { cost, stage: Stage::Promising },
        Prospect::Unlikely if !core.context.lemma(lemma).has_written_triggers => {
            Rank { cost: cost + cost::UNLIKELY_HYPOTHESIS, stage: Stage::Other }
        }
        _ => Rank { cost, stage: Stage::Other },
    })
}

/// How far the assignment is from making `lit` true.
fn prospect(core: &Core, lit: Lit) -> Prospect {
    let formula = lit.atom();
    match core.sat().holds(lit) {
        Some(true) => return Prospect::Holds,
        // Otherwise it may be false only because the conclusion of this very instance is, which nothing has tested.
        Some(false) if core.is_relevant(formula) => return Prospect::Fails,
        _ => {}
    }
    let [a, b] = core.sides(formula);
    let of_truth = |formula: NodeId| prospect(core, Lit::new(formula, true));
    match (core.op_of(formula), lit.value()) {
        (Op::Not, value) => prospect(core, Lit::new(a, !value)),
        (Op::And, true) => match of_truth(a) {
            Prospect::Fails => Prospect::Fails,
            first => first.max(of_truth(b)),
        },
        (Op::Or, true) => of_truth(a).min(of_truth(b)),
        (Op::Equal, true) if core.are_equal(a, b) => Prospect::Holds,
        (Op::Equal, false) if core.are_equal(a, b) => Prospect::Fails,
        (Op::Equal, true) if core.op(core.type_of(a)) == Op::PointerType => Prospect::Unlikely,
        (Op::Defined, _) if core.op_of(a) != Op::Call => Prospect::Holds,
        _ if core.surface(core.term(formula)).into_iter().any(|term| core.op(term) == Op::Call) => Prospect::Unlikely,
        _ => Prospect::Decidable,
    }
}
