//! What to add when every pending clause is satisfied.
//!
//! Each instance has a cost: the generation of the terms that it is about, plus a little for how speculative it is.
//! The terms that it makes get that cost as their generation. A round makes only the cheapest instances that the
//! present assignment lacks, and the search gives up when they cost more than its depth.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::DerivedLemma;
use scopecert_logic::proof::Thm;

use super::classes::Pairs;
use super::matching::{Quantifier, Source};
use super::relevance::{Action, When};
use super::search::Prefer;
use super::{ClauseId, Id, Lit, Problem, SearchLimit, Solver};
use crate::Context;

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Instance {
    Unfold(Id),
    /// Only makes a term active.
    Term(Term),
    /// FRAME for this call, or FRAME-BACK.
    Frame(Id, bool),
    /// A schema, its letters and their values.
    Axiom(&'static str, &'static str, [Term; 3]),
    Axiom4(&'static str, &'static str, [Term; 4]),
    /// A routine lemma, a memory and values for its parameters.
    DerivedLemma(DerivedLemma, Term, Vec<Term>),
    /// A quantifier or a lemma, and the nodes of its variables. A lemma's last is its memory.
    Match(Source, Vec<Id>),
}

pub struct Candidate {
    pub cost: u32,
    /// The instance stays pending for as long as this node is active.
    pub owner: Id,
    pub instance: Instance,
}

/// Among instances of one cost, those that ask the least of the search come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    /// A lemma's instance is made, so that the next round can see whether its hypotheses hold.
    Look,
    Sure,
    /// The unfolding of a function of the goal.
    Wanted,
    Other,
}

type Rank = (u32, Stage);

#[derive(Default)]
pub struct Instances {
    made: FxHashMap<Instance, Vec<ClauseId>>,
    /// The matches among them, in order.
    pub matched: Vec<(Source, Vec<Id>)>,
    pub pairs: Pairs,
    pub quantifiers: Vec<Quantifier>,
    /// The memories that formulas speak of, as opposed to those that a frame passes through.
    pub anchors: FxHashSet<Id>,
    /// Whether the terms being made come from a frame.
    pub framing: bool,
    /// Calls at a write for which there is no routine frame.
    pub unguided: FxHashSet<Id>,
    /// The functions, or their scope functions, whose heights are compared.
    pub measured: Vec<(usize, bool)>,
    /// The operands of the height that an induction is on.
    pub subject: Option<[Term; 3]>,
    /// The functions of the goal.
    pub wanted: Vec<usize>,
    pub unfoldings: u32,
}

impl Instances {
    pub fn new(context: &Context, problem: &Problem) -> Self {
        let goal = problem.goal.map_or(Vec::new(), |goal| context.surface(goal));
        let wanted =
            goal.into_iter().filter(|&term| context.op(term) == Op::Call).map(|call| context.callee(call)).collect();
        let subterms = problem.induction.map_or(Vec::new(), |hypothesis| context.surface(hypothesis));
        let heights = subterms.into_iter().filter(|&term| context.op(term) == Op::Height);
        let subject = heights.clone().find(|&term| context.terms()[term].open == 0).map(|term| context.slots(term));
        let measured =
            heights.map(|term| (context.callee(term), context.op(context.operand(term, 0)) == Op::ScopeOf)).collect();
        Instances { measured, subject, wanted, ..Instances::default() }
    }
}

impl Solver<'_, '_> {
    /// The least generation in the class of `id`.
    pub(super) fn age(&self, id: Id) -> u32 {
        match self.nodes[id].generation {
            0 => 0,
            own => self.active_members(id).map(|member| self.nodes[member].generation).fold(own, u32::min),
        }
    }

    pub(super) fn is_pending(&self, instance: &Instance) -> bool {
        let made = self.instances.made.get(instance);
        made.is_some_and(|clauses| clauses.iter().all(|&clause| self.search.clauses[clause].pending))
    }

    /// A measure that grows whenever the search is given more to do.
    fn progress(&self) -> usize {
        self.undo.len()
            + self.relevance.active.len()
            + self.search.trail.len()
            + self.instances.made.len()
            + usize::from(self.search.conflict.is_some())
    }

    /// Gives the search more to do. The error is the budget that forbids it, if there was more.
    pub(super) fn round(&mut self) -> Result<(), Option<SearchLimit>> {
        let (active, before) = (self.relevance.active.clone(), self.progress());
        self.work += active.len();
        self.link_again(&active);
        if self.progress() > before {
            return Ok(());
        }
        self.lift_members(&active);
        self.isolate_fresh_objects(&active);
        self.order_unequal_integers(&active);
        if self.progress() > before {
            return Ok(());
        }
        let mut found = Vec::new();
        self.call_candidates(&active, &mut found);
        self.collection_candidates(&active, &mut found);
        self.layout_candidates(&active, &mut found);
        self.product_candidates(&active, &mut found);
        self.match_candidates(&active, &mut found);
        self.work += found.len();
        self.drop_repeats(&mut found);
        let mut found: Vec<(Rank, Candidate)> = found.into_iter().filter_map(|c| Some((self.rank(&c)?, c))).collect();
        found.sort_by_key(|(rank, _)| *rank);
        let mut has_shared = false;
        for tier in found.chunk_by(|a, b| a.0 == b.0) {
            let (cost, stage) = tier[0].0;
            if cost > 1 && !std::mem::replace(&mut has_shared, true) && self.settle_integers(&active) {
                return Ok(());
            }
            if cost > self.effort.depth.min(2) && self.decide_the_rest(&active) {
                return Ok(());
            }
            if cost > self.effort.depth {
                return Err(Some(SearchLimit {
                    of: "rounds of unfolding and matching",
                    limit: self.effort.depth as usize,
                }));
            }
            for (_, candidate) in tier {
                if self.work > self.effort.work {
                    return Ok(());
                }
                self.make_once(candidate);
                if stage != Stage::Look {
                    self.impose(candidate);
                }
            }
            if self.progress() > before {
                return Ok(());
            }
        }
        if !has_shared && self.settle_integers(&active) || self.decide_the_rest(&active) { Ok(()) } else { Err(None) }
    }

    /// Splits on the active formulas that no clause has given a value. Returns whether there were any.
    fn decide_the_rest(&mut self, active: &[Id]) -> bool {
        let before = self.progress();
        for &id in active {
            if self.value(id).is_none() && self.ty(self.term(id)) == Term::BOOL {
                let split = self.split(Lit::new(id, false));
                self.pend(split);
            }
        }
        self.progress() > before
    }

    fn settle_integers(&mut self, active: &[Id]) -> bool {
        let before = self.progress();
        self.branch_on_fraction();
        if self.progress() == before {
            self.share_equal_integers(active);
        }
        self.progress() > before
    }

    /// Drops what is pending, and each routine instance that is equal to a pending or a cheaper one.
    fn drop_repeats(&self, found: &mut Vec<Candidate>) {
        let class = |term: &Term| self.ids.get(term).map(|&id| self.root(id)).ok_or(*term);
        let mut seen = FxHashSet::default();
        found.sort_by_cached_key(|candidate| (!self.is_pending(&candidate.instance), candidate.cost));
        found.retain(|Candidate { instance, .. }| {
            let is_new = match instance {
                Instance::DerivedLemma(routine, memory, values) => {
                    seen.insert((*routine, class(memory), values.iter().map(class).collect::<Vec<_>>()))
                }
                _ => true,
            };
            is_new && !self.is_pending(instance)
        });
    }

    /// An instance that the present assignment satisfies by a false hypothesis has no rank.
    fn rank(&self, Candidate { cost, instance, .. }: &Candidate) -> Option<Rank> {
        Some(match instance {
            Instance::Unfold(call) if self.instances.wanted.contains(&self.callee(self.term(*call))) => {
                (*cost, Stage::Wanted)
            }
            Instance::Unfold(_) => (*cost, Stage::Other),
            Instance::Match(Source::Lemma(lemma), _) => {
                let Some(clauses) = self.instances.made.get(instance) else { return Some((*cost, Stage::Look)) };
                let lits = clauses.iter().flat_map(|&clause| &self.search.clauses[clause].lits);
                let is_wanted = lits
                    .clone()
                    .any(|lit| lit.value() && self.is_active(lit.atom()) && self.value(lit.atom()) == Some(false));
                let mut doubts = lits.filter(|lit| !lit.value()).map(|lit| self.doubt(lit.atom(), true));
                match doubts.try_fold(0, |most, doubt| Some(doubt?.max(most)))? {
                    0 => (*cost, Stage::Sure),
                    _ if is_wanted => (*cost, Stage::Wanted),
                    2 if !self.context.lemmas[*lemma].has_written_triggers => (cost + 1, Stage::Other),
                    _ => (*cost, Stage::Other),
                }
            }
            Instance::Match(Source::Quantifier(_), _) if *cost > 0 => (*cost, Stage::Wanted),
            _ => (*cost, Stage::Sure),
        })
    }

    /// How far `formula` is from having this truth value: 0 if it has, 1 if that is for a decision, 2 if it depends
    /// on a recursive function or on two pointers that nothing makes equal, and none if it has not.
    fn doubt(&self, formula: Id, wanted: bool) -> Option<u8> {
        let [a, b, _] = self.nodes[formula].operands;
        // An instance whose conclusion is false makes its own hypothesis false, and nothing has tested that yet.
        let value = self.value(formula).filter(|&value| value == wanted || self.is_active(formula));
        match (self.nodes[formula].op, value) {
            (_, Some(value)) => (value == wanted).then_some(0),
            (Op::Not, _) => self.doubt(a, !wanted),
            (Op::And, _) if wanted => Some(self.doubt(a, true)?.max(self.doubt(b, true)?)),
            (Op::Or, _) if wanted => self.doubt(a, true).into_iter().chain(self.doubt(b, true)).min(),
            (Op::Equal, _) if self.root(a) == self.root(b) => wanted.then_some(0),
            (Op::Equal, _) if wanted && self.op(self.ty(self.term(a))) == Op::PointerType => Some(2),
            (Op::Defined, _) if self.nodes[a].op != Op::Call => Some(0),
            _ => Some(1 + u8::from(self.surface(self.term(formula)).into_iter().any(|term| self.op(term) == Op::Call))),
        }
    }

    fn make_once(&mut self, Candidate { cost, owner, instance }: &Candidate) {
        if !self.instances.made.contains_key(instance) {
            self.generation = match instance {
                Instance::Match(Source::Quantifier(index), _) => {
                    cost + self.instances.quantifiers[*index].triggers.ageing
                }
                Instance::DerivedLemma(..) => self.nodes[*owner].generation.max(*cost),
                _ => *cost,
            };
            let (thms, prefer) = self.make(instance);
            let clauses = thms.into_iter().map(|thm| self.clause(thm, prefer)).collect();
            self.instances.framing = false;
            self.instances.made.insert(instance.clone(), clauses);
            if let Instance::Match(source, values) = instance {
                self.instances.matched.push((*source, values.clone()));
            }
        }
    }

    /// Makes the search satisfy an instance for as long as its owner is active.
    fn impose(&mut self, Candidate { owner, instance, .. }: &Candidate) {
        let guard = match instance {
            Instance::Match(Source::Quantifier(index), _) => self.instances.quantifiers[*index].guard,
            _ if self.is_true(*owner) && self.nodes[*owner].op == Op::In => Lit::new(*owner, true),
            _ => Lit::ALWAYS,
        };
        for clause in self.instances.made[instance].clone() {
            self.register(When { owner: *owner, guard }, Action::Pend(clause));
        }
    }

    fn make(&mut self, instance: &Instance) -> (Vec<Thm>, Prefer) {
        self.instances.framing = !matches!(instance, Instance::Match(Source::Quantifier(_), _));
        let thms = match instance {
            Instance::Unfold(call) => {
                self.instances.unfoldings += 1;
                self.unfolding(self.term(*call))
            }
            Instance::Term(term) => vec![self.context.proof.reflexive(*term)],
            Instance::Frame(call, backwards) => {
                return (vec![self.frame_by_scope(self.term(*call), *backwards)], Prefer::Hypothesis);
            }
            Instance::Axiom(name, letters, values) => vec![self.axiom_by_name(name, letters, values)],
            Instance::Axiom4(name, letters, values) => vec![self.axiom_by_name(name, letters, values)],
            Instance::DerivedLemma(routine, memory, values) => {
                Vec::from_iter(self.context.derived_instance(*routine, *memory, values))
            }
            Instance::Match(source, values) => {
                let thm = self.matched_instance(*source, values);
                if matches!(source, Source::Lemma(_)) {
                    self.resolve_hypotheses(thm);
                }
                return (vec![thm], Prefer::Hypothesis);
            }
        };
        (thms, Prefer::LastConclusion)
    }
}
