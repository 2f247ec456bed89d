//! A digest of a claim's hints, by which a later run knows that they have not changed.
//!
//! A certificate does not hold the hints, and a proof stays valid without them. But a user who edits a hint expects to
//! be told whether it works, so the claim must then be proved again.
//!
//! If clauses were inferred for the claim, [a note of them](scopecert_base::inferred) comes before the digest.

use std::collections::BTreeSet;

use scopecert_base::inferred::{InferredClause, note, split_note};
use scopecert_ir::{self as ir, Claim, ClaimId, ClaimKind, ExprId, Hint, StatementKind, VariableId};
use scopecert_kernel::internals::{Statement, digest};
use scopecert_logic::certificate::write;

use crate::named_constants::named_constants;
use crate::tactics::theory::Theory;

const FINGERPRINT_BYTES: usize = 16;

/// Follows the fingerprint of a claim in which `vacuity` found nothing, so that a run which keeps the proof need not
/// look again. Change it when `vacuity` learns to find more.
pub const CLEARED: u8 = 1;

/// A stored fingerprint without its last byte, if that is a mark such as `CLEARED`, and the mark.
pub fn split_mark(stored: &[u8]) -> (&[u8], Option<u8>) {
    match stored.split_last() {
        Some((&mark, rest)) if split_note(stored).1.len() % FINGERPRINT_BYTES == 1 => (rest, Some(mark)),
        _ => (stored, None),
    }
}

/// The fingerprint of a claim whose proof has these `inferred` clauses, or none.
///
/// The clauses have the names of locals and constants, which a proof has not. So the digest then covers those names
/// too, and no proof is kept whose clauses could not be pasted any more.
pub fn with_inferred(theory: &Theory, id: ClaimId, inferred: &[InferredClause]) -> Vec<u8> {
    let module = &theory.lowered.module;
    let claim = &module[id];
    let hints = Hints::of(claim);
    let of_hints = hints.fingerprint(theory).digest;
    if inferred.is_empty() {
        return of_hints;
    }
    let locals = claim.procedure().into_iter().flat_map(|procedure| &procedure.locals);
    let variables = claim.parameters.iter().chain(locals).chain(&hints.ghosts);
    let mut names: Vec<&str> = variables.map(|&variable| &module[variable].name[..]).collect();
    names.extend(named_constants(module, claim).into_iter().map(|(_, name)| name));
    let of_all = digest(1, "inferred", [&of_hints[..], names.join(" ").as_bytes()]);
    [&note(inferred), &of_all[..FINGERPRINT_BYTES]].concat()
}

pub struct Fingerprint {
    /// Empty for a claim with no hint.
    pub digest: Vec<u8>,
    /// The declarations that the hints name. The digest covers their names, and not their definitions.
    pub declarations: BTreeSet<usize>,
}

/// All that a claim gives to help its proof, in the order of the source.
#[derive(Default)]
pub struct Hints {
    pub exprs: Vec<ExprId>,
    used: Vec<ClaimId>,
    /// The ghost that each assignment to one sets.
    ghosts: Vec<VariableId>,
    /// One letter for each hint and each statement, so that moving a hint changes the digest. For
    /// `{ x := 1; assert x > 0; }` it is `;a}`.
    outline: String,
}

impl Hints {
    pub fn of(claim: &Claim) -> Self {
        let mut found = Hints::default();
        match &claim.kind {
            ClaimKind::Axiom { .. } => {}
            ClaimKind::Lemma { induction, hints, .. } => {
                found.add_each('m', induction.as_slice());
                for hint in hints {
                    found.hint(hint);
                }
            }
            ClaimKind::Program { .. } => found.block(claim.body()),
            ClaimKind::Procedure(procedure) => {
                found.add_each('d', procedure.variant.stated());
                found.block(claim.body());
            }
        }
        found
    }

    pub fn fingerprint(&self, theory: &Theory) -> Fingerprint {
        let mut declarations = BTreeSet::new();
        if self.exprs.is_empty() && self.used.is_empty() {
            return Fingerprint { digest: Vec::new(), declarations };
        }
        // A statement's encoding depends on nothing but its terms, so the hints borrow it.
        let ghosts = self.ghosts.iter().map(|&ghost| theory.lowered.local(ghost));
        let requires = self.exprs.iter().map(|&expr| theory.lowered.term(expr)).chain(ghosts).collect();
        let listed = Statement { parameters: Vec::new(), requires, ensures: Vec::new(), program: None };
        let encoded = write::statement(&theory.terms, &listed, &mut declarations);
        let mut text = self.outline.clone();
        for &lemma in &self.used {
            text.push(' ');
            text.push_str(&theory.lowered.module[lemma].name);
        }
        Fingerprint {
            digest: digest(1, "hints", [&encoded[..], text.as_bytes()])[..FINGERPRINT_BYTES].to_vec(),
            declarations,
        }
    }

    /// One thing, with its expressions.
    fn add(&mut self, letter: char, exprs: &[ExprId]) {
        self.outline.push(letter);
        self.exprs.extend(exprs);
    }

    /// One thing for each expression.
    fn add_each(&mut self, letter: char, exprs: &[ExprId]) {
        for &expr in exprs {
            self.add(letter, &[expr]);
        }
    }

    fn hint(&mut self, hint: &Hint) {
        match hint {
            Hint::Assert { formula, induction } => {
                self.add('a', &[*formula]);
                self.add_each('m', induction.as_slice());
            }
            Hint::Use { lemma, arguments, .. } => {
                self.add('u', arguments);
                self.used.push(*lemma);
            }
            Hint::Let { value, .. } => self.add('l', &[*value]),
            Hint::SetGhost { variable, value } => {
                self.add('g', &[*value]);
                self.ghosts.push(*variable);
            }
        }
    }

    fn block(&mut self, block: &[ir::Statement]) {
        for statement in block {
            match &statement.kind {
                StatementKind::If { then, otherwise, .. } => {
                    self.block(then);
                    self.block(otherwise);
                }
                StatementKind::While(repeated) => {
                    self.add_each('i', &repeated.invariants);
                    self.add_each('d', repeated.variant.stated());
                    self.block(&repeated.body);
                }
                StatementKind::Block(named) => self.block(&named.body),
                // A certificate does not say where a local is declared, and that decides what a hint knows of it.
                StatementKind::Declare(_) => self.add('v', &[]),
                StatementKind::Hint(hint) => self.hint(hint),
                StatementKind::AssertOnly(formula) => self.add('o', &[*formula]),
                StatementKind::Label(_) => self.add(':', &[]),
                // The statement itself is in the certificate, so only its position matters.
                _ => self.add(';', &[]),
            }
        }
        self.add('}', &[]);
    }
}
