//! The kinds of node. Types, terms and programs are all nodes of one table.

/// What a node carries besides its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Payload {
    None,
    Number,
    /// A declaration: its name in a certificate, its index in memory.
    Name,
}

/// When a node has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definedness {
    /// It is a type, a symbol or a program, and no term.
    Syntax,
    Always,
    /// Exactly when its operands have.
    Total,
    /// Only when its operands have; axioms say the rest.
    Strict,
    /// Axioms say when.
    Lazy,
}

pub struct Shape {
    pub op: Op,
    /// As the table of axioms writes it.
    pub name: &'static str,
    pub arity: usize,
    pub payload: Payload,
    pub definedness: Definedness,
}

macro_rules! ops {
    ($($(#[$doc:meta])* $op:ident $name:literal $arity:literal $payload:ident $defined:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Op { $($(#[$doc])* $op,)* }

        /// An operator's code is its position here.
        pub const OPS: &[Shape] = &[$(Shape {
            op: Op::$op, name: $name, arity: $arity, payload: Payload::$payload, definedness: Definedness::$defined
        },)*];
    };
}

ops! {
    IntType        "int"          0 None   Syntax,
    BoolType       "bool"         0 None   Syntax,
    AnyPointerType "Ptr"          0 None   Syntax,
    MemoryType     "memory"       0 None   Syntax,
    NoTypes        "no-types"     0 None   Syntax,
    /// A list of types: the fields of a record, or the parameters of a function.
    Types          "types"        2 None   Syntax,
    PointerType    "ptr"          1 None   Syntax,
    ArrayType      "array"        1 Number Syntax,
    RecordType     "record"       0 Name   Syntax,
    SetType        "set"          1 None   Syntax,
    MapType        "map"          2 None   Syntax,
    SeqType        "seq"          1 None   Syntax,
    /// A record type and the position of one of its fields.
    FieldName      "field-name"   1 Number Syntax,
    Function       "function"     0 Name   Syntax,
    Predicate      "predicate"    0 Name   Syntax,
    /// The symbol 𝔐(f).
    ScopeOf        "scope-of"     1 None   Syntax,
    /// A logical variable: its type and its number.
    Variable       "variable"     1 Number Always,
    /// A bound variable: its type and its de Bruijn index.
    Bound          "bound"        1 Number Always,
    Now            "now"          0 None   Always,
    True           "true"         0 None   Always,
    False          "false"        0 None   Always,
    Number         "number"       0 Number Always,
    Undefined      "undefined"    1 None   Lazy,
    Not            "not"          1 None   Total,
    And            "and"          2 None   Lazy,
    Or             "or"           2 None   Lazy,
    Implies        "implies"      2 None   Lazy,
    If             "if"           3 None   Lazy,
    Defined        "def"          1 None   Always,
    /// Strong equality `≡`: two-valued, and true of two undefined terms.
    Same           "same"         2 None   Always,
    Equal          "=="           2 None   Total,
    Forall         "forall"       2 None   Lazy,
    /// A value at which the body is false; else one at which it is undefined; else any.
    Choice         "choice"       2 None   Always,
    Less           "<"            2 None   Total,
    AtMost         "<="           2 None   Total,
    Negate         "neg"          1 None   Total,
    Add            "+"            2 None   Total,
    Subtract       "-"            2 None   Total,
    Multiply       "*"            2 None   Total,
    Divide         "/"            2 None   Strict,
    Remainder      "%"            2 None   Strict,
    NoArguments    "no-arguments" 0 None   Always,
    Arguments      "arguments"    2 None   Total,
    /// A symbol, a memory and the arguments.
    Call           "call"         3 None   Strict,
    /// The height of the tree of calls that a defined application makes.
    Height         "height"       3 None   Strict,
    Nil            "nil"          1 None   Always,
    Address        "address"      0 Name   Always,
    Field          "field"        2 None   Strict,
    Element        "element"      2 None   Strict,
    /// A `ptr<t>` as a `Ptr`.
    Cast           "cast"         1 None   Total,
    Load           "load"         2 None   Strict,
    Store          "store"        3 None   Strict,
    Block          "block"        1 None   Total,
    InHeap         "in-heap"      1 None   Total,
    /// The variable or heap object that a pointer points into; `nil` for `nil`.
    Root           "root"         1 None   Total,
    Unique         "unique"       2 None   Strict,
    PtrInit        "ptr-init"     2 None   Total,
    Untouched      "untouched"    2 None   Total,
    Empty          "empty"        1 None   Always,
    Singleton      "singleton"    1 None   Total,
    Union          "union"        2 None   Total,
    Inter          "inter"        2 None   Total,
    Minus          "minus"        2 None   Total,
    In             "in"           2 None   Total,
    Subset         "subset"       2 None   Total,
    Card           "card"         1 None   Total,
    Min            "min"          1 None   Strict,
    Max            "max"          1 None   Strict,
    Maplet         "maplet"       2 None   Total,
    Override       "override"     2 None   Total,
    Dom            "dom"          1 None   Total,
    Lookup         "lookup"       2 None   Strict,
    /// The sequence of one element.
    Unit           "unit"         1 None   Total,
    Concat         "concat"       2 None   Total,
    Len            "len"          1 None   Total,
    Head           "head"         1 None   Strict,
    Tail           "tail"         1 None   Strict,
    Elems          "elems"        1 None   Total,
    Index          "index"        2 None   Strict,
    /// An element of the first set outside the second; a key or index where two maps or sequences differ.
    Witness        "witness"      2 None   Total,
    /// Where a sequence holds a value, or which element of an array holds a unit.
    Position       "position"     2 None   Total,
    Old            "old"          1 None   Lazy,
    Scope          "scope"        1 None   Lazy,
    /// `after(*a := v, e)`. Like `old` and `scope`, it is expanded before any step sees it.
    After          "after"        3 None   Lazy,
    Skip           "skip"         0 None   Syntax,
    Assign         "assign"       2 None   Syntax,
    Alloc          "alloc"        1 None   Syntax,
    Sequence       "sequence"     2 None   Syntax,
    /// The `if` statement.
    Branch         "branch"       3 None   Syntax,
    While          "while"        2 None   Syntax,
}

impl Op {
    pub fn shape(self) -> &'static Shape {
        &OPS[self as usize]
    }

    pub fn binds(self) -> bool {
        matches!(self, Op::Forall | Op::Choice)
    }
}
