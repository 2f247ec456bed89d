//! A term as one level of a tree, to take it apart by `match` and not by the positions of its operands.
//!
//! ```text
//! match terms.view(formula) {
//!     View::And(left, right) => ...,
//!     View::In { element, set } => ...,
//!     _ => ...,
//! }
//! ```
//!
//! A view is a copy of the node: making one builds no term, and it does not borrow the table of terms.

use scopecert_kernel::internals::{Op, Term, Terms};

/// The operator of a term with its operands, as `format-spec/nodes.md` defines them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// The present memory.
    Now,
    True,
    False,
    /// A natural number. A negative integer is the `Negate` of one.
    Number(u64),
    /// A logical variable, by its number.
    Variable(u64),
    /// A bound variable, by its de Bruijn index.
    Bound(u64),
    /// The address of a program variable.
    Address,
    Not(Term),
    Defined(Term),
    Negate(Term),
    /// A typed pointer as a `Ptr`.
    Cast(Term),
    /// The set of the addresses of the cells that make up the target of a pointer.
    Block(Term),
    InHeap(Term),
    /// The address of the whole variable or object that a pointer points into.
    Root(Term),
    Singleton(Term),
    Card(Term),
    Min(Term),
    Max(Term),
    Dom(Term),
    /// The sequence of one element.
    Unit(Term),
    Len(Term),
    Head(Term),
    Tail(Term),
    Elems(Term),
    And(Term, Term),
    Or(Term, Term),
    Implies(Term, Term),
    /// The strong equality `≡`. It is always defined, and true if both sides are undefined.
    Same(Term, Term),
    /// The weak equality `==`. It is undefined if a side is.
    Equal(Term, Term),
    Less(Term, Term),
    AtMost(Term, Term),
    Add(Term, Term),
    Subtract(Term, Term),
    Multiply(Term, Term),
    Divide(Term, Term),
    Remainder(Term, Term),
    Union(Term, Term),
    Inter(Term, Term),
    /// The difference of two sets.
    Minus(Term, Term),
    Subset(Term, Term),
    /// The union of two maps, in which the second wins.
    Override(Term, Term),
    Concat(Term, Term),
    If {
        condition: Term,
        then: Term,
        otherwise: Term,
    },
    /// The body is open: see `Build::opened`.
    Forall {
        ty: Term,
        body: Term,
    },
    /// A value at which the body is not true, if there is one.
    Choice {
        ty: Term,
        body: Term,
    },
    /// `arguments` is a list: see `Build::arguments`.
    Call {
        symbol: Term,
        memory: Term,
        arguments: Term,
    },
    /// The height of the tree of calls that the application makes.
    Height {
        symbol: Term,
        memory: Term,
        arguments: Term,
    },
    /// The address of a field, from the address of its record.
    Field {
        record: Term,
        name: Term,
    },
    /// The address of an element, from the address of its array.
    Element {
        array: Term,
        index: Term,
    },
    Load {
        memory: Term,
        address: Term,
    },
    /// The memory after a write.
    Store {
        memory: Term,
        address: Term,
        value: Term,
    },
    /// No other pointer reaches into the target of the pointer that is stored at `address`.
    Unique {
        memory: Term,
        address: Term,
    },
    /// Every pointer in the object is `nil`.
    PtrInit {
        memory: Term,
        object: Term,
    },
    /// The object is in the heap, nothing points into it, and its pointers are `nil`: `alloc` may return it.
    Untouched {
        memory: Term,
        object: Term,
    },
    In {
        element: Term,
        set: Term,
    },
    /// The map of one key.
    Maplet {
        key: Term,
        value: Term,
    },
    Lookup {
        map: Term,
        key: Term,
    },
    Index {
        sequence: Term,
        index: Term,
    },
    Nil {
        ty: Term,
    },
    Empty {
        ty: Term,
    },
    Undefined {
        ty: Term,
    },
    PointerType {
        target: Term,
    },
    ArrayType {
        element: Term,
        length: u64,
    },
    SetType {
        element: Term,
    },
    /// The field at this position of a record type.
    FieldName {
        record_type: Term,
        position: usize,
    },
    /// A machine integer as an integer.
    Widen(Term),
    /// An integer as a machine integer of the type `ty`, if it fits.
    Narrow {
        ty: Term,
        integer: Term,
    },
    /// `pointer + distance`.
    Shift {
        pointer: Term,
        distance: Term,
    },
    /// `p - q`.
    Distance(Term, Term),
    /// The first place of a pointer's row.
    Row(Term),
    /// How far a pointer is from the first place of its row.
    Offset(Term),
    Span {
        pointer: Term,
        count: Term,
    },
    /// The start of the allocation that a pointer lies in, or `nil`.
    Base(Term),
    /// `subject` is a `Ptr`, or a set of pointers.
    Valid {
        memory: Term,
        subject: Term,
    },
    Freeable {
        memory: Term,
        subject: Term,
    },
    /// A number for what the `Ptr` `unit` holds.
    Content {
        memory: Term,
        unit: Term,
    },
    /// `after` comes from `before` by allocating at the `Ptr` `start`.
    Allocates {
        before: Term,
        after: Term,
        start: Term,
    },
    /// `after` comes from `before` by freeing the `Ptr` `start`.
    Releases {
        before: Term,
        after: Term,
        start: Term,
    },
    /// The pointer, if it is valid.
    Checked {
        memory: Term,
        pointer: Term,
    },
    /// Any other type, a symbol, a program, or another node that no proof takes apart.
    Other,
}

impl View {
    #[inline]
    pub fn of(terms: &Terms, term: Term) -> View {
        let node = &terms[term];
        let [a, b, c] = node.slots;
        match node.op {
            Op::Now => View::Now,
            Op::True => View::True,
            Op::False => View::False,
            Op::Number => View::Number(node.payload()),
            Op::Variable => View::Variable(node.payload()),
            Op::Bound => View::Bound(node.payload()),
            Op::Address => View::Address,
            Op::Not => View::Not(a),
            Op::Defined => View::Defined(a),
            Op::Negate => View::Negate(a),
            Op::Cast => View::Cast(a),
            Op::Block => View::Block(a),
            Op::InHeap => View::InHeap(a),
            Op::Root => View::Root(a),
            Op::Singleton => View::Singleton(a),
            Op::Card => View::Card(a),
            Op::Min => View::Min(a),
            Op::Max => View::Max(a),
            Op::Dom => View::Dom(a),
            Op::Unit => View::Unit(a),
            Op::Len => View::Len(a),
            Op::Head => View::Head(a),
            Op::Tail => View::Tail(a),
            Op::Elems => View::Elems(a),
            Op::And => View::And(a, b),
            Op::Or => View::Or(a, b),
            Op::Implies => View::Implies(a, b),
            Op::Same => View::Same(a, b),
            Op::Equal => View::Equal(a, b),
            Op::Less => View::Less(a, b),
            Op::AtMost => View::AtMost(a, b),
            Op::Add => View::Add(a, b),
            Op::Subtract => View::Subtract(a, b),
            Op::Multiply => View::Multiply(a, b),
            Op::Divide => View::Divide(a, b),
            Op::Remainder => View::Remainder(a, b),
            Op::Union => View::Union(a, b),
            Op::Inter => View::Inter(a, b),
            Op::Minus => View::Minus(a, b),
            Op::Subset => View::Subset(a, b),
            Op::Override => View::Override(a, b),
            Op::Concat => View::Concat(a, b),
            Op::If => View::If { condition: a, then: b, otherwise: c },
            Op::Forall => View::Forall { ty: a, body: b },
            Op::Choice => View::Choice { ty: a, body: b },
            Op::Call => View::Call { symbol: a, memory: b, arguments: c },
            Op::Height => View::Height { symbol: a, memory: b, arguments: c },
            Op::Field => View::Field { record: a, name: b },
            Op::Element => View::Element { array: a, index: b },
            Op::Load => View::Load { memory: a, address: b },
            Op::Store => View::Store { memory: a, address: b, value: c },
            Op::Unique => View::Unique { memory: a, address: b },
            Op::PtrInit => View::PtrInit { memory: a, object: b },
            Op::Untouched => View::Untouched { memory: a, object: b },
            Op::In => View::In { element: a, set: b },
            Op::Maplet => View::Maplet { key: a, value: b },
            Op::Lookup => View::Lookup { map: a, key: b },
            Op::Index => View::Index { sequence: a, index: b },
            Op::Nil => View::Nil { ty: a },
            Op::Empty => View::Empty { ty: a },
            Op::Undefined => View::Undefined { ty: a },
            Op::PointerType => View::PointerType { target: a },
            Op::ArrayType => View::ArrayType { element: a, length: node.payload() },
            Op::SetType => View::SetType { element: a },
            Op::FieldName => View::FieldName { record_type: a, position: node.payload() as usize },
            Op::Widen => View::Widen(a),
            Op::Narrow => View::Narrow { ty: a, integer: b },
            Op::Shift => View::Shift { pointer: a, distance: b },
            Op::Distance => View::Distance(a, b),
            Op::Row => View::Row(a),
            Op::Offset => View::Offset(a),
            Op::Span => View::Span { pointer: a, count: b },
            Op::Base => View::Base(a),
            Op::Valid => View::Valid { memory: a, subject: b },
            Op::Freeable => View::Freeable { memory: a, subject: b },
            Op::Content => View::Content { memory: a, unit: b },
            Op::Allocates => View::Allocates { before: a, after: b, start: c },
            Op::Releases => View::Releases { before: a, after: b, start: c },
            Op::Checked => View::Checked { memory: a, pointer: b },
            _ => View::Other,
        }
    }
}
