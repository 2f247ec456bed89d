//! How the kernel derives a scope function, clause by clause.
//!
//! The scope 𝔐(e) of a term is the set of addresses that it reads. The paper defines it by one clause for each form of
//! term, and the scope function 𝔐(f) is the scope of the body of `f`. This module prints exactly what the kernel
//! derives; [`scope_equation`](crate::scope_equation) prints a shorter equivalent.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Result, Term, Terms, has};
use serde::Serialize;

use crate::proof::notation::Notation;

/// Parts that are nested deeper are indented no further.
const MAX_INDENT_LEVELS: usize = 16;

#[derive(Serialize)]
pub struct ScopeDerivation {
    /// The name of the function.
    pub name: String,
    /// `𝔐(f)(x) ≜ …`
    pub definition: String,
    /// One line for each part of the body that reads memory, indented under the part that holds it.
    pub derivation: Vec<String>,
}

/// A subterm of a function's body, with its scope.
struct ScopedPart {
    term: Term,
    scope: Term,
    /// How many listed parts enclose it.
    depth: usize,
}

/// Derives the scope function of the function at this position among the declarations.
pub fn derive(terms: &mut Terms, function: usize) -> Result<ScopeDerivation> {
    let declaration = terms.declarations[function].clone();
    let head = scope_function_at_parameters(terms, function, &declaration.types)?;
    let parts = parts_that_read_memory(terms, declaration.source)?;

    let mut notation = Notation::new(terms, &declaration.types, &declaration.names);
    // Every scope is a `set<Ptr>`, so `{}` needs no annotation of its type.
    notation.omit_type_annotations();
    let definition = notation.fill("$ ≜ $", &[head, declaration.scope]);

    notation.name_long_terms();
    let mut derivation = Vec::new();
    for part in parts {
        let margin = "  ".repeat(part.depth.min(MAX_INDENT_LEVELS));
        let template = format!("{margin}{}: 𝔐($) = $", clause_name(terms, part.term));
        derivation.push(notation.fill(&template, &[part.term, part.scope]));
    }
    for abbreviation in notation.take_abbreviations() {
        derivation.push(format!("where {abbreviation}"));
    }
    Ok(ScopeDerivation { name: declaration.name, definition, derivation })
}

/// The term `𝔐(f)(x, y, …)`, where `x, y, …` are the parameters of `f`.
fn scope_function_at_parameters(terms: &mut Terms, function: usize, parameter_types: &[Term]) -> Result<Term> {
    let mut arguments = terms.make(Op::NoArguments, &[])?;
    for (number, &ty) in parameter_types.iter().enumerate().rev() {
        let parameter = terms.leaf(Op::Variable, ty, number as u64)?;
        arguments = terms.make(Op::Arguments, &[parameter, arguments])?;
    }
    let symbol = terms.leaf(Op::Function, Term::default(), function as u64)?;
    let scope_symbol = terms.make(Op::ScopeOf, &[symbol])?;
    terms.make(Op::Call, &[scope_symbol, Term::NOW, arguments])
}

/// `body`, and each of its subterms that reads memory, once and in preorder.
fn parts_that_read_memory(terms: &mut Terms, body: Term) -> Result<Vec<ScopedPart>> {
    let mut parts = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![(body, 0)];
    while let Some((term, depth)) = pending.pop() {
        if term == Term::NOW || !seen.insert(term) {
            continue;
        }
        if depth > 0 && !terms.has(term, has::NOW) {
            continue;
        }
        // A list of arguments and a conversion add nothing to the text or to the scope, so they get no line.
        let mut operand_depth = depth;
        if !matches!(terms[term].op, Op::Arguments | Op::Cast | Op::Widen) {
            parts.push(ScopedPart { term, scope: terms.scope(term)?, depth });
            operand_depth += 1;
        }
        pending.extend(terms[term].operands().iter().rev().map(|&operand| (operand, operand_depth)));
    }
    Ok(parts)
}

/// Which clause of the definition of 𝔐 applies to `term`.
fn clause_name(terms: &Terms, term: Term) -> &'static str {
    if !terms.has(term, has::NOW) {
        return "constant";
    }
    match terms[term].op {
        Op::If => "conditional",
        Op::Load => "read",
        Op::Call => "application",
        _ => "operator",
    }
}
