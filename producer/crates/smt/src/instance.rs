//! Instances: the sequents that a round may add, each known by what it is an instance of and at what values.
//!
//! A theory offers an instance as a [`Candidate`], which costs no term and no step of the proof. Only those that a
//! round picks are proved.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::Term;
use scopecert_logic::axiom::Axiom;
use scopecert_logic::derived_lemma::DerivedLemma;

use crate::context::LemmaId;
use crate::core::Core;
use crate::literal::NodeId;
use crate::sat::ClauseId;

index_vec::define_index_type! {
    /// A quantifier that the search has met.
    pub struct QuantifierId = u32;
}

/// Something that has triggers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Quantifier(QuantifierId),
    Lemma(LemmaId),
}

/// A quantifier or a lemma, with a node for each of its variables.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Matched {
    pub source: Source,
    /// For a lemma, there is one more at the end: its memory.
    pub values: Vec<NodeId>,
}

/// In which memory a frame reads the scope that the write must be outside.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ScopeAt {
    BeforeWrite,
    AfterWrite,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Instance {
    /// The definition of this call.
    Unfold(NodeId),
    /// `t ≡ t`, which only makes the term relevant.
    Term(Term),
    /// That this call is not changed by the last write of its memory, if that is outside its scope.
    Frame(NodeId, ScopeAt),
    /// That this call is as it was in an earlier memory, if the two agree on what it reads.
    Agreement(NodeId, Term),
    Axiom(Axiom),
    /// An axiom that several nodes call for, and that is demanded for each of them separately.
    AxiomFor(Axiom, NodeId),
    Derived {
        lemma: DerivedLemma,
        memory: Term,
        values: Vec<Term>,
    },
    Match(Matched),
}

/// An instance that a theory would like to have.
pub struct Candidate {
    pub cost: u32,
    /// The instance is demanded for as long as this node is relevant.
    pub owner: NodeId,
    pub instance: Instance,
}

/// The instances that a search has made.
#[derive(Default)]
pub struct Instances {
    clauses: FxHashMap<Instance, Vec<ClauseId>>,
    /// The matches among them, in order.
    matches: Vec<Matched>,
}

impl Instances {
    pub fn insert(&mut self, instance: Instance, clauses: Vec<ClauseId>) {
        if let Instance::Match(matched) = &instance {
            self.matches.push(matched.clone());
        }
        self.clauses.insert(instance, clauses);
    }

    pub fn count(&self) -> usize {
        self.clauses.len()
    }

    pub fn matches(&self) -> &[Matched] {
        &self.matches
    }

    /// The clauses of an instance, if it has been made. A derived lemma that could not be proved has none.
    pub fn clauses(&self, instance: &Instance) -> Option<&[ClauseId]> {
        self.clauses.get(instance).map(Vec::as_slice)
    }

    /// Whether the instance has been made, and the search must satisfy it at present.
    pub fn is_in_force(&self, core: &Core, instance: &Instance) -> bool {
        self.clauses(instance).is_some_and(|clauses| clauses.iter().all(|&clause| core.sat().is_required(clause)))
    }
}
