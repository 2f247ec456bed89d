//! Finds guesses that are invariants together, and that prove the claim.
//!
//! Houdini's algorithm assumes all guesses, and drops one that cannot be proved, until the rest prove each other. Most
//! guesses are of no use, so here it is lazy. It starts from the claim's own goals, and tries to prove only the guesses
//! that some proof has used. When one is dropped, the proofs that used it are looked for again.

use indexmap::IndexSet;
use scopecert_base::meter;
use scopecert_ir::Obligation;
use tracing::debug;

use super::conditions::{Conditions, GuessId};
use super::guess::Rank;
use crate::tactics::strategy::{GUESSED, MINIMISING_WORK};

/// How many dropped guesses get a second try, with every tactic.
const MOST_REVIVED: usize = 3;

/// One try at a condition: with the guesses up to which rank, and with which tactics.
#[derive(Clone, Copy)]
enum Stage {
    /// One short search. With no rank, it has only the guesses that are needed anyway.
    Quick(Option<Rank>),
    First,
    /// Only for the claim's own conditions, and for those of a guess that is revived.
    Later,
}

const STAGES: [Stage; 7] = [
    Stage::Quick(None),
    Stage::Quick(Some(Rank::Plain)),
    Stage::Quick(Some(Rank::Structural)),
    Stage::Quick(Some(Rank::Conditional)),
    Stage::Quick(Some(Rank::Remote)),
    Stage::First,
    Stage::Later,
];

/// What is known of one condition. A `stage` is a position in `STAGES`.
#[derive(Clone)]
enum Status {
    /// The earlier stages have failed. With fewer guesses they would fail again.
    Open {
        stage: usize,
    },
    Proved {
        uses: Vec<GuessId>,
        stage: usize,
    },
    Failed,
}

pub struct Houdini<'c, 't> {
    conditions: &'c mut Conditions<'t>,
    ranks: &'c [Rank],
    /// The guesses that have not been dropped.
    pub alive: Vec<bool>,
    revived: Vec<GuessId>,
    status: Vec<Status>,
    /// The conditions of the claim itself, and those of each guess.
    own: Vec<usize>,
    of_guess: Vec<Vec<usize>>,
}

/// A condition of the claim that the guesses do not prove.
pub struct Failure {
    pub condition: usize,
    /// Guesses from which it follows, though not all of them could be proved. There may be none.
    pub would_do: Vec<GuessId>,
}

impl<'c, 't> Houdini<'c, 't> {
    pub fn new(conditions: &'c mut Conditions<'t>, ranks: &'c [Rank], alive: Vec<bool>) -> Self {
        let mut own = Vec::new();
        let mut of_guess = vec![Vec::new(); ranks.len()];
        for condition in 0..conditions.list.len() {
            conditions.guess_of(condition).map_or(&mut own, |guess| &mut of_guess[guess]).push(condition);
        }
        let status = vec![Status::Open { stage: 0 }; conditions.list.len()];
        Houdini { conditions, ranks, alive, revived: Vec::new(), status, own, of_guess }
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
                    Status::Failed => {}
                }
            }
            let Some(&guess) = needed.get_index(position) else { break };
            conditions = &self.of_guess[guess];
        }
        (needed, first_open)
    }

    /// Proves the claim's own conditions, and every guess that is used on the way.
    pub fn solve(&mut self) -> Result<(), Failure> {
        // An implication from the loop's end to the goal always closes that goal, and so tells nothing.
        let mut plain_uses = vec![Vec::new(); self.status.len()];
        while let (needed, Some(condition)) = self.needed() {
            self.status[condition] = self.prove(condition, &needed, &plain_uses[condition]);
            if let Status::Proved { uses, .. } = &self.status[condition] {
                if plain_uses[condition].is_empty() && uses.iter().all(|&guess| self.ranks[guess] <= Rank::Structural) {
                    plain_uses[condition].clone_from(uses);
                }
            } else if let Some(guess) = self.conditions.guess_of(condition) {
                debug!("guess {guess} is dropped");
                self.drop_guess(guess);
                // What does not even hold before the loop is an accident of the runs.
                if self.conditions.list[condition]
                    .origin
                    .is_some_and(|one| one.obligation == Obligation::InvariantOnEntry)
                {
                    plain_uses.iter_mut().filter(|uses| uses.contains(&guess)).for_each(Vec::clear);
                }
            } else if self.conditions.list[condition].origin.is_some() {
                let would_do = self.fewest(condition, &plain_uses[condition]);
                if !self.revive(condition, &would_do) {
                    return Err(Failure { condition, would_do });
                }
            }
        }
        Ok(())
    }

    /// `earlier` are the guesses of an earlier proof of the condition.
    fn prove(&mut self, condition: usize, needed: &IndexSet<GuessId>, earlier: &[GuessId]) -> Status {
        let Status::Open { stage: first } = self.status[condition] else { unreachable!("the condition is open") };
        let deserves_all = match self.conditions.guess_of(condition) {
            Some(guess) => self.revived.contains(&guess),
            // If it followed from a guess, it is likelier that the guess needs every tactic than that it does.
            None => {
                self.conditions.list[condition].origin.is_some() && (earlier.is_empty() || first + 1 == STAGES.len())
            }
        };
        let mut last_allowed = Vec::new();
        for (stage, &tried) in STAGES.iter().enumerate().skip(first) {
            let discharger = &self.conditions.discharger;
            let (highest, strategy) = match tried {
                Stage::Quick(highest) => (highest, GUESSED),
                Stage::First => (Some(Rank::Structural), discharger.first),
                Stage::Later if deserves_all => (Some(Rank::Structural), discharger.later),
                Stage::Later => break,
            };
            let is_allowed =
                |guess| self.alive[guess] && (needed.contains(&guess) || Some(self.ranks[guess]) <= highest);
            let allowed: Vec<bool> = (0..self.ranks.len()).map(is_allowed).collect();
            let is_repeat = matches!(tried, Stage::Quick(_)) && allowed == last_allowed;
            if !is_repeat && let Some(uses) = self.conditions.prove(condition, &allowed, strategy) {
                return Status::Proved { uses, stage };
            }
            last_allowed = allowed;
        }
        Status::Failed
    }

    fn drop_guess(&mut self, guess: GuessId) {
        self.alive[guess] = false;
        for status in &mut self.status {
            if let Status::Proved { uses, stage } = status
                && uses.contains(&guess)
            {
                *status = Status::Open { stage: *stage };
            }
        }
    }

    /// Takes up a failed condition again, with the dropped guesses that `would_do` for it. Says whether it has.
    fn revive(&mut self, condition: usize, would_do: &[GuessId]) -> bool {
        let dropped: Vec<GuessId> = would_do.iter().copied().filter(|&guess| !self.alive[guess]).collect();
        let is_promising = |guess: &GuessId| self.ranks[*guess] == Rank::Structural && !self.revived.contains(guess);
        if dropped.is_empty() || !dropped.iter().all(is_promising) || self.revived.len() + dropped.len() > MOST_REVIVED
        {
            return false;
        }
        for guess in dropped {
            debug!("guess {guess} is revived");
            self.alive[guess] = true;
            self.revived.push(guess);
            for &of_guess in &self.of_guess[guess] {
                if let Status::Failed = self.status[of_guess] {
                    self.status[of_guess] = Status::Open { stage: STAGES.len() - 1 };
                }
            }
        }
        self.status[condition] = Status::Proved { uses: would_do.to_vec(), stage: 0 };
        true
    }

    fn only(&self, guesses: &[GuessId], without: GuessId) -> Vec<bool> {
        (0..self.ranks.len()).map(|guess| guess != without && guesses.contains(&guess)).collect()
    }

    /// Those of the `guesses` from which a condition follows that a short search cannot do without.
    fn fewest(&mut self, condition: usize, guesses: &[GuessId]) -> Vec<GuessId> {
        let mut kept = guesses.to_vec();
        for &guess in guesses.iter().rev() {
            if let Some(uses) = self.conditions.prove(condition, &self.only(&kept, guess), GUESSED) {
                kept = uses;
            }
        }
        kept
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
                if !self.prove_again(&self.only(&kept, guess)) {
                    self.status = before;
                }
                let needed = self.needed().0;
                kept.retain(|other| needed.contains(other));
            }
        });
        kept
    }

    /// Whether all that is open follows from the `allowed` guesses.
    fn prove_again(&mut self, allowed: &[bool]) -> bool {
        while let (_, Some(condition)) = self.needed() {
            let Status::Open { stage } = self.status[condition] else { unreachable!("the condition is open") };
            let strategy = if let Stage::Quick(_) = STAGES[stage] { GUESSED } else { self.conditions.discharger.first };
            let Some(uses) = self.conditions.prove(condition, allowed, strategy) else { return false };
            self.status[condition] = Status::Proved { uses, stage };
        }
        true
    }
}
