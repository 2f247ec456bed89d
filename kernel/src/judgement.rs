//! The two things that can be proved: a sequent `Γ ⊢ Δ`, and a triple `{p} c {q}`.

use crate::node::Term;

/// A formula on one side of a sequent. The lowest bit is the side, and the others are the formula.
///
/// A sequent is a list of literals, read as a clause: some formula on the left is not true, or some formula on the
/// right is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Literal(u32);

impl Literal {
    pub fn left(formula: Term) -> Self {
        Literal(formula.0 << 1)
    }

    pub fn right(formula: Term) -> Self {
        Literal(formula.0 << 1 | 1)
    }

    pub fn formula(self) -> Term {
        Term(self.0 >> 1)
    }

    pub fn is_right(self) -> bool {
        self.0 & 1 == 1
    }

    /// The same formula on the other side.
    pub fn opposite(self) -> Self {
        Literal(self.0 ^ 1)
    }

    /// Another formula on the same side.
    pub fn with(self, formula: Term) -> Self {
        if self.is_right() { Literal::right(formula) } else { Literal::left(formula) }
    }

    /// A number that no other literal has. It is less than twice the number of nodes.
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The Hoare triple `{pre} program {post | exits}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Triple {
    pub pre: Term,
    pub program: Term,
    pub post: Term,
    /// What holds when the program leaves by an `exit`: the list `(or q₀ (or q₁ … false))`, with `qₙ` for `(exit n)`.
    /// For a program that takes no exit it may be the empty list, `false`.
    pub exits: Term,
    /// Whether the triple also says that the program ends.
    pub total: bool,
}

impl Triple {
    /// The total triple of a program that takes no exit.
    pub fn total(pre: Term, program: Term, post: Term) -> Self {
        Triple { pre, program, post, exits: Term::FALSE, total: true }
    }
}

/// What a theorem's proof must reach.
#[derive(Clone, Debug)]
pub enum Goal {
    Sequent(Vec<Literal>),
    Triple(Triple),
}
