//! The verification conditions of a claim whose loops have all their guesses as invariants, any of which can be left
//! out afterwards.
//!
//! The conditions are generated once. For that, guess number `k` is written `k < k or guess`. The mark is false, so it
//! changes no meaning, and it shows where each guess has gone among the hypotheses and the goals.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use scopecert_ir::{BinaryOp, ExprId};
use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_smt::Problem;

use super::formulas::Formulas;
use crate::tactics::strategy::Tactic;
use crate::vcgen::Discharger;
use crate::vcgen::conditions::Condition;

/// The marks start at this number, so that no formula of a source is taken for one.
const FIRST_MARK: u64 = 1 << 62;

/// The position of a guess among those of all the claim's loops.
pub type GuessId = usize;

pub fn marked(formulas: &mut Formulas, guess: GuessId, formula: ExprId) -> ExprId {
    let number = formulas.int(i128::from(FIRST_MARK) + guess as i128);
    let mark = formulas.relation(BinaryOp::Less, number, number);
    formulas.relation(BinaryOp::Or, mark, formula)
}

/// The guess that `term` is, and the term without its mark.
fn unmarked(terms: &Terms, term: Term) -> Option<(GuessId, Term)> {
    let [mark, formula, _] = terms[term].slots;
    if terms[term].op != Op::Or || terms[mark].op != Op::Less {
        return None;
    }
    let [left, right, _] = terms[mark].slots;
    let number = (left == right && terms[left].op == Op::Number).then(|| terms[left].payload())?;
    Some((number.checked_sub(FIRST_MARK)? as usize, formula))
}

pub struct Conditions<'t> {
    pub discharger: Discharger<'t>,
    pub list: Vec<Condition>,
    /// The guesses in each hypothesis that has been looked at. After an `if` with a loop in it, one may have several.
    guesses_in: FxHashMap<Term, Rc<[GuessId]>>,
}

impl<'t> Conditions<'t> {
    pub fn new(discharger: Discharger<'t>, list: Vec<Condition>) -> Self {
        Conditions { discharger, list, guesses_in: FxHashMap::default() }
    }

    /// The guess that a condition establishes or keeps. The other conditions are the claim's own.
    pub fn guess_of(&self, condition: usize) -> Option<GuessId> {
        unmarked(self.discharger.terms(), self.list[condition].goal).map(|(guess, _)| guess)
    }

    fn guesses_in(&mut self, hypothesis: Term) -> Rc<[GuessId]> {
        let terms = self.discharger.terms();
        let find =
            || terms.subterms(hypothesis).into_iter().filter_map(|part| Some(unmarked(terms, part)?.0)).collect();
        self.guesses_in.entry(hypothesis).or_insert_with(find).clone()
    }

    /// Proves a condition from the guesses that are `allowed`, and returns those that the proof uses.
    pub fn prove(&mut self, condition: usize, allowed: &[bool], strategy: &[Tactic]) -> Option<Vec<GuessId>> {
        let Condition { context, goal, .. } = &self.list[condition];
        let context = context.clone();
        let goal = unmarked(self.discharger.terms(), *goal).map_or(*goal, |(_, formula)| formula);

        let mut problem = Problem { hypotheses: Vec::new(), ..Problem::clone(&context) };
        let mut sources: FxHashMap<Term, Vec<GuessId>> = FxHashMap::default();
        for &hypothesis in &context.hypotheses {
            let guesses: Vec<GuessId> = self.guesses_in(hypothesis).to_vec();
            let only_allowed = |terms: &mut Terms, part| {
                unmarked(terms, part).map(|(guess, formula)| if allowed[guess] { formula } else { Term::TRUE })
            };
            let plain =
                if guesses.is_empty() { hypothesis } else { self.discharger.replaced(hypothesis, only_allowed) };
            if plain != Term::TRUE && !sources.contains_key(&plain) {
                sources.insert(plain, guesses.into_iter().filter(|&guess| allowed[guess]).collect());
                problem.hypotheses.push(plain);
            }
        }
        let thm = self.discharger.try_prove(&problem, goal, strategy)?;
        let used = self.discharger.proof().sequent(thm).iter().filter(|literal| !literal.is_right());
        Some(used.filter_map(|literal| sources.get(&literal.formula())).flatten().copied().collect())
    }
}
