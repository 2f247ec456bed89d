//! Nodes and literals, the names that the engines have in common.

index_vec::define_index_type! {
    /// A node of the e-graph. The same number is an atom of the SAT core, which gives values only to formulas.
    pub struct NodeId = u32;
}

impl NodeId {
    /// The first node is always the formula `true`.
    pub const TRUE: NodeId = NodeId::from_raw_unchecked(0);
}

/// That a formula is true, or that it is not true. In LPF a formula that is not true is either false or undefined, so
/// the second is weaker than the truth of `not formula`, which is an atom of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lit(u32);

impl Lit {
    /// That `true` is true.
    pub const TRUE: Lit = Lit(1);
    /// That `true` is not true.
    pub const FALSE: Lit = Lit(0);

    pub fn new(atom: NodeId, value: bool) -> Self {
        Lit(atom.raw() << 1 | u32::from(value))
    }

    pub fn atom(self) -> NodeId {
        NodeId::from_raw_unchecked(self.0 >> 1)
    }

    /// The value that the literal gives its atom.
    pub fn value(self) -> bool {
        self.0 & 1 == 1
    }

    /// The position of the literal in a table that has two entries for each atom.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}
