//! The table of operators, as in `format-spec/nodes.md`.

/// What a node carries besides its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Payload {
    None,
    Number,
    /// A declaration. A certificate gives its name, and a node in memory holds its position.
    Name,
}

/// When a node has a value. The rules STRICT and TOTAL rely on this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definedness {
    /// The node is not a term, so the question does not arise.
    Syntax,
    /// It has a value whatever its operands are.
    Always,
    /// It has a value exactly when all its operands have one.
    Total,
    /// It has a value only if all its operands have one, and not always then: `1 / 0` has none.
    Strict,
    /// None of the above holds: `false and x` has a value even if `x` has none. Axioms say when it has one.
    Lazy,
}

/// What kind of node an operator builds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Type,
    /// The name of a field, a function, a predicate or a scope function.
    Symbol,
    Term,
    Program,
}

/// One row of the table.
pub struct Shape {
    pub op: Op,
    /// The name that the specification and the table of axioms use.
    pub name: &'static str,
    pub arity: usize,
    pub payload: Payload,
    pub definedness: Definedness,
    pub category: Category,
}

/// Defines the enum `Op` and the table `OPS` from one list of rows, so that the two have the same order.
macro_rules! ops {
    ($($(#[$doc:meta])* $op:ident $name:literal $arity:literal $payload:ident $defined:ident $category:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Op { $($(#[$doc])* $op,)* }

        /// An operator's code is its position here.
        pub const OPS: &[Shape] = &[$(Shape {
            op: Op::$op, name: $name, arity: $arity, payload: Payload::$payload,
            definedness: Definedness::$defined, category: Category::$category,
        },)*];
    };
}

ops! {
    // The columns are the fields of `Shape`, in order.
    IntType        "int"          0 None   Syntax Type,
    BoolType       "bool"         0 None   Syntax Type,
    AnyPointerType "Ptr"          0 None   Syntax Type,
    MemoryType     "memory"       0 None   Syntax Type,
    NoTypes        "no-types"     0 None   Syntax Type,
    /// A list of types: the fields of a record, or the parameters of a function.
    Types          "types"        2 None   Syntax Type,
    PointerType    "ptr"          1 None   Syntax Type,
    ArrayType      "array"        1 Number Syntax Type,
    RecordType     "record"       0 Name   Syntax Type,
    SetType        "set"          1 None   Syntax Type,
    MapType        "map"          2 None   Syntax Type,
    SeqType        "seq"          1 None   Syntax Type,
    /// A record type and the position of one of its fields.
    FieldName      "field-name"   1 Number Syntax Symbol,
    Function       "function"     0 Name   Syntax Symbol,
    Predicate      "predicate"    0 Name   Syntax Symbol,
    /// The symbol 𝔐(f).
    ScopeOf        "scope-of"     1 None   Syntax Symbol,
    /// A logical variable: its type and its number.
    Variable       "variable"     1 Number Always Term,
    /// A bound variable: its type and its de Bruijn index.
    Bound          "bound"        1 Number Always Term,
    Now            "now"          0 None   Always Term,
    True           "true"         0 None   Always Term,
    False          "false"        0 None   Always Term,
    Number         "number"       0 Number Always Term,
    Undefined      "undefined"    1 None   Lazy   Term,
    Not            "not"          1 None   Total  Term,
    And            "and"          2 None   Lazy   Term,
    Or             "or"           2 None   Lazy   Term,
    Implies        "implies"      2 None   Lazy   Term,
    If             "if"           3 None   Lazy   Term,
    Defined        "def"          1 None   Always Term,
    /// Strong equality `≡`: two-valued, and true of two undefined terms.
    Same           "same"         2 None   Always Term,
    Equal          "=="           2 None   Total  Term,
    Forall         "forall"       2 None   Lazy   Term,
    /// A value at which the body is false; else one at which it is undefined; else any.
    Choice         "choice"       2 None   Always Term,
    Less           "<"            2 None   Total  Term,
    AtMost         "<="           2 None   Total  Term,
    Negate         "neg"          1 None   Total  Term,
    Add            "+"            2 None   Total  Term,
    Subtract       "-"            2 None   Total  Term,
    Multiply       "*"            2 None   Total  Term,
    Divide         "/"            2 None   Strict Term,
    Remainder      "%"            2 None   Strict Term,
    NoArguments    "no-arguments" 0 None   Always Term,
    Arguments      "arguments"    2 None   Total  Term,
    /// A symbol, a memory and the arguments.
    Call           "call"         3 None   Strict Term,
    /// The height of the tree of calls that a defined application makes.
    Height         "height"       3 None   Strict Term,
    Nil            "nil"          1 None   Always Term,
    Address        "address"      0 Name   Always Term,
    Field          "field"        2 None   Strict Term,
    Element        "element"      2 None   Strict Term,
    /// A `ptr<t>` as a `Ptr`.
    Cast           "cast"         1 None   Total  Term,
    Load           "load"         2 None   Strict Term,
    Store          "store"        3 None   Strict Term,
    Block          "block"        1 None   Total  Term,
    InHeap         "in-heap"      1 None   Total  Term,
    /// The variable or heap object that a pointer points into; `nil` for `nil`.
    Root           "root"         1 None   Total  Term,
    Unique         "unique"       2 None   Strict Term,
    PtrInit        "ptr-init"     2 None   Total  Term,
    Untouched      "untouched"    2 None   Total  Term,
    Empty          "empty"        1 None   Always Term,
    Singleton      "singleton"    1 None   Total  Term,
    Union          "union"        2 None   Total  Term,
    Inter          "inter"        2 None   Total  Term,
    Minus          "minus"        2 None   Total  Term,
    In             "in"           2 None   Total  Term,
    Subset         "subset"       2 None   Total  Term,
    Card           "card"         1 None   Total  Term,
    Min            "min"          1 None   Strict Term,
    Max            "max"          1 None   Strict Term,
    Maplet         "maplet"       2 None   Total  Term,
    Override       "override"     2 None   Total  Term,
    Dom            "dom"          1 None   Total  Term,
    Lookup         "lookup"       2 None   Strict Term,
    /// The sequence of one element.
    Unit           "unit"         1 None   Total  Term,
    Concat         "concat"       2 None   Total  Term,
    Len            "len"          1 None   Total  Term,
    Head           "head"         1 None   Strict Term,
    Tail           "tail"         1 None   Strict Term,
    Elems          "elems"        1 None   Total  Term,
    Index          "index"        2 None   Strict Term,
    /// An element of the first set outside the second; a key or index where two maps or sequences differ.
    Witness        "witness"      2 None   Total  Term,
    /// Where a sequence holds a value, or which element of an array holds a unit.
    Position       "position"     2 None   Total  Term,
    Old            "old"          1 None   Lazy   Term,
    Scope          "scope"        1 None   Lazy   Term,
    /// `after(*a := v, e)`. Like `old` and `scope`, it is expanded before any step sees it.
    After          "after"        3 None   Lazy   Term,
    Skip           "skip"         0 None   Syntax Program,
    Assign         "assign"       2 None   Syntax Program,
    Alloc          "alloc"        1 None   Syntax Program,
    Sequence       "sequence"     2 None   Syntax Program,
    /// The `if` statement.
    Branch         "branch"       3 None   Syntax Program,
    While          "while"        2 None   Syntax Program,

    // Version 2.
    /// The machine integers with this many bits.
    SignedType     "signed"       0 Number Syntax Type,
    UnsignedType   "unsigned"     0 Number Syntax Type,
    Procedure      "procedure"    0 Name   Syntax Symbol,
    /// The built-in procedure that allocates a row of this type.
    New            "new"          1 None   Syntax Symbol,
    /// The built-in procedure that ends an allocation of this type.
    Free           "free"         1 None   Syntax Symbol,
    /// A variable of a procedure: its type and its number. It has no address.
    Local          "local"        1 Number Always Term,
    Widen          "widen"        1 None   Total  Term,
    /// A machine type, and the integer to convert to it.
    Narrow         "narrow"       2 None   Strict Term,
    /// `p + i`
    Shift          "shift"        2 None   Strict Term,
    /// `p - q`
    Distance       "distance"     2 None   Strict Term,
    /// The first place of a pointer's row, so that `p` is `row(p) + offset(p)`.
    Row            "row"          1 None   Total  Term,
    Offset         "offset"       1 None   Total  Term,
    Span           "span"         2 None   Strict Term,
    /// The start of the allocation that a pointer would lie in if it were valid; `nil` if there is none.
    Base           "base"         1 None   Total  Term,
    /// How many places of a pointer's row are valid.
    Extent         "extent"       2 None   Total  Term,
    Valid          "valid"        2 None   Total  Term,
    Freeable       "freeable"     2 None   Total  Term,
    /// A member of a set that is not valid; else one that is not freeable; else any pointer.
    Unfit          "unfit"        2 None   Total  Term,
    /// A number that stands for what a unit holds, whatever its type.
    Content        "content"      2 None   Total  Term,
    /// That the second memory can come from the first by allocating at this pointer.
    Allocates      "allocates"    3 None   Total  Term,
    /// That the second memory can come from the first by freeing this pointer.
    Releases       "releases"     3 None   Total  Term,
    /// The pointer if it is valid, and otherwise undefined.
    Checked        "checked"      2 None   Strict Term,
    /// `at(m, e)`. It is expanded like `old`.
    At             "at"           2 None   Lazy   Term,
    SetLocal       "set-local"    2 None   Syntax Program,
    /// A procedure, its arguments, and the locals that get its results.
    Invoke         "invoke"       3 None   Syntax Program,
    /// A block that an `exit` can leave.
    Labelled       "labelled"     1 None   Syntax Program,
    /// Leaves the nearest `labelled` block if its number is 0, the next if it is 1, and so on.
    Exit           "exit"         0 Number Syntax Program,
}

impl Op {
    pub fn shape(self) -> &'static Shape {
        &OPS[self as usize]
    }

    /// The first version of the format that has it.
    pub fn version(self) -> usize {
        if self > Op::While { 2 } else { 1 }
    }

    /// Whether it binds a variable in its second operand.
    pub fn binds(self) -> bool {
        matches!(self, Op::Forall | Op::Choice)
    }
}
