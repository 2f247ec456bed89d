//! How each scope function follows from its function, by the clauses of the paper's 𝔐.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Result, Term, Terms, has};
use serde::Serialize;

use super::notation::Notation;

/// Lines deeper than this are indented no further.
const DEEPEST: usize = 16;

#[derive(Serialize)]
pub struct ScopeFunction {
    pub name: String,
    /// `𝔐(f)(x) ≜ …`
    pub definition: String,
    /// One line for each part of the body that reads memory, indented under the part that holds it.
    pub derivation: Vec<String>,
}

/// The scope function of the function with this index among the declarations.
pub fn derive(terms: &mut Terms, function: usize) -> Result<ScopeFunction> {
    let declaration = terms.declarations[function].clone();
    let mut arguments = terms.make(Op::NoArguments, &[])?;
    for (number, &ty) in declaration.types.iter().enumerate().rev() {
        let parameter = terms.leaf(Op::Variable, ty, number as u64)?;
        arguments = terms.make(Op::Arguments, &[parameter, arguments])?;
    }
    let symbol = terms.leaf(Op::Function, Term::default(), function as u64)?;
    let symbol = terms.make(Op::ScopeOf, &[symbol])?;
    let call = terms.make(Op::Call, &[symbol, Term::NOW, arguments])?;

    let (mut pending, mut seen, mut parts) = (vec![(declaration.source, 0)], FxHashSet::default(), Vec::new());
    while let Some((part, depth)) = pending.pop() {
        if part == Term::NOW || !seen.insert(part) || depth > 0 && !terms.has(part, has::NOW) {
            continue;
        }
        // These add nothing to the text or to the scope.
        let is_shown = !matches!(terms[part].op, Op::Arguments | Op::Cast);
        if is_shown {
            parts.push((depth, part, terms.scope(part)?));
        }
        pending.extend(terms[part].operands().iter().rev().map(|&inner| (inner, depth + usize::from(is_shown))));
    }

    let mut notation = Notation::new(terms, &declaration.types, &declaration.names);
    // Every scope is a `set<Ptr>`.
    notation.printer.typed = true;
    let definition = notation.fill("$ ≜ $", &[call, declaration.scope]);
    notation.name_long_terms();
    let mut derivation = Vec::new();
    for (depth, part, scope) in parts {
        let margin = "  ".repeat(depth.min(DEEPEST));
        derivation.push(notation.fill(&format!("{margin}{}: 𝔐($) = $", clause(terms, part)), &[part, scope]));
    }
    derivation.extend(notation.definitions().into_iter().map(|(name, meaning)| format!("where {name} {meaning}")));
    Ok(ScopeFunction { name: declaration.name, definition, derivation })
}

/// Which clause of 𝔐 applies.
fn clause(terms: &Terms, part: Term) -> &'static str {
    match terms[part].op {
        _ if !terms.has(part, has::NOW) => "constant",
        Op::If => "conditional",
        Op::Load => "read",
        Op::Call => "application",
        _ => "operator",
    }
}
