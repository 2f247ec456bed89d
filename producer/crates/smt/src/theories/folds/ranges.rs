//! The instances that relate a fold to its turns, and to the same fold over another range.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::FoldFact;
use scopecert_logic::fold::Join;
use scopecert_logic::linear::Linear;

use super::{Offers, picks_anywhere};
use crate::config::cost;
use crate::core::Core;
use crate::literal::NodeId;
use crate::theories::collections::memberships;

impl Offers<'_> {
    /// What the fold says of each of its turns, and what they say of it.
    pub(super) fn about_turns(&mut self, core: &mut Core) {
        let fold = self.fold;
        let Some((join, turn)) = fold.join.filter(|_| self.generation == 0 && !fold.partial.is_empty()) else { return };
        let each = FoldFact::Each { is_least: false };
        let mut facts = Vec::new();
        match join {
            Join::All | Join::Any if core.is_true(self.call) == (join == Join::All) => facts.push((each, None)),
            Join::All | Join::Any => facts.push((FoldFact::Uniform, None)),
            Join::Extreme => {
                facts.extend([each, FoldFact::Each { is_least: true }, FoldFact::Uniform].map(|fact| (fact, None)))
            }
            Join::Union => {
                facts.push((each, None));
                let members =
                    memberships(core, self.call).into_iter().map(|membership| core.term(core.inner(membership)));
                facts.extend(members.map(|member| (FoldFact::Uniform, Some(member))));
            }
            Join::Sum if fold.is_count => {
                facts.push((each, None));
                facts.extend([0, 1].map(|value| (FoldFact::Uniform, Some(core.number(value)))));
            }
            Join::Sum => {
                let parameters = core.terms().declarations[core.callee(core.term(self.call))].types.clone();
                let mut passed: Vec<(Term, Term)> =
                    core.parameters(&parameters).into_iter().zip(core.arguments(core.term(self.call))).collect();
                passed.push((Term::NOW, self.memory));
                facts.extend([(each, None), (FoldFact::Uniform, Some(core.substituted(turn, &passed)))]);
            }
        }
        let cost = match join {
            Join::Sum if fold.is_count && self.is_compared_with_number(core) => cost::DERIVED_AT_NODE,
            Join::Sum if fold.is_count => cost::TURNS_OF_COUNT,
            Join::Sum => cost::TURNS_OF_SUM,
            _ => cost::FOLD_RANGE,
        };
        for (fact, value) in facts {
            self.offer(core, cost, fact, self.memory, value.as_slice());
        }
    }

    /// Whether the problem asks about one value of the fold, as in `Count(n, v) == 0`.
    fn is_compared_with_number(&self, core: &Core) -> bool {
        let has_number = |test: NodeId| core.sides(test).into_iter().any(|side| core.op_of(side) == Op::Number);
        let mut tests =
            core.relevant_parents(self.call).filter(|&test| matches!(core.op_of(test), Op::Equal | Op::Less));
        tests.any(|test| core.generation_of(test) == 0 && has_number(test))
    }

    /// For a sum: its bounds, and how it relates to each sum that has one end of its range in common with it.
    pub(super) fn about_range(&mut self, core: &mut Core) {
        let fold = self.fold;
        let weight = if fold.is_count { cost::FOLD_RANGE } else { cost::FOLD_OF_GAINS };
        self.offer(core, self.generation + weight, FoldFact::Bounded, self.memory, &[]);
        for other in self.others.clone() {
            let [position] = self.differences(core, other)[..] else { continue };
            let end = core.arguments_of_call(other)[position];
            let generation = self.generation.max(core.class_generation(end));
            // Each unfolding makes one more call, and the unfolding itself says how the two relate.
            if generation > 0 || core.origin(core.term(core.memory_of_call(other))) != core.origin(self.memory) {
                continue;
            }
            let end = core.term(end);
            if position == fold.position {
                self.offer(core, weight, FoldFact::Grows, self.memory, &[end]);
                let mut picks = picks_anywhere(core, self.call);
                picks.push(end);
                for link in core.context.links_of(self.memory) {
                    self.offer(core, cost::FOLD_RANGE, FoldFact::AgreesUntil, link.before, &picks);
                }
            }
            let cut = match fold.limit_position {
                Some(limit) if position == limit => Some(end),
                Some(limit) if position == fold.position => {
                    let parameter = core.variable(Term::INT, limit as u64);
                    let excess = Linear::difference(core.terms(), fold.limit, parameter);
                    let cut = excess.and_then(|excess| Linear::of(core.terms(), end).plus(-1, &excess));
                    cut.map(|cut| cut.term(core.terms_mut()))
                }
                _ => None,
            };
            if let Some(cut) = cut {
                self.offer(core, cost::FOLD_RANGE, FoldFact::Splits, self.memory, &[cut]);
            }
        }
    }
}
