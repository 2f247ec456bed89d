//! The proof of a program, by symbolic execution.
//!
//! One pass goes forward through the statements, with a term for the memory at each point. The assertion there is
//! `now ≡ memory ∧ facts`, where the facts do not mention `now`. So no write disturbs them, and each verification
//! condition is one first-order problem. After `x := 1; y := x;` from the memory `m`, the memory is
//! `store(store(m, &x, 1), &y, load(store(m, &x, 1), &x))`.
//!
//! `executor` and `path` hold the state of a pass, and `state` moves between it and the kernel's assertions. Each of
//! the other files adds one kind of statement, or one kind of condition.

mod branch;
mod cut_point;
mod executor;
mod frames;
mod loops;
mod path;
mod safety;
mod state;
mod statements;
mod write;

use scopecert_ir::{Claim, Obligation};
use scopecert_kernel::internals::{Term, Triple};
use scopecert_logic::proof::Thm;

use super::conditions::Condition;
use super::discharge::{Discharger, Mode};
use super::transitions::close;
use cut_point::Part;
use executor::{Executor, FrameLevel};

/// The proof of `triple`, which is the goal of `claim`. `formulas` are all that the claim says, its hints included.
///
/// A loop keeps what it does not write, but each thing that it is said to keep makes the proof longer. So the first
/// pass keeps only variables, and more is kept only if that fails.
pub fn prove(discharger: &mut Discharger, claim: &Claim, triple: Triple, formulas: &[Term]) -> Thm {
    let mut executor = Executor::new(discharger, claim, formulas);
    if claim.loops().next().is_none() {
        return run(&mut executor, triple, FrameLevel::Variables, Mode::Thorough);
    }
    let first = run(&mut executor, triple, FrameLevel::Variables, Mode::Quick);
    if executor.discharger.open.is_empty() { first } else { try_each_level(&mut executor, triple) }
}

/// The conditions of the same proof, none of which is tried. The loops keep all that they cannot write.
pub fn conditions(discharger: &mut Discharger, claim: &Claim, triple: Triple, formulas: &[Term]) -> Vec<Condition> {
    let mut executor = Executor::new(discharger, claim, formulas);
    executor.discharger.conditions = Some(Vec::new());
    run(&mut executor, triple, FrameLevel::Untouched, Mode::Skip);
    discharger.conditions.take().unwrap_or_default()
}

/// Tries the levels of framing in order. Only the one that is likeliest to work gets every tactic, and if none works,
/// its open goals are the ones that are reported.
fn try_each_level(executor: &mut Executor, triple: Triple) -> Thm {
    // A pass that proves nothing shows whether there is anything to guess, and whether the invariants leave something
    // out.
    let mut last = run(executor, triple, FrameLevel::Guesses, Mode::Skip);
    let highest = if executor.pass.has_guesses { FrameLevel::Guesses } else { FrameLevel::Untouched };
    let likeliest = if executor.invariants_forget { highest } else { FrameLevel::Variables };

    let mut reported = Vec::new();
    for level in FrameLevel::ALL.into_iter().filter(|&level| level <= highest) {
        last = run(executor, triple, level, if level == likeliest { Mode::Thorough } else { Mode::Quick });
        if executor.discharger.open.is_empty() {
            return last;
        }
        if level == likeliest {
            reported = std::mem::take(&mut executor.discharger.open);
        }
    }
    executor.discharger.open = reported;
    last
}

/// Makes passes until one refutes none of the things that its loops were hoped to keep. This is Houdini's algorithm:
/// each pass drops the candidates that failed, so it ends.
fn run(executor: &mut Executor, triple: Triple, level: FrameLevel, mode: Mode) -> Thm {
    let claim = executor.claim;
    loop {
        let _span = executor.start_pass(level, mode);
        let rejected = executor.rejected.len();
        let mut path = executor.start(triple.pre);
        let postcondition = |&clause| executor.written(&path.state, Obligation::Postcondition, clause);
        let parts: Vec<Part> = claim.ensures.iter().map(postcondition).collect();
        let end = executor.cut_point(parts);
        executor.block(claim.body(), &mut path, Some(&end));
        if executor.rejected.len() == rejected {
            return close(executor.proof(), path.transitions, triple.post);
        }
    }
}
