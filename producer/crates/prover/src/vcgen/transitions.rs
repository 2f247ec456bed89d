//! The steps of a pass over code, and how they become a triple.
//!
//! A pass goes forward, but the Hoare rules build a triple from its end: EXISTS needs the whole triple of what follows.
//! So each step is saved as a `Transition`, and `close` puts them together when the block has ended.

use scopecert_kernel::internals::{Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::{Proof, Thm};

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
pub enum Rest {
    /// It is the postcondition.
    Nothing,
    Entailment(Thm),
    Triple(Thm),
}

/// The way from an assertion to the postcondition of the block.
pub struct Remainder {
    pub start: Term,
    pub rest: Rest,
}

impl Remainder {
    /// Its triple. If the block has only hints, its program is `skip`.
    pub fn into_triple(self, proof: &mut Proof, post: Term) -> Thm {
        if let Rest::Triple(whole) = self.rest {
            return whole;
        }
        let skip = proof.rule(Rule::Skip, &[self.start]);
        followed_by(proof, skip, self.rest, post)
    }
}

/// The triple of a block whose `transitions` end at `post`.
pub fn close(proof: &mut Proof, transitions: Vec<Transition>, post: Term) -> Thm {
    prepend(proof, transitions, Remainder { start: post, rest: Rest::Nothing }, post).into_triple(proof, post)
}

/// `transitions` and then `remainder`, which leads from where they end to `post`.
pub fn prepend(proof: &mut Proof, transitions: Vec<Transition>, remainder: Remainder, post: Term) -> Remainder {
    let Remainder { start: mut current, mut rest } = remainder;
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
    Remainder { start: current, rest }
}

/// `first` and then `rest`, by CONSEQ or SEQ-ST.
pub fn followed_by(proof: &mut Proof, first: Thm, rest: Rest, post: Term) -> Thm {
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
    Rest::Entailment(proof.exists_elim(variable, body, &[], post, after))
}
