//! Rounds of instantiation: what to add when every required clause is satisfied.
//!
//! Each instance has a *cost*: the generation of the terms that it is about, plus a weight for how speculative it is.
//! The terms that it brings in get that cost as their *generation*; those of the problem have generation 0. A round
//! makes only the cheapest instances that the present assignment lacks, and the search gives up when those cost more
//! than its depth. So an instance that feeds itself costs more each time, and cannot starve the others.

mod describe;
mod rank;

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::derived_lemma::Property;

use self::describe::describe;
use self::rank::{Rank, Stage, rank};
use crate::config::cost;
use crate::core::{Core, MemoryRole, Prefer};
use crate::instance::{Candidate, Instance, Instances, Matched, Source};
use crate::literal::{Lit, NodeId};
use crate::problem::Effort;
use crate::relevancy::When;
use crate::theories::Theories;

pub enum Outcome {
    /// The search has more to do, or has run out of steps.
    Continue,
    /// All that is left costs more than this, the depth of the search.
    TooDeep(u32),
    /// There is nothing to add.
    Saturated,
}

/// The rounds of one search.
pub struct Rounds {
    effort: Effort,
    made: Instances,
    count: usize,
}

impl Rounds {
    pub fn new(effort: Effort) -> Self {
        Rounds { effort, made: Instances::default(), count: 0 }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Gives the search more to do, if it can.
    pub fn next(&mut self, core: &mut Core, theories: &mut Theories) -> Outcome {
        self.count += 1;
        let relevant = core.relevancy().relevant().to_vec();
        core.charged.other += relevant.len();
        let mut round = Round { core, theories, made: &mut self.made, effort: self.effort, relevant, start: 0 };
        round.start = round.progress();
        round.run()
    }
}

/// One round. It tries one thing after another, and ends with the first that gives the search more to do.
struct Round<'r, 'a, 'b> {
    core: &'r mut Core<'a, 'b>,
    theories: &'r mut Theories,
    made: &'r mut Instances,
    effort: Effort,
    /// The nodes that were relevant at its start.
    relevant: Vec<NodeId>,
    /// The `progress` at its start.
    start: usize,
}

/// A term up to equality.
#[derive(PartialEq, Eq, Hash)]
enum Class {
    Root(NodeId),
    Unattached(Term),
}

impl Round<'_, '_, '_> {
    /// A number that grows whenever the search is given more to do.
    fn progress(&self) -> usize {
        self.core.progress() + self.theories.arithmetic.progress() + self.made.count()
    }

    fn has_progressed(&self) -> bool {
        self.progress() > self.start
    }

    fn run(&mut self) -> Outcome {
        self.theories.arithmetic.link_all(self.core, &self.relevant);
        if self.has_progressed() {
            return Outcome::Continue;
        }
        self.theories.repair_assignment(self.core, &self.relevant);
        if self.has_progressed() {
            return Outcome::Continue;
        }
        self.theories.repair_allocations(self.core, &self.relevant);
        if self.has_progressed() {
            return Outcome::Continue;
        }
        let candidates = self.ranked_candidates();
        let mut integers_are_settled = false;
        for tier in candidates.chunk_by(|(one, _), (other, _)| one == other) {
            let (Rank { cost, stage }, _) = tier[0];
            // A case split that is of use is better than a costly instance.
            if cost > cost::BEFORE_SETTLING_INTEGERS && !integers_are_settled {
                integers_are_settled = true;
                if self.settle_integers() {
                    return Outcome::Continue;
                }
            }
            if cost > self.effort.depth.min(cost::BEFORE_DECIDING_ALL) && self.decide_all() {
                return Outcome::Continue;
            }
            if cost > self.effort.depth {
                return Outcome::TooDeep(self.effort.depth);
            }
            for (_, candidate) in tier {
                if self.core.steps().total() > self.effort.work {
                    return Outcome::Continue;
                }
                self.make_once(candidate);
                if stage != Stage::Preview {
                    self.demand(candidate);
                }
            }
            if self.has_progressed() {
                return Outcome::Continue;
            }
        }
        let has_split = (!integers_are_settled && self.settle_integers()) || self.decide_all();
        if has_split { Outcome::Continue } else { Outcome::Saturated }
    }

    /// Splits where the solution of the simplex is no model. Returns whether it did.
    fn settle_integers(&mut self) -> bool {
        self.theories.arithmetic.repair_products(self.core, &self.relevant, self.effort.work);
        if !self.has_progressed() {
            self.theories.arithmetic.branch_on_fraction(self.core);
        }
        if !self.has_progressed() {
            self.theories.arithmetic.share_equal_integers(self.core, &self.relevant);
            self.theories.arithmetic.share_equal_offsets(self.core, &self.relevant);
        }
        self.has_progressed()
    }

    /// Splits on the relevant formulas that no clause has given a value. Returns whether there were any.
    fn decide_all(&mut self) -> bool {
        for &node in &self.relevant {
            if self.core.value(node).is_none() && self.core.type_of(node) == Term::BOOL {
                self.core.require_split(Lit::new(node, false));
            }
        }
        self.has_progressed()
    }

    /// The instances that the assignment lacks, the best first.
    fn ranked_candidates(&mut self) -> Vec<(Rank, Candidate)> {
        let mut candidates = self.theories.candidates(self.core, &self.relevant, self.made);
        self.core.charged.matching += candidates.len();
        self.drop_repeats(&mut candidates);
        let with_rank = |candidate| Some((rank(self.core, self.theories, self.made, &candidate)?, candidate));
        let mut ranked: Vec<(Rank, Candidate)> = candidates.into_iter().filter_map(with_rank).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked
    }

    /// Drops what is in force, and each instance of a derived lemma that is equal to one in force or to a cheaper one.
    fn drop_repeats(&self, candidates: &mut Vec<Candidate>) {
        let core = &*self.core;
        let is_in_force = |candidate: &Candidate| self.made.is_in_force(core, &candidate.instance);
        let class = |&term: &Term| core.find(term).map_or(Class::Unattached(term), |node| Class::Root(core.root(node)));
        candidates.sort_by_cached_key(|candidate| (!is_in_force(candidate), candidate.cost));
        let mut seen = FxHashSet::default();
        candidates.retain(|candidate| {
            let is_first = match &candidate.instance {
                Instance::Derived { lemma, memory, values } => {
                    seen.insert((*lemma, class(memory), values.iter().map(class).collect::<Vec<_>>()))
                }
                _ => true,
            };
            is_first && !is_in_force(candidate)
        });
    }

    /// Proves an instance and gives it its clauses, unless that has been done.
    fn make_once(&mut self, Candidate { cost, owner, instance }: &Candidate) {
        if self.made.clauses(instance).is_some() {
            return;
        }
        let mut generation = *cost;
        let mut memory_role = MemoryRole::Intermediate;
        match instance {
            Instance::Match(Matched { source: Source::Quantifier(quantifier), .. }) => {
                let triggers = &self.theories.quantifiers[*quantifier].triggers;
                generation += triggers.delay;
                // A frame is free. If its `p->next@m` were as old as `p`, it could be followed for ever at no cost.
                if triggers.weight + triggers.delay == 0 {
                    generation = generation.max(self.core.generation_of(*owner));
                }
                // The memories in the body of a quantifier are the problem's own.
                memory_role = MemoryRole::Stated;
            }
            Instance::Derived { lemma, .. } if matches!(lemma.property, Property::Fold(_)) => {
                generation += cost::AGREEMENT_DELAY
            }
            // Its cost may be capped, but its terms are no older than those that it is about.
            Instance::Derived { .. } => generation = generation.max(self.core.generation_of(*owner)),
            Instance::Agreement(..) => generation += cost::AGREEMENT_DELAY,
            _ => {}
        }
        let prefer = match instance {
            Instance::Frame(..) | Instance::Agreement(..) | Instance::Match(_) => Prefer::Hypothesis,
            Instance::Derived { lemma, .. } if matches!(lemma.property, Property::Fold(_)) => Prefer::Hypothesis,
            _ => Prefer::LastConclusion,
        };
        self.core.set_generation(generation);
        self.core.set_memory_role(memory_role);
        let thms = self.theories.prove(self.core, instance);
        if let Some(&first) = thms.first() {
            self.core.trace_instance(|core| describe(core, self.theories, instance, first));
        }
        let mut clauses = Vec::with_capacity(thms.len());
        for thm in thms {
            clauses.push(self.core.clause(thm, prefer));
        }
        self.core.set_memory_role(MemoryRole::Stated);
        self.made.insert(instance.clone(), clauses);
    }

    /// Makes the search satisfy an instance that has been made, for as long as the reason for it lasts.
    fn demand(&mut self, &Candidate { owner, ref instance, .. }: &Candidate) {
        let guard = match instance {
            Instance::Match(Matched { source: Source::Quantifier(quantifier), .. }) => {
                self.theories.quantifiers[*quantifier].guard
            }
            _ if self.core.op_of(owner) == Op::In && self.core.is_true(owner) => Lit::new(owner, true),
            _ => Lit::TRUE,
        };
        for &clause in self.made.clauses(instance).unwrap_or_default() {
            self.core.demand_clause(When { owner, guard }, clause);
        }
    }
}
