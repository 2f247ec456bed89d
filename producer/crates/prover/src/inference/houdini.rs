//! Finds guesses that are invariants together, and that prove the claim.
//!
//! Houdini's algorithm assumes all guesses, and drops one that cannot be proved, until the rest prove each other. Most
//! guesses are of no use, so here it is lazy. It starts from the claim's own goals, and tries to prove only the guesses
//! that some proof has used. When one is dropped, the proofs that used it are looked for again.

use indexmap::IndexSet;
use scopecert_base::meter;
use tracing::debug;

use super::conditions::{Conditions, GuessId};
use super::guess::Rank;
use crate::tactics::strategy::{GUESSED, MINIMISING_WORK, Tactic};

/// What is known of one condition.
#[derive(Clone)]
enum Status {
    /// The guesses of the ranks before this position are not enough for it.
    Open {
        ranks_tried: usize,
    },
    Proved {
        uses: Vec<GuessId>,
        ranks_tried: usize,
    },
    /// It is only hoped for, and has no proof.
    Abandoned,
}

pub struct Houdini<'c, 't> {
    conditions: &'c mut Conditions<'t>,
    ranks: &'c [Rank],
    /// The guesses that have not been dropped.
    pub alive: Vec<bool>,
    status: Vec<Status>,
    /// The conditions of the claim itself, and those of each guess.
    own: Vec<usize>,
    of_guess: Vec<Vec<usize>>,
}

/// A condition of the claim that the guesses do not prove.
pub struct Failure {
    pub condition: usize,
    /// The guesses from which it last followed, before one of them was dropped.
    pub would_do: Vec<GuessId>,
}

impl<'c, 't> Houdini<'c, 't> {
    pub fn new(conditions: &'c mut Conditions<'t>, ranks: &'c [Rank]) -> Self {
        let mut own = Vec::new();
        let mut of_guess = vec![Vec::new(); ranks.len()];
        for condition in 0..conditions.list.len() {
            conditions.guess_of(condition).map_or(&mut own, |guess| &mut of_guess[guess]).push(condition);
        }
        let status = vec![Status::Open { ranks_tried: 0 }; conditions.list.len()];
        Houdini { conditions, ranks, alive: vec![true; ranks.len()], status, own, of_guess }
    }

    /// The guesses that the proofs so far rest on, and the first condition on the way to them that is open.
    fn needed(&self) -> (IndexSet<GuessId>, Option<usize>) {
        let mut needed = IndexSet::new();
        let mut first_open = None;
        let mut conditions = &self.own;
        for position in 0.. {
            for &condition in conditions {
                match &self.status[condition] {
                    Status::Proved { uses, .. } => needed.extend(uses),
                    Status::Open { .. } => first_open = first_open.or(Some(condition)),
                    Status::Abandoned => {}
                }
            }
            let Some(&guess) = needed.get_index(position) else { break };
            conditions = &self.of_guess[guess];
        }
        (needed, first_open)
    }

    /// Proves the claim's own conditions, and every guess that is used on the way.
    pub fn solve(&mut self) -> Result<(), Failure> {
        let mut last_uses = vec![Vec::new(); self.status.len()];
        while let (needed, Some(condition)) = self.needed() {
            self.status[condition] = self.prove(condition, &needed);
            if let Status::Proved { uses, .. } = &self.status[condition] {
                last_uses[condition].clone_from(uses);
            } else if let Some(guess) = self.conditions.guess_of(condition) {
                debug!("guess {guess} is dropped");
                self.drop_guess(guess);
            } else if self.conditions.list[condition].origin.is_some() {
                return Err(Failure { condition, would_do: std::mem::take(&mut last_uses[condition]) });
            }
        }
        Ok(())
    }

    /// Tries the guesses that are `needed` anyway, and then those of one rank more each time.
    fn prove(&mut self, condition: usize, needed: &IndexSet<GuessId>) -> Status {
        let Status::Open { ranks_tried } = self.status[condition] else { unreachable!("the condition is open") };
        let allowed = |this: &Self, ranks: usize| -> Vec<bool> {
            let is_allowed = |guess| needed.contains(&guess) || Rank::ALL[..ranks].contains(&this.ranks[guess]);
            (0..this.ranks.len()).map(|guess| this.alive[guess] && is_allowed(guess)).collect()
        };
        for ranks in ranks_tried..=Rank::ALL.len() {
            if let Some(uses) = self.conditions.prove(condition, &allowed(self, ranks), GUESSED) {
                return Status::Proved { uses, ranks_tried: ranks };
            }
        }
        let mut strategies: Vec<&[Tactic]> = vec![self.conditions.discharger.first];
        if self.conditions.guess_of(condition).is_none() && self.conditions.list[condition].origin.is_some() {
            strategies.push(self.conditions.discharger.later);
        }
        for strategy in strategies {
            if let Some(uses) =
                self.conditions.prove(condition, &allowed(self, Rank::Structural as usize + 1), strategy)
            {
                return Status::Proved { uses, ranks_tried: 0 };
            }
        }
        Status::Abandoned
    }

    fn drop_guess(&mut self, guess: GuessId) {
        self.alive[guess] = false;
        for status in &mut self.status {
            if let Status::Proved { uses, ranks_tried } = status
                && uses.contains(&guess)
            {
                *status = Status::Open { ranks_tried: *ranks_tried };
            }
        }
    }

    /// After `solve`, drops each guess that the others can do without, from the least plain on. Returns the rest.
    pub fn minimise(&mut self) -> Vec<GuessId> {
        let mut kept: Vec<GuessId> = self.needed().0.into_iter().collect();
        kept.sort_by_key(|&guess| (self.ranks[guess], guess));
        // If the work runs out, what is kept so far is only longer than it need be.
        meter::shared(MINIMISING_WORK, || {
            for guess in kept.clone().into_iter().rev() {
                let before = self.status.clone();
                self.drop_guess(guess);
                if !self.prove_again(&kept, guess) {
                    self.status = before;
                }
                let needed = self.needed().0;
                kept.retain(|other| needed.contains(other));
            }
        });
        kept
    }

    /// Whether all that is open follows from the `kept` guesses but one.
    fn prove_again(&mut self, kept: &[GuessId], without: GuessId) -> bool {
        let allowed: Vec<bool> = (0..self.ranks.len()).map(|guess| guess != without && kept.contains(&guess)).collect();
        while let (_, Some(condition)) = self.needed() {
            let Some(uses) = self.conditions.prove(condition, &allowed, GUESSED) else { return false };
            self.status[condition] = Status::Proved { uses, ranks_tried: 0 };
        }
        true
    }
}
