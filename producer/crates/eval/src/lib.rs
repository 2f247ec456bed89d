//! Runs claims on concrete memories: to refute them, to say why a proof fails, and for `scopecert run`.
//!
//! Nothing here is trusted, and no certificate depends on it. Still, a counterexample is reported only when it is
//! certain. Where the interpreter cannot tell what a formula is, it says so and does not guess.
//!
//! The modules form layers, and each uses only those above it:
//!
//! | Modules | Job |
//! | --- | --- |
//! | `config`, `counterexample` | The tunable numbers, and the results |
//! | `interval`, `places`, `value`, `truth` | What expressions and formulas evaluate to |
//! | `subject` | What is worked out about a claim before any run |
//! | `choices`, `world`, `machine` | The state of one run, whose inputs are chosen as it reads them |
//! | `interpret`, `execute` | The meaning of expressions, and of statements |
//! | `describe`, `explain`, `inputs` | Runs as text, and text as the start of a run |
//! | `search` | Many runs, from the simplest on |
//! | `coverage`, `observe`, `run` and this file | The entry points |

mod choices;
mod config;
pub mod counterexample;
pub mod coverage;
mod describe;
mod execute;
mod explain;
mod inputs;
mod interpret;
mod interval;
mod machine;
pub mod observe;
mod places;
pub mod run;
mod search;
mod subject;
mod truth;
mod value;
mod world;

use scopecert_base::threads;
use scopecert_ir::{ClaimId, Module};

use config::{DEEP_SEARCH, QUICK_SEARCH};
use counterexample::Counterexample;
use execute::Aim;
use search::Search;
use subject::Subject;

/// A counterexample to a claim, if a few milliseconds find one.
pub fn refute_quickly(module: &Module, claim: ClaimId) -> Option<Counterexample> {
    // An `extern` procedure has nothing to run.
    if module[claim].is_axiom() && !module[claim].is_fact() {
        return None;
    }
    threads::run(1, || {
        let subject = Subject::nearby(module, &module[claim]);
        Search::new(&subject, Aim::Claim, QUICK_SEARCH).find(&|_| true)
    })
}

/// Looks for the reason why a claim is not proved. It tries four things in turn:
///
/// 1. a run that breaks the claim itself;
/// 2. a run that breaks one of its hints;
/// 3. a way for one call to end that the callee's contract allows, and from which the claim or a hint breaks;
/// 4. a state that an invariant or an `assert only` allows, and from which the proof cannot go on.
///
/// A result of the last three kinds counts only if it is `relevant`.
pub fn diagnose(
    module: &Module,
    claim: ClaimId,
    relevant: &(dyn Fn(&Counterexample) -> bool + Sync),
) -> Option<Counterexample> {
    threads::run(1, || {
        let subject = Subject::new(module, &module[claim]);
        let mut aims = vec![Aim::Claim];
        if subject.has_hints() {
            aims.push(Aim::Hints);
        }
        if subject.calls_a_body() {
            aims.push(Aim::Contracts);
        }
        if subject.has_cut_points() {
            aims.push(Aim::Proof);
        }
        let wanted = |found: &Counterexample| found.refutes_claim() || relevant(found);
        aims.into_iter().find_map(|aim| Search::new(&subject, aim, DEEP_SEARCH).find(&wanted))
    })
}
