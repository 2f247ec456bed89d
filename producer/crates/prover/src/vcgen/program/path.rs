//! The way from the start of a block to the present point: what is known there, and the proof so far.
//!
//! A pass goes forward, but the Hoare rules build a triple from its end: EXISTS needs the whole triple of what follows.
//! So each step is saved as a `Transition`, and `close` puts them together when the block has ended.

use scopecert_kernel::internals::{Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::{Proof, Thm};

use crate::source_terms::Bindings;

/// What is known at a point of the program. Its assertion is `now ≡ memory ∧ facts`.
#[derive(Clone)]
pub struct State<'t> {
    /// If this is `now` itself, the facts may mention it and are the whole assertion.
    pub memory: Term,
    /// A conjunction that only grows, so that what was known before a loop or a branch stays a part of it.
    pub facts: Term,
    /// The instances of lemmas that `use` has named.
    pub instances: Vec<Thm>,
    pub bindings: Bindings<'t>,
    /// The formulas about `now` that the user has written on the way here. A loop may turn out to keep them.
    pub said: Vec<Term>,
}

pub struct Path<'t> {
    pub state: State<'t>,
    /// From the assertion at the start of the block to that of `state`.
    pub transitions: Vec<Transition>,
}

/// Leads from one assertion to the next.
pub enum Transition {
    /// `{this} statement {next}`
    Triple(Thm),
    /// `from ⊢ next`
    Entailment { from: Term, thm: Thm },
    /// From `∃variable. body` to `body`, which gives a name to a new memory or object.
    Naming { variable: Term, body: Term },
}

/// What takes an assertion to the postcondition of the block.
enum Rest {
    /// It is the postcondition.
    Nothing,
    Entailment(Thm),
    Triple(Thm),
}

impl<'t> Path<'t> {
    pub fn starting_at(state: State<'t>) -> Self {
        Path { state, transitions: Vec::new() }
    }
}

/// The triple of a block whose `transitions` end at `post`.
pub fn close(proof: &mut Proof, transitions: Vec<Transition>, post: Term) -> Thm {
    let mut rest = Rest::Nothing;
    // The assertion from which `rest` starts.
    let mut current = post;
    for transition in transitions.into_iter().rev() {
        match transition {
            Transition::Triple(first) => {
                rest = Rest::Triple(followed_by(proof, first, rest, post));
                current = proof.triple(first).pre;
            }
            Transition::Entailment { from, .. } if from == current => {}
            Transition::Entailment { from, thm } => {
                rest = strengthened(proof, from, thm, rest, post);
                current = from;
            }
            Transition::Naming { variable, body } => {
                rest = quantified(proof, variable, body, rest, post);
                current = proof.there_is(variable, body);
            }
        }
    }
    if let Rest::Triple(whole) = rest {
        return whole;
    }
    // The block has only hints, so its program is `skip`.
    let skip = proof.rule(Rule::Skip, &[current]);
    followed_by(proof, skip, rest, post)
}

/// `first` and then `rest`, by CONSEQ or SEQ-ST.
fn followed_by(proof: &mut Proof, first: Thm, rest: Rest, post: Term) -> Thm {
    match rest {
        Rest::Nothing => first,
        Rest::Entailment(after) => {
            let pre = proof.triple(first).pre;
            let before = proof.axiom(axiom::identity(pre));
            proof.step(Rule::Conseq, &[], &[pre, post], &[before, first, after])
        }
        Rest::Triple(second) => proof.step(Rule::Seq, &[], &[], &[first, second]),
    }
}

/// `rest`, from the stronger assertion `from`. The step `before` takes that to where `rest` starts.
fn strengthened(proof: &mut Proof, from: Term, before: Thm, rest: Rest, post: Term) -> Rest {
    match rest {
        Rest::Nothing => Rest::Entailment(before),
        Rest::Entailment(after) => Rest::Entailment(proof.derive(&[from], post, &[before, after])),
        Rest::Triple(triple) => {
            let after = proof.axiom(axiom::identity(post));
            Rest::Triple(proof.step(Rule::Conseq, &[], &[from, post], &[before, triple, after]))
        }
    }
}

/// `rest`, which starts from `body`, from `∃variable. body` instead.
fn quantified(proof: &mut Proof, variable: Term, body: Term, rest: Rest, post: Term) -> Rest {
    let after = match rest {
        Rest::Triple(triple) => return Rest::Triple(proof.step(Rule::Exists, &[], &[variable], &[triple])),
        Rest::Entailment(after) => after,
        Rest::Nothing => proof.axiom(axiom::identity(post)),
    };
    Rest::Entailment(proof.exists_elim(variable, body, post, after))
}
