//! Expressions. A formula is an expression of type `bool`, which may be true, false or undefined.
//!
//! A place in memory is given by an expression for its address. So `p->next` as a value is
//! `Load(Field { record: Load(Address(p)), .. })`, the place that `p->next := e` writes is that without the outer
//! `Load`, and so is `&p->next`.

use scopecert_base::source::Span;

use crate::types::{RecordId, TypeId};

index_vec::define_index_type! { pub struct ExprId = u32; }
index_vec::define_index_type! { pub struct FunctionId = u32; }
index_vec::define_index_type! { pub struct GlobalId = u32; }
index_vec::define_index_type! { pub struct LabelId = u32; }
index_vec::define_index_type! { pub struct VariableId = u32; }

/// One occurrence in the source. Equal expressions in two places are two `Expr`s.
///
/// Its operands have smaller ids than it has. An operand has one parent, but for the middle of `a < b < c`, which has
/// two.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: TypeId,
    /// What the source leaves implicit, such as a `Load`, has the span of what it stands for.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FieldId {
    pub record: RecordId,
    pub position: usize,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A literal, or the value of a named constant.
    Int(i64),
    Bool(bool),
    Nil,
    /// Has no value.
    Undefined,
    /// A parameter, a bound variable or the name of a `let`.
    Variable(VariableId),
    /// The address of a program variable.
    Address(GlobalId),
    /// The address of a field, from the address of its record. Undefined if that is `nil`.
    Field {
        record: ExprId,
        field: FieldId,
    },
    /// The address of an element, from the address of its array. Undefined if that is `nil`, or out of bounds.
    Element {
        array: ExprId,
        index: ExprId,
    },
    /// What the unit at this address holds. Undefined if that is `nil`.
    Load(ExprId),
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    /// Evaluates the condition, and then only one branch.
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    Quantified {
        quantifier: Quantifier,
        variable: VariableId,
        body: ExprId,
    },
    /// An application of a function or a predicate. Undefined if an argument is.
    Call {
        function: FunctionId,
        arguments: Vec<ExprId>,
    },
    Set(Vec<ExprId>),
    Seq(Vec<ExprId>),
    /// Keys with their values. Of two entries with one key, the later counts.
    Map(Vec<(ExprId, ExprId)>),
    /// The operand in the memory at the start of the program.
    Old(ExprId),
    /// `body` in the memory at a label.
    At {
        label: LabelId,
        body: ExprId,
    },
    /// `body` in the memory that a write of `value` to `address` would give.
    After {
        address: ExprId,
        value: ExprId,
        body: ExprId,
    },
    /// The set of the addresses that evaluating the operand reads: the paper's 𝔐.
    Scope(ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
}

/// Each is undefined where its operand is, but for `Defined`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Not,
    /// True if the operand has a value, and false if it has none.
    Defined,
    Negate,
    /// A `ptr<t>` as a `Ptr`.
    ToAnyPointer,
    /// The set of the units under a `Ptr`.
    Block,
    InHeap,
    /// Of the address of a pointer: that nothing else points into its target.
    Unique,
    /// Of a `Ptr`: that every pointer under it is `nil`.
    PtrInit,
    Card,
    Min,
    Max,
    Dom,
    Len,
    Head,
    Tail,
    Elems,
}

/// Each is undefined where either operand is, but for the five connectives.
///
/// `a != b` and `a !in b` are a `Not` around `Equal` and `In`, `a <==> b` is `Equal`, and `a > b` is `b < a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    /// Kleene's `and`: false if either side is, even where the other is undefined. `Or` and `Implies` are alike.
    And,
    Or,
    Implies,
    /// `a && b`, which is `a ? b : false`.
    AndThen,
    /// `a || b`, which is `a ? true : b`.
    OrElse,
    Equal,
    Less,
    AtMost,
    Add,
    Subtract,
    Multiply,
    /// Rounds towards zero. Like `Remainder`, it is undefined if the divisor is 0.
    Divide,
    Remainder,
    In,
    Subset,
    Union,
    Inter,
    Minus,
    /// The map on the left, with the entries of the one on the right.
    Override,
    /// The value of a map at a key.
    Lookup,
    Concat,
    /// The element of a sequence at an index.
    Index,
}

impl ExprKind {
    /// The expressions directly inside, from left to right.
    pub fn operands(&self) -> Vec<ExprId> {
        use ExprKind::*;
        match self {
            Int(_) | Bool(_) | Nil | Undefined | Variable(_) | Address(_) => Vec::new(),
            Field { record: only, .. } | Load(only) | Unary(_, only) | Old(only) | Scope(only) => vec![*only],
            Quantified { body, .. } | At { body, .. } => vec![*body],
            Element { array, index } => vec![*array, *index],
            Binary(_, left, right) => vec![*left, *right],
            If { condition, then, otherwise } => vec![*condition, *then, *otherwise],
            After { address, value, body } => vec![*address, *value, *body],
            Call { arguments: items, .. } | Set(items) | Seq(items) => items.clone(),
            Map(entries) => entries.iter().flat_map(|&(key, value)| [key, value]).collect(),
        }
    }

    /// Whether it names a place by its form. Such an address is never `nil`.
    pub fn is_address(&self) -> bool {
        matches!(self, ExprKind::Address(_) | ExprKind::Field { .. } | ExprKind::Element { .. })
    }
}
