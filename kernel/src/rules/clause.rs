//! The clause that CUT builds up: a set of literals, with a test of membership in constant time.

use crate::judgement::Literal;

#[derive(Clone, Default)]
pub(super) struct Clause {
    /// For each literal, whether it is in the clause.
    contains: Vec<bool>,
    /// The literals of all the premises so far, in order. Every literal of the clause is among them.
    seen: Vec<Literal>,
}

impl Clause {
    /// Makes this the clause of `premise`, in a table with this many nodes.
    pub fn reset(&mut self, nodes: usize, premise: &[Literal]) {
        // A step that was rejected may have left literals behind.
        while let Some(literal) = self.seen.pop() {
            self.contains[literal.index()] = false;
        }
        self.contains.resize(self.contains.len().max(nodes.saturating_mul(2)), false);
        for literal in premise {
            self.contains[literal.index()] = true;
        }
        self.seen.extend_from_slice(premise);
    }

    /// The literal of `premise` whose opposite is in the clause, if there is exactly one. `premise` may repeat it.
    pub fn only_clash(&self, premise: &[Literal]) -> Option<Literal> {
        let mut clashes = premise.iter().copied().filter(|literal| self.contains[literal.opposite().index()]);
        let first = clashes.next()?;
        if clashes.all(|other| other == first) { Some(first) } else { None }
    }

    /// Makes the clause `C` into `(C \ {opposite of pivot}) ∪ (premise \ {pivot})`.
    pub fn resolve(&mut self, premise: &[Literal], pivot: Literal) {
        self.contains[pivot.opposite().index()] = false;
        for &literal in premise {
            if literal != pivot {
                self.contains[literal.index()] = true;
            }
        }
        self.seen.extend_from_slice(premise);
    }

    /// Empties the clause into `sequent`. Each literal comes once, in the order in which the premises first have them.
    pub fn move_to(&mut self, sequent: &mut Vec<Literal>) {
        for literal in self.seen.drain(..) {
            if self.contains[literal.index()] {
                self.contains[literal.index()] = false;
                sequent.push(literal);
            }
        }
    }
}
