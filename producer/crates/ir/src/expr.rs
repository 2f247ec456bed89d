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

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ExprKind {
    /// A literal, or the value of a named constant.
    Int(i128),
    Bool(bool),
    Nil,
    /// Has no value.
    Undefined,
    /// A parameter, a bound variable, the name of a `let`, or the `result` in an `ensures`. Its value never changes, so
    /// for a parameter of a procedure this is the value on entry.
    Variable(VariableId),
    /// The present value of a parameter, a local or a ghost of a procedure. `Old` and `At` do not change it.
    Local(VariableId),
    /// The present memory, as an argument. The memory `old` is an `Old` around this, and a label is an `At`.
    Now,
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
    /// The sequence of what `pointer + low` to `pointer + (high - 1)` hold, with machine integers widened. It is empty
    /// if `high <= low`.
    Slice {
        pointer: ExprId,
        low: ExprId,
        high: ExprId,
    },
    /// The operand in the memory at the start of the program or procedure.
    Old(ExprId),
    /// `body` in the memory at a label.
    At {
        label: LabelId,
        body: ExprId,
    },
    /// `body` in the memory that is the value of the parameter `memory`.
    InMemory {
        memory: VariableId,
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
    /// That each unit which is valid both in the memory `since` and in the present one has the same value in both, or
    /// lies in one of the `regions`. Those are evaluated in the present memory.
    ChangesOnly {
        since: ExprId,
        regions: Vec<Region>,
        /// Whether it says nothing of the units that the procedure around it may free: those that were not valid on
        /// entry, and those in the allocations that its `frees` names.
        exempts_freeable: bool,
    },
    /// The set of the values that `address` has, for all values of the `variables` that make `condition` true. It
    /// stands only as the whole set of a [`RegionKind::Each`], since the kernel has no such set.
    Comprehension {
        variables: Vec<VariableId>,
        address: ExprId,
        condition: ExprId,
    },
}

/// One item of a `modifies` or of a `changes_only`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Region {
    pub kind: RegionKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RegionKind {
    /// Every unit under this address.
    Place(ExprId),
    /// Every unit under each member of this set of pointers.
    Each(ExprId),
    /// Every unit under one field of each member of a set of pointers to records.
    FieldOfEach { set: ExprId, field: FieldId },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Forall,
    Exists,
}

/// Each is undefined where its operand is, but for `Defined`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    /// A machine integer as an `int`. All arithmetic and comparison is on those.
    Widen,
    /// An `int` as the machine integer that is the type of this expression. Undefined if it does not fit.
    Narrow,
    /// Of a `Ptr`: that it is not `nil`, and lies in a variable or a live allocation. Of a set of pointers of any type:
    /// that this holds of each member. `Freeable` and `Fresh` take the same operands.
    Valid,
    /// That it starts a live allocation.
    Freeable,
    /// That it is freeable, and was not valid on entry.
    Fresh,
}

/// Each is undefined where either operand is, but for the five connectives.
///
/// `a != b` and `a !in b` are a `Not` around `Equal` and `In`, `a <==> b` is `Equal`, and `a > b` is `b < a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    /// The pointer so many places on in its row. Undefined for `nil`, unless the number is 0. `p - i` is a `Shift` by
    /// a `Negate`, and `p[i]` is a `Load` of a `Shift`.
    Shift,
    /// `p - q` for two pointers of one type. Undefined unless they are in one row, or both `nil`.
    Distance,
    /// The set of `p + i` for `0 <= i < n`.
    Span,
}

impl ExprKind {
    /// The expressions directly inside, from left to right.
    pub fn operands(&self) -> Vec<ExprId> {
        use ExprKind::*;
        match self {
            Int(_) | Bool(_) | Nil | Undefined | Variable(_) | Local(_) | Now | Address(_) => Vec::new(),
            Field { record: only, .. } | Load(only) | Unary(_, only) | Old(only) | Scope(only) => vec![*only],
            Quantified { body, .. } | At { body, .. } | InMemory { body, .. } => vec![*body],
            Slice { pointer, low, high } => vec![*pointer, *low, *high],
            Element { array, index } => vec![*array, *index],
            Binary(_, left, right) => vec![*left, *right],
            If { condition, then, otherwise } => vec![*condition, *then, *otherwise],
            After { address, value, body } => vec![*address, *value, *body],
            ChangesOnly { since, regions, .. } => {
                [*since].into_iter().chain(regions.iter().map(|one| one.expression())).collect()
            }
            Comprehension { address, condition, .. } => vec![*address, *condition],
            Call { arguments: items, .. } | Set(items) | Seq(items) => items.clone(),
            Map(entries) => entries.iter().flat_map(|&(key, value)| [key, value]).collect(),
        }
    }

    /// The same, to be changed in place.
    pub fn operands_mut(&mut self) -> Vec<&mut ExprId> {
        use ExprKind::*;
        match self {
            Int(_) | Bool(_) | Nil | Undefined | Variable(_) | Local(_) | Now | Address(_) => Vec::new(),
            Field { record: only, .. } | Load(only) | Unary(_, only) | Old(only) | Scope(only) => vec![only],
            Quantified { body, .. } | At { body, .. } | InMemory { body, .. } => vec![body],
            Slice { pointer, low, high } => vec![pointer, low, high],
            Element { array, index } => vec![array, index],
            Binary(_, left, right) => vec![left, right],
            If { condition, then, otherwise } => vec![condition, then, otherwise],
            After { address, value, body } => vec![address, value, body],
            ChangesOnly { since, regions, .. } => {
                [since].into_iter().chain(regions.iter_mut().map(Region::expression_mut)).collect()
            }
            Comprehension { address, condition, .. } => vec![address, condition],
            Call { arguments: items, .. } | Set(items) | Seq(items) => items.iter_mut().collect(),
            Map(entries) => entries.iter_mut().flat_map(|(key, value)| [key, value]).collect(),
        }
    }

    /// The variables that it binds in its operands.
    pub fn bound_variables(&self) -> &[VariableId] {
        match self {
            ExprKind::Quantified { variable, .. } => std::slice::from_ref(variable),
            ExprKind::Comprehension { variables, .. } => variables,
            _ => &[],
        }
    }

    /// Whether it names a place by its form. Such an address is never `nil`.
    pub fn is_address(&self) -> bool {
        matches!(self, ExprKind::Address(_) | ExprKind::Field { .. } | ExprKind::Element { .. })
    }
}

impl Region {
    /// The address or the set.
    pub fn expression(self) -> ExprId {
        match self.kind {
            RegionKind::Place(expr) | RegionKind::Each(expr) | RegionKind::FieldOfEach { set: expr, .. } => expr,
        }
    }

    fn expression_mut(&mut self) -> &mut ExprId {
        match &mut self.kind {
            RegionKind::Place(expr) | RegionKind::Each(expr) | RegionKind::FieldOfEach { set: expr, .. } => expr,
        }
    }

    /// The one field that it names of each member of its set, if it names only one.
    pub fn field(self) -> Option<FieldId> {
        if let RegionKind::FieldOfEach { field, .. } = self.kind { Some(field) } else { None }
    }
}
