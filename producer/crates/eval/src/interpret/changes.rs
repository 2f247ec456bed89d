//! `changes_only`, and the units in which two memories differ.

use scopecert_ir::{ExprId, ExprKind};

use super::env::Env;
use crate::machine::{Footprint, Machine};
use crate::places::PlaceId;
use crate::truth::Truth;
use crate::value::{Evaluated, MemoryId, NoValue, Value};

/// A unit that is valid in two memories, with its value in each.
pub struct Change {
    pub unit: PlaceId,
    pub before: Value,
    pub after: Value,
    /// What that makes of the `changes_only` whose items are not seen to name the unit.
    verdict: Truth,
}

impl Machine<'_> {
    pub(super) fn changes_only(&mut self, formula: ExprId, env: Env) -> Truth {
        match self.unnamed_change(formula, env) {
            Ok(None) => Truth::TRUE,
            Ok(Some(change)) => change.verdict,
            Err(_) => Truth::UNSURE,
        }
    }

    /// The first change that `formula`, which is a `changes_only`, is not seen to allow.
    pub fn unnamed_change(&mut self, formula: ExprId, env: Env) -> Evaluated<Option<Change>> {
        let ExprKind::ChangesOnly { since, ref regions, exempts_freeable } = self.module[formula].kind else {
            unreachable!("only a `changes_only` allows changes")
        };
        let Value::Memory(earlier) = self.value(since, env)? else { return Err(NoValue::Unsure) };
        let later = env.memory?;
        let mut footprint = Footprint::default();
        let mut verdict = Truth::FALSE;
        for region in regions {
            let item = region.expression();
            // An item without a value names nothing, but leaves it undefined whether a unit lies in it. So may a
            // comprehension, at some values of its variables.
            if !self.module[item].kind.bound_variables().is_empty() {
                verdict = verdict.either(Truth::UNDEFINED);
            }
            match self.value(item, env) {
                Ok(pointers) if footprint.add_modified(&mut self.world.places, &pointers, region.field()) => {
                    self.spend(pointers.size())?;
                }
                Err(NoValue::Undefined) => verdict = verdict.either(Truth::UNDEFINED),
                _ => verdict = Truth::UNSURE,
            }
        }
        let units = self.possibly_changed(earlier, later);
        self.spend(units.len())?;
        for unit in units {
            if !footprint.may_modify(&mut self.world.places, unit)
                && self.is_valid(earlier, unit)
                && self.is_valid(later, unit)
                && !(exempts_freeable && self.claim_may_free(unit))
            {
                let before = self.load(earlier, unit, &[]);
                let after = self.load(later, unit, std::slice::from_ref(&before));
                if before != after {
                    return Ok(Some(Change { unit, before, after, verdict }));
                }
            }
        }
        Ok(None)
    }

    /// Only an invariant asks this, and a run checks none but those of its own claim.
    fn claim_may_free(&mut self, unit: PlaceId) -> bool {
        let places = &self.world.places;
        places.in_heap(unit) && (self.footprint.may_free(places[unit].root) || !self.is_valid(MemoryId::START, unit))
    }

    /// The units that were written in either memory, or if a havoc lies between them all that the run knows, in order.
    pub fn possibly_changed(&mut self, earlier: MemoryId, later: MemoryId) -> Vec<PlaceId> {
        let (earlier, later) = (self.memory(earlier), self.memory(later));
        if earlier.state() == later.state() {
            let mut written = Vec::from_iter(earlier.writes().keys().chain(later.writes().keys()).copied());
            written.sort_unstable();
            written.dedup();
            return written;
        }
        let places = &mut self.world.places;
        for root in Vec::from_iter(places.heap_objects()) {
            places.liveness(root);
        }
        places.all().filter(|&place| places.is_unit(place)).collect()
    }
}
