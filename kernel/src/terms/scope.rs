//! Scopes, and the expansion of `scope`, `old`, `after` and `at`, as in `format-spec/statements.md`.

use super::store::Terms;
use crate::fault::{Fault, Result, fail, require};
use crate::node::{Term, has};
use crate::op::Op;

impl Terms {
    /// 𝔐(term): the set of the units of `now` on which `term` depends.
    ///
    /// ```text
    /// 𝔐(t)              = ∅                                        if t does not contain now
    /// 𝔐((if c a b))     = 𝔐(c) ⊔ (if c 𝔐(a) 𝔐(b))
    /// 𝔐((load now p))   = 𝔐(p) ⊔ (singleton (cast p))
    /// 𝔐((call f now x)) = 𝔐(x) ⊔ (call (scope-of f) now x)        and the same for a call of (scope-of f)
    /// 𝔐((call f m x))   = 𝔐(x)                                    for any other memory m
    /// 𝔐((op a))         = 𝔐(a)
    /// 𝔐((op a b))       = 𝔐(a) ⊔ 𝔐(b)
    /// ```
    ///
    /// `⊔` is the union, except that a side that is the node `∅` is left out. No write changes which places are valid,
    /// so `(valid now p)` has just the scope of `p`.
    pub fn scope(&mut self, term: Term) -> Result<Term> {
        let pointers = self.make(Op::SetType, &[Term::ANY_POINTER])?;
        let empty = self.make(Op::Empty, &[pointers])?;
        let join = |terms: &mut Terms, left: Term, right: Term| match (left == empty, right == empty) {
            (_, true) => Ok(left),
            (true, _) => Ok(right),
            _ => terms.make(Op::Union, &[left, right]),
        };
        // Below the root, `now` is the memory of a read or a call, and `leave` accounts for it there.
        let enter = |terms: &mut Terms, node: Term, _| {
            if node != Term::NOW && terms.has(node, has::NOW) { Ok(None) } else { Ok(Some(empty)) }
        };
        // `scopes[i]` is 𝔐 of operand `i`.
        let leave = |terms: &mut Terms, node: Term, scopes: [Term; 3]| {
            require(terms.has_scope(node), "a term that has a scope", node)?;
            match (terms[node].op, terms[node].slots) {
                (Op::If, [condition, ..]) => {
                    let branches = terms.make(Op::If, &[condition, scopes[1], scopes[2]])?;
                    join(terms, scopes[0], branches)
                }
                (Op::Load, [Term::NOW, pointer, _]) => {
                    let unit = terms.make(Op::Cast, &[pointer])?;
                    let read = terms.make(Op::Singleton, &[unit])?;
                    join(terms, scopes[1], read)
                }
                (Op::Call, [symbol, Term::NOW, arguments]) => {
                    let function = terms.inside(Op::ScopeOf, symbol).unwrap_or(symbol);
                    let scope_function = terms.make(Op::ScopeOf, &[function])?;
                    let read = terms.make(Op::Call, &[scope_function, Term::NOW, arguments])?;
                    join(terms, scopes[2], read)
                }
                (Op::Call, _) => Ok(scopes[2]),
                (op, _) if op.shape().arity == 1 => Ok(scopes[0]),
                _ => join(terms, scopes[0], scopes[1]),
            }
        };
        require(term != Term::NOW, "a term that has a scope", term)?;
        self.rewrite(term, enter, leave)
    }

    /// Whether a node that contains `now` has a scope, provided that its operands have one.
    fn has_scope(&self, node: Term) -> bool {
        use Op::*;
        match self[node].op {
            Call => !self.is(self[node].slots[0], &[Predicate]),
            If => self[node].ty != Term::MEMORY,
            Arguments => self[self[node].slots[0]].ty != Term::MEMORY,
            Not | Equal | Less | AtMost | Negate | Add | Subtract | Multiply | Divide | Remainder => true,
            Widen | Narrow | Shift | Distance | Span | Valid | Freeable => true,
            Field | Element | Cast | Load | Block | InHeap => true,
            Singleton | Union | Inter | Minus | In | Subset | Card | Min | Max => true,
            Maplet | Override | Dom | Lookup | Unit | Concat | Len | Head | Tail | Elems | Index => true,
            _ => false,
        }
    }

    /// `outside(address, formula)`: the formula that says that `address` is outside the scope of each top-level term of
    /// `formula`, at all values of its bound variables.
    ///
    /// ```text
    /// outside(p, A)            = true                                    if A does not contain now
    /// outside(p, (forall T B)) = (forall T outside(p, B))
    /// outside(p, (op a₁ … aₖ)) = outside(p, a₁) ⋏ … ⋏ outside(p, aₖ)     if the node is a connective
    /// outside(p, t)            = (not (in (cast p) 𝔐(t)))                otherwise
    /// ```
    pub fn outside_scopes(&mut self, address: Term, formula: Term) -> Result<Term> {
        let unit = self.make(Op::Cast, &[address])?;
        let enter = |terms: &mut Terms, node: Term, _| {
            if !terms.has(node, has::NOW) {
                return Ok(Some(Term::TRUE));
            }
            if terms[node].op == Op::Forall || terms.is_connective(node) {
                return Ok(None);
            }
            let scope = terms.scope(node)?;
            let inside = terms.make(Op::In, &[unit, scope])?;
            terms.not(inside).map(Some)
        };
        let leave = |terms: &mut Terms, node: Term, parts: [Term; 3]| match terms[node].op {
            Op::Forall => terms.make(Op::Forall, &[terms[node].slots[0], parts[1]]),
            op => terms.all(&parts[..op.shape().arity]),
        };
        self.rewrite(formula, enter, leave)
    }

    /// Whether `outside` looks at the operands of `node` one by one. A plain `not`, `==` or `if` is a term, and has a
    /// scope as a whole.
    fn is_connective(&self, node: Term) -> bool {
        match self[node].op {
            Op::And | Op::Or | Op::Implies | Op::Defined | Op::Same => true,
            Op::Not | Op::Equal | Op::If => self.has(node, has::FORMULA) && !self[node].operands().contains(&Term::NOW),
            _ => false,
        }
    }

    /// Expands the sugar in `formula`, innermost first. `start` is the memory that `old` reads, where there is one.
    ///
    /// ```text
    /// (scope a)     becomes  𝔐(a)
    /// (old a)       becomes  a[start/now]
    /// (after a b c) becomes  c[(store now a b)/now]
    /// (at a b)      becomes  b[a/now]
    /// ```
    pub fn expand(&mut self, formula: Term, start: Option<Term>) -> Result<Term> {
        let enter = |terms: &mut Terms, node: Term, _| Ok(terms.unchanged_without(has::SUGAR, node));
        let leave = |terms: &mut Terms, node: Term, [a, b, c]: [Term; 3]| match terms[node].op {
            Op::Scope => terms.scope(a),
            Op::Old => match start {
                Some(start) => terms.substitute(a, &[(Term::NOW, start)]),
                None => fail(Fault::Condition { expected: "`old` only in a program's contract", found: node }),
            },
            Op::At => terms.substitute(b, &[(Term::NOW, a)]),
            Op::After => {
                let written = terms.make(Op::Store, &[Term::NOW, a, b])?;
                terms.substitute(c, &[(Term::NOW, written)])
            }
            _ => terms.rebuild(node, [a, b, c]),
        };
        self.rewrite(formula, enter, leave)
    }
}
