//! Infers the invariants and the measures of loops, for a claim that is not proved as it is written.
//!
//! 1. `survey` finds what can be said at the head of each loop, its `site`, and `guess` what is worth saying.
//! 2. The evaluator runs the claim, and only the guesses that are true in every run remain.
//! 3. `houdini` finds among them some that prove each other and the claim, and keeps as few as it can.
//! 4. The claim is proved with those as its hints, just as if the user had written them. So nothing before this step
//!    needs to be right, and `print` can give them as source text.
//!
//! The guesses are expressions of the `ir`, which `formulas` builds from what `reading` takes from the claim.

mod conditions;
mod counters;
mod effects;
mod formulas;
mod guess;
mod houdini;
mod print;
mod reading;
mod revision;
mod site;
mod survey;

use scopecert_base::inferred::InferredClause;
use scopecert_base::{limits, meter};
use scopecert_eval::observe::{Interest, Watch, Watched, observe};
use scopecert_ir::{ClaimId, ExprId, IndexVec, Module, Obligation, Variant};
use tracing::{debug, debug_span};

use crate::claim::{Tried, conditions_of, try_revised};
use crate::fingerprint;
use crate::tactics::strategy::INFERENCE_WORK;
use crate::tactics::theory::{Proved, Theory};
use conditions::{Conditions, GuessId, marked};
use formulas::Formulas;
use guess::{Guess, Rank, Table, Vocabulary};
use houdini::{Failure, Houdini};
use reading::Reading;
use revision::{LoopHints, Revision};
use site::Site;

/// The work of finding guesses grows faster than a claim does, so one with more than these gets none. The
/// expressions include those of the functions that it reaches.
const MOST_LOOPS: usize = 12;
const MOST_STATEMENTS: usize = 400;
const MOST_EXPRESSIONS: usize = 5000;
/// The most invariants in a piece of advice.
const MOST_ADVISED: usize = 4;

pub enum Inferred {
    /// The proof has the clauses in its fingerprint.
    Proof(Box<Proved>),
    /// No proof was found. These clauses, if there are any, were true in every run and would close a goal.
    Advice(Vec<InferredClause>),
}

fn is_suited(module: &Module, id: ClaimId) -> bool {
    let claim = &module[id];
    (1..=MOST_LOOPS).contains(&claim.loops().count())
        && claim.statements().count() <= MOST_STATEMENTS
        && effects::text_of(module, claim).len() <= MOST_EXPRESSIONS
}

/// It has a budget of its own, so that a claim which stays open keeps the report that it would have had.
pub fn infer(theory: &Theory, id: ClaimId, failed: &IndexVec<ClaimId, bool>) -> Inferred {
    let is_suited = is_suited(&theory.lowered.module, id);
    let inferred = if is_suited { meter::shared(limits::WORK, || guess_and_prove(theory, id, failed)) } else { None };
    inferred.unwrap_or(Inferred::Advice(Vec::new()))
}

fn guess_and_prove(theory: &Theory, id: ClaimId, failed: &IndexVec<ClaimId, bool>) -> Inferred {
    let _span = debug_span!("inference", message = "inferring what the loops keep").entered();
    let source = &theory.lowered.module;
    let reading = Reading::new(source, &source[id]);
    let mut formulas = Formulas::new(source.clone(), source[id].span);
    let sites = survey::sites(&reading, &mut formulas);
    let Some(mut inference) = Inference::guess(Revision { theory, id, failed, formulas }, &sites) else {
        return Inferred::Advice(Vec::new());
    };
    let hints = match meter::shared(INFERENCE_WORK, || inference.search()) {
        Some(Ok(hints)) => hints,
        Some(Err(would_do)) => return Inferred::Advice(inference.revision.clauses(&would_do)),
        None => return Inferred::Advice(Vec::new()),
    };
    let clauses = inference.revision.clauses(&hints);
    let tried = inference.revision.lowered(&hints).filter(|_| !clauses.is_empty());
    let Some(Tried::Proved(mut proved)) = tried.map(|revised| try_revised(theory, &revised, id, failed)) else {
        return Inferred::Advice(clauses);
    };
    proved.section.fingerprint = fingerprint::with_inferred(theory, id, &clauses);
    Inferred::Proof(Box::new(proved))
}

struct Inference<'t> {
    revision: Revision<'t>,
    /// Each with the position of its loop.
    guesses: Vec<(usize, Guess)>,
    /// For each loop, the measures that are left to try. There are none if it needs none.
    measures: Vec<Vec<Vec<ExprId>>>,
}

impl<'t> Inference<'t> {
    /// There is none if a run breaks the claim, or if nothing falls in a loop that needs a measure.
    fn guess(mut revision: Revision<'t>, sites: &[Site]) -> Option<Self> {
        let formulas = &mut revision.formulas;
        let vocabularies: Vec<Vocabulary> = sites.iter().map(|site| Vocabulary::at(site, formulas)).collect();
        let tables = tables(formulas, revision.id, sites, &vocabularies)?;
        let mut guesses = Vec::new();
        let mut measures = vec![Vec::new(); sites.len()];
        for (position, site) in sites.iter().enumerate() {
            let (vocabulary, table) = (&vocabularies[position], &tables[position]);
            guesses.extend(guess::invariants(site, formulas, vocabulary, table).into_iter().map(|one| (position, one)));
            if site.repeated.variant == Variant::Unstated && site.reading.claim.total() == Some(true) {
                measures[position] =
                    Some(guess::measures(site, formulas, vocabulary, table)).filter(|all| !all.is_empty())?;
            }
        }
        if tracing::enabled!(tracing::Level::DEBUG) {
            let mut printer = revision.printer();
            for (number, (position, guess)) in guesses.iter().enumerate() {
                debug!("guess {number}, for loop {}: {}", position + 1, printer.print(guess.formula));
            }
        }
        Some(Inference { revision, guesses, measures })
    }

    /// These guesses, and the first measure of each loop.
    fn hints(&self, guesses: impl IntoIterator<Item = (GuessId, ExprId)>) -> Vec<LoopHints> {
        let with_measure =
            |measures: &Vec<Vec<ExprId>>| LoopHints { invariants: Vec::new(), measure: measures.first().cloned() };
        let mut hints: Vec<LoopHints> = self.measures.iter().map(with_measure).collect();
        for (guess, formula) in guesses {
            hints[self.guesses[guess].0].invariants.push(formula);
        }
        hints
    }

    fn plain_hints(&self, mut guesses: Vec<GuessId>) -> Vec<LoopHints> {
        guesses.sort_unstable();
        guesses.dedup();
        self.hints(guesses.into_iter().map(|guess| (guess, self.guesses[guess].1.formula)))
    }

    /// The guesses that would close a goal, if they are few. A bound that cannot be proved is mostly an accident of the
    /// runs, and no advice.
    fn advice(&self, would_do: Vec<GuessId>, alive: &[bool]) -> Vec<LoopHints> {
        let is_accident = |&guess: &GuessId| !alive[guess] && self.guesses[guess].1.rank == Rank::Plain;
        if would_do.len() > MOST_ADVISED || would_do.iter().any(is_accident) {
            return Vec::new();
        }
        self.plain_hints(would_do).into_iter().map(|hints| LoopHints { measure: None, ..hints }).collect()
    }

    /// The hints from which every condition of the claim follows. The error has those that would close one.
    fn search(&mut self) -> Result<Vec<LoopHints>, Vec<LoopHints>> {
        let Revision { theory, id, failed, .. } = self.revision;
        let ranks: Vec<Rank> = self.guesses.iter().map(|(_, guess)| guess.rank).collect();
        let mut alive = vec![true; ranks.len()];
        loop {
            let formulas = &mut self.revision.formulas;
            let guesses = self.guesses.iter().enumerate();
            let all: Vec<_> =
                guesses.map(|(number, (_, guess))| (number, marked(formulas, number, guess.formula))).collect();
            let revised = self.revision.lowered(&self.hints(all)).ok_or_else(Vec::new)?;
            let (discharger, list) = conditions_of(theory, &revised, id, failed);
            let mut conditions = Conditions::new(discharger, list);
            let mut houdini = Houdini::new(&mut conditions, &ranks, alive);
            let Err(Failure { condition, would_do }) = houdini.solve() else {
                return Ok(self.plain_hints(houdini.minimise()));
            };
            alive = houdini.alive;

            let origin = conditions.list[condition].origin.expect("only a condition of the claim is a failure");
            let is_about_measure =
                matches!(origin.obligation, Obligation::VariantDecreases | Obligation::VariantNotNegative);
            let mut loops = theory.lowered.module[id].loops().zip(&mut self.measures);
            match loops.find(|(repeated, _)| revised.module[repeated.condition].span == origin.span) {
                Some((_, measures)) if is_about_measure && measures.len() > 1 => measures.remove(0),
                _ => return Err(self.advice(would_do, &alive)),
            };
        }
    }
}

/// Runs the claim, and gives the values of each loop's vocabulary. There are none if a run breaks the claim.
fn tables(formulas: &mut Formulas, id: ClaimId, sites: &[Site], vocabularies: &[Vocabulary]) -> Option<Vec<Table>> {
    let mut watches = Vec::new();
    let mut all_columns = Vec::new();
    for (site, vocabulary) in sites.iter().zip(vocabularies) {
        let mut columns = vocabulary.columns(site);
        let lasting = columns.len();
        columns.extend(vocabulary.unconditional());
        let span = formulas.module[site.repeated.condition].span;
        let watched = |(position, &column)| Watched {
            expr: formulas.planted(column, span),
            interest: if position < lasting { Interest::Lasting } else { Interest::WhileTrue },
        };
        watches.push(Watch {
            condition: site.repeated.condition,
            watched: columns.iter().enumerate().map(watched).collect(),
        });
        all_columns.push(columns);
    }
    let observed = observe(&formulas.module, id, watches)?;
    Some(all_columns.into_iter().zip(observed).map(|(columns, runs)| Table::new(columns, runs)).collect())
}
