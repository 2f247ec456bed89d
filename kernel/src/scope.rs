//! The paper's 𝔐, and the expansion of source form into what steps reason about.

use crate::fault::{Result, require};
use crate::op::Op;
use crate::terms::{Term, Terms, has};

impl Terms {
    /// 𝔐(term). What does not mention `now` has an empty scope, and empty parts of a union are left out.
    pub fn scope(&mut self, term: Term) -> Result<Term> {
        let pointers = self.make(Op::SetType, &[Term::ANY_POINTER])?;
        let empty = self.make(Op::Empty, &[pointers])?;
        let enter =
            |terms: &mut Terms, node: Term, _| Ok((node == Term::NOW || !terms.has(node, has::NOW)).then_some(empty));
        let leave = |terms: &mut Terms, node: Term, [a, b, c]: [Term; 3]| {
            require(terms.has_scope(node), "a term that has a scope", node)?;
            let [first, second, third] = terms[node].slots;
            let parts = match terms[node].op {
                Op::If => [a, terms.make(Op::If, &[first, b, c])?],
                Op::Load if first == Term::NOW => {
                    let unit = terms.make(Op::Cast, &[second])?;
                    [b, terms.make(Op::Singleton, &[unit])?]
                }
                Op::Call if second == Term::NOW => {
                    let function = terms.inside(Op::ScopeOf, first).unwrap_or(first);
                    let symbol = terms.make(Op::ScopeOf, &[function])?;
                    [c, terms.make(Op::Call, &[symbol, second, third])?]
                }
                Op::Call => [c, empty],
                _ => [a, if terms[node].operands().len() > 1 { b } else { empty }],
            };
            match parts {
                [only, other] | [other, only] if other == empty => Ok(only),
                _ => terms.make(Op::Union, &parts),
            }
        };
        require(term != Term::NOW, "a term that has a scope", term)?;
        self.rewrite(term, enter, leave)
    }

    /// Whether a node that mentions `now` is one of the forms that have a scope, if its operands are.
    fn has_scope(&self, node: Term) -> bool {
        use Op::*;
        match self[node].op {
            Call => self[self[node].slots[0]].op != Predicate,
            If => self[node].ty != Term::MEMORY,
            Not | Equal | Less | AtMost | Negate | Add | Subtract | Multiply | Divide | Remainder | Arguments => true,
            Field | Element | Cast | Load | Block | InHeap | Singleton | Union | Inter | Minus | In | Subset => true,
            Card | Min | Max | Maplet | Override | Dom | Lookup | Unit | Concat | Len | Head | Tail | Elems => true,
            other => other == Index,
        }
    }

    /// That `address` is outside the scope of each top-level term of `formula`, at all values of its bound variables.
    pub fn outside_scopes(&mut self, address: Term, formula: Term) -> Result<Term> {
        let unit = self.make(Op::Cast, &[address])?;
        let enter = |terms: &mut Terms, node: Term, _| {
            let has_operand = |test: fn(Op) -> bool| terms[node].operands().iter().any(|&o| test(terms[o].op));
            let joins_formulas = match terms[node].op {
                Op::And | Op::Or | Op::Implies | Op::Forall | Op::Defined | Op::Same => true,
                Op::Not | Op::Equal | Op::If => terms.has(node, has::FORMULA) && !has_operand(|op| op == Op::Now),
                _ => false,
            };
            match (terms.has(node, has::NOW), joins_formulas) {
                (false, _) => Ok(Some(Term::TRUE)),
                (true, true) => Ok(None),
                (true, false) => {
                    let scope = terms.scope(node)?;
                    let inside = terms.make(Op::In, &[unit, scope])?;
                    terms.not(inside).map(Some)
                }
            }
        };
        let leave = |terms: &mut Terms, node: Term, parts: [Term; 3]| match terms[node].op {
            Op::Forall => terms.make(Op::Forall, &[terms[node].slots[0], parts[1]]),
            op => terms.all(&parts[..op.shape().arity]),
        };
        self.rewrite(formula, enter, leave)
    }

    /// Expands `scope`, `after` and `old`, innermost first. `start` is the memory of `old`, where there is one.
    pub fn expand(&mut self, formula: Term, start: Option<Term>) -> Result<Term> {
        let enter = |terms: &mut Terms, node: Term, _| Ok((!terms.has(node, has::SUGAR)).then_some(node));
        let leave = |terms: &mut Terms, node: Term, [a, b, c]: [Term; 3]| match terms[node].op {
            Op::Scope => terms.scope(a),
            Op::Old => {
                require(start.is_some(), "`old` only in a program's contract", node)?;
                terms.substitute(a, &[(Term::NOW, start.unwrap_or(Term::NOW))])
            }
            Op::After => {
                let written = terms.make(Op::Store, &[Term::NOW, a, b])?;
                terms.substitute(c, &[(Term::NOW, written)])
            }
            _ => terms.rebuild(node, [a, b, c]),
        };
        self.rewrite(formula, enter, leave)
    }
}
