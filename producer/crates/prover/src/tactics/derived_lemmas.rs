//! Proves derived lemmas, and says which of them a proof may use. [`Property`] lists their statements.
//!
//! Each is proved by a prover of its own, from the module's declarations alone. So its proof does not depend on the
//! claim that first asks for it, and all claims can share it.
//!
//! The proof of one derived lemma may ask for others. It may use only those that are lower in [`Order`], so no proof
//! rests on itself, and no two threads wait for each other.

use scopecert_base::meter;
use scopecert_kernel::internals::{Goal, Role, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{DerivedLemma, DerivedStatement, Property};
use scopecert_logic::functions::Functions;
use scopecert_smt::{DerivedLemmas, Link, Problem};
use tracing::subscriber::{NoSubscriber, with_default};
use tracing::{debug, debug_span};

use super::prover::Prover;
use super::strategy::{DERIVED, DERIVED_FRAME, DERIVED_LEMMA_WORK, QUICK};
use super::theory::{Proved, Theory};

/// The name of the lemma in a certificate.
pub fn name(lemma: DerivedLemma, theory: &Theory) -> String {
    lemma.name(&theory.terms, &theory.functions)
}

/// Looks for a proof of the lemma, within a budget of its own. The claim that asks is not charged.
pub(super) fn prove(lemma: DerivedLemma, theory: &Theory) -> Option<Proved> {
    let attempt = || meter::shared(DERIVED_LEMMA_WORK, || search(lemma, theory)).flatten();
    let span = debug_span!("derived lemma", message = %format_args!("derived lemma {}", name(lemma, theory))).entered();
    // To set a subscriber takes a global lock, which a run that is not traced should not pay for.
    if span.is_disabled() {
        return attempt();
    }
    // The searches belong to no claim, so the trace of a claim shows only their outcome.
    let proved = with_default(NoSubscriber::default(), attempt);
    debug!("{}", if proved.is_some() { "proved" } else { "not proved" });
    proved
}

fn search(lemma: DerivedLemma, theory: &Theory) -> Option<Proved> {
    let mut prover = Prover::with_supply(theory, Supply { theory, proving: Some(lemma) });
    prover.is_derived_lemma = true;
    let DerivedStatement { statement, names } = lemma.statement(prover.terms_mut(), &theory.functions)?;
    let goal = prover.conjunction(&statement.ensures);
    let problem = Problem { hypotheses: statement.requires.clone(), goal: Some(goal), ..Problem::default() };
    if let Property::Agrees { .. } = lemma.property {
        // The other memory is the last parameter.
        let other = prover.variable(Term::MEMORY, statement.parameters.len() as u64 - 1);
        prover.smt.relate_memories();
        prover.smt.link(other, vec![Link { before: Term::NOW, formula: None }]);
    }
    let strategy = match lemma.property {
        Property::Ignores { .. } | Property::Keeps { .. } => DERIVED_FRAME,
        _ => DERIVED,
    };
    let last = match lemma.property {
        // The plain form may start at `x->next`, but the induction is on `x`.
        Property::HasPlainNodes => {
            let plain = *prover.recursive_calls(&problem.hypotheses).first()?;
            let scheme = prover.written_scheme(&problem, plain);
            let induction = prover.start_induction(&problem, &scheme);
            let step = prover.attempt(&induction.step, QUICK).ok()?;
            prover.finish_induction(induction, step)
        }
        Property::Fold(fact) => prover.along_fold(&problem, lemma.function, fact, &statement.parameters)?,
        _ => prover.attempt(&problem, strategy).ok()?,
    };
    Some(prover.section(name(lemma, theory), Role::Derived, names, &statement, Some(last)))
}

/// Where a lemma stands among the others. The fields are compared from first to last.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Order {
    rank: u8,
    /// That a write keeps a function may rest on the same lemma about its traversal. So this is set for a
    /// [`Property::Keeps`] or a [`Property::Agrees`] about any function that is not a traversal.
    is_after_traversals: bool,
    /// How many functions the lemma's function reaches. That is more than for any callee which does not call it back.
    functions_reached: usize,
}

impl Order {
    fn of(lemma: DerivedLemma, functions: &Functions) -> Order {
        let traversal = functions[lemma.function].traversal.as_ref();
        let is_traversal = traversal.is_some_and(|traversal| traversal.function == lemma.function);
        Order {
            rank: lemma.property.rank(),
            is_after_traversals: matches!(lemma.property, Property::Keeps { .. } | Property::Agrees { .. })
                && !is_traversal,
            functions_reached: functions.reaches(lemma.function).len(),
        }
    }
}

/// The derived lemmas that one proof may use.
pub struct Supply<'t> {
    pub theory: &'t Theory<'t>,
    /// The derived lemma that is being proved, if one is. It may rest only on lower ones.
    pub proving: Option<DerivedLemma>,
}

impl Supply<'_> {
    /// Whether the lemma means the same in every proof. Each proof grows its own copy of the theory's terms, so a kind
    /// of place that is known by a later term would be something else in another proof.
    fn can_be_shared(&self, lemma: DerivedLemma) -> bool {
        let shared_terms = self.theory.terms.count();
        lemma.property.place().is_none_or(|place| (place.key().0 as usize) < shared_terms)
    }
}

impl DerivedLemmas for Supply<'_> {
    fn may_use(&self, lemma: DerivedLemma) -> bool {
        let functions = &self.theory.functions;
        let is_below = |own: DerivedLemma| Order::of(lemma, functions) < Order::of(own, functions);
        self.can_be_shared(lemma) && self.proving.is_none_or(is_below)
    }

    fn name(&self, lemma: DerivedLemma) -> String {
        name(lemma, self.theory)
    }

    fn is_proved(&self, lemma: DerivedLemma) -> bool {
        self.theory.derived_lemma(lemma, || prove(lemma, self.theory)).is_some()
    }

    fn goal(&self, lemma: DerivedLemma, terms: &mut Terms) -> Goal {
        let derived = lemma.statement(terms, &self.theory.functions).expect("a lemma that is proved has a statement");
        derived.statement.goal(terms).expect("the statement of a derived lemma is well formed")
    }
}
