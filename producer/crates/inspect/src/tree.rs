//! `show --tree`: every step of a proof under the step that uses it, then the scope functions.

use std::collections::{BTreeSet, VecDeque};
use std::fmt::Write;

use scopecert_kernel::internals::{Kind, Op, Term};

use super::contents::{Archive, describe};
use super::notation::Notation;
use super::outline::Outline;
use super::proof::Proof;
use super::{indented, scopes};

/// A step deeper than this starts a tree of its own, so that no line is mostly margin.
const DEEPEST: usize = 24;

const LEGEND: &str = "\
// `{ p } c { q }` is a partial triple and `[ p ] c [ q ]` a total one. `A, B ⊢ C, D` says: if A and B are true,
// C or D is. `e@M` is e in the memory M, `M[x := v]` is M after that write, and `≡` holds of two undefined terms too.
";

/// The derivations of `theorems`, and of the scope function of each function that they reach.
pub fn tree(archive: &Archive, theorems: &[usize]) -> Result<String, String> {
    let (contents, mut text, mut named) = (&archive.contents, LEGEND.to_owned(), BTreeSet::new());
    for &theorem in theorems {
        let proof = Proof::replay(archive, theorem)?;
        let _ = write!(text, "\n{}\n\n", contents.statement(theorem));
        write_steps(&proof, &mut text);
        named.extend(contents.reached(theorem).into_keys());
        // The nodes of the statements come first, and those that only this proof has after them.
        let own = (contents.terms.count()..proof.terms().count()).map(|index| &proof.terms()[Term(index as u32)]);
        let symbols = own.filter(|node| node.op == Op::Call).map(|call| call.slots[0]);
        let symbols = symbols.map(|symbol| proof.terms().inside(Op::ScopeOf, symbol).unwrap_or(symbol));
        named.extend(symbols.map(|symbol| proof.terms()[symbol].payload() as usize));
    }
    let mut terms = contents.terms.clone();
    for index in contents.reached_from(&Vec::from_iter(named)).into_keys() {
        let declaration = &contents.terms.declarations[index];
        if declaration.kind == Kind::Function {
            let scope = scopes::derive(&mut terms, index).map_err(|fault| describe(&terms, &fault.into()))?;
            let _ = write!(text, "\nSCOPE-FUNC {}\n{}", scope.name, indented("  ", &contents.definition(declaration)));
            let _ =
                write!(text, "  {}\n  because\n{}", scope.definition, indented("    ", &scope.derivation.join("\n")));
        }
    }
    Ok(text)
}

/// A step to write, with the margins of its first line and of the lines under it.
struct Branch {
    step: usize,
    purpose: &'static str,
    depth: usize,
    first: String,
    rest: String,
}

fn write_steps(proof: &Proof, text: &mut String) {
    let Some(last) = proof.last() else {
        text.push_str("assumed, with no proof\n");
        return;
    };
    let mut notation = Notation::of(proof);
    // So memories have the names that they have in the annotated program.
    Outline::new(proof, &mut notation);
    notation.name_long_terms();
    let (mut written, mut roots) = (vec![false; proof.steps.len()], VecDeque::from([last]));
    while let Some(root) = roots.pop_front() {
        if written[root] {
            continue;
        } else if root != last {
            text.push('\n');
        }
        let mut pending = vec![Branch { step: root, purpose: "", depth: 0, first: String::new(), rest: String::new() }];
        while let Some(Branch { step, purpose, depth, first, rest }) = pending.pop() {
            let separator = if purpose.is_empty() { "" } else { ": " };
            let _ = write!(text, "{first}{purpose}{separator}#{step} {}", proof.title(step));
            let premises = &proof.steps[step].premises;
            if written[step] {
                text.push_str(", as above\n");
            } else if depth >= DEEPEST && !premises.is_empty() {
                text.push_str(", continued below\n");
                roots.push_back(step);
            } else {
                written[step] = true;
                write_conclusion(
                    proof,
                    step,
                    &mut notation,
                    &format!("{rest}{}", if premises.is_empty() { "  " } else { "│ " }),
                    text,
                );
                for (position, &step) in premises.iter().enumerate().rev() {
                    let (first, under) = if position + 1 == premises.len() { ("└ ", "  ") } else { ("├ ", "│ ") };
                    let (first, rest) = (format!("{rest}{first}"), format!("{rest}{under}"));
                    pending.push(Branch { step, purpose: "", depth: depth + 1, first, rest });
                }
                for (branch, purpose) in pending.iter_mut().rev().zip(proof.purposes(step)) {
                    branch.purpose = purpose;
                }
            }
        }
    }
}

/// Ends the line that names the step. `margin` starts each further line.
fn write_conclusion(proof: &Proof, step: usize, notation: &mut Notation, margin: &str, text: &mut String) {
    let mut lines = Vec::new();
    match proof.triple(step) {
        Some(triple) => lines.extend(notation.triple(triple)),
        None => *text += &format!("   {}", notation.sequent(proof, step)),
    }
    lines.extend(notation.remarks(proof, step));
    lines.extend(notation.definitions().into_iter().map(|(name, meaning)| format!("where {name} {meaning}")));
    text.push('\n');
    text.extend(lines.iter().map(|line| format!("{margin}{line}\n")));
}
