//! The abstract syntax of C's types, declarations and expressions.

use scopecert_base::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A construct that is outside the subset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unsupported {
    /// It completes the sentence "… is not supported", as "floating point" and "a `union`" do.
    pub what: String,
    pub span: Span,
}

/// The integer types but `_Bool`, by their rank (C11 6.3.1.1). A plain `char` is signed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Rank {
    Char,
    Short,
    Int,
    Long,
    LongLong,
}

/// Two mentions of a `struct` or an `enum` in one translation unit mean the same type just if they have the same
/// `number` (C11 6.7.2.3).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tag {
    pub number: usize,
    pub name: Option<String>,
    /// Whether it is declared outside every function and parameter list.
    pub is_global: bool,
    /// Where it is first mentioned.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub is_const: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Void,
    Bool,
    Integer {
        rank: Rank,
        signed: bool,
    },
    Typedef(String),
    Struct(Tag),
    Enum(Tag),
    Pointer(Box<Type>),
    Array {
        element: Box<Type>,
        length: Option<Box<Expr>>,
    },
    /// `()` and `(void)` both give no parameters.
    Function {
        result: Box<Type>,
        parameters: Vec<Parameter>,
    },
    Unsupported(Unsupported),

    // The rest stand only in annotations.
    /// `integer`
    Mathematical,
    /// `boolean`
    Boolean,
    Set(Box<Type>),
    List(Box<Type>),
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Option<Name>,
    pub ty: Type,
}

/// A `_Static_assert` is a declaration that has only an `assertion`.
#[derive(Clone, Debug, Default)]
pub struct Declaration {
    pub storage: Storage,
    /// The structs and enums that it defines, each after those inside it.
    pub definitions: Vec<TagDefinition>,
    pub declarators: Vec<Declarator>,
    pub assertion: Option<Expr>,
    pub span: Span,
}

/// `auto` and `register` are `Plain`. `inline`, `restrict` and `_Noreturn` leave no trace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Storage {
    #[default]
    Plain,
    Typedef,
    Extern,
    Static,
}

#[derive(Clone, Debug)]
pub enum TagDefinition {
    /// A bit-field or an anonymous member is a field whose type is `Unsupported`.
    Struct {
        tag: Tag,
        fields: Vec<(Name, Type)>,
    },
    Enum {
        tag: Tag,
        constants: Vec<(Name, Option<Expr>)>,
    },
}

#[derive(Clone, Debug)]
pub struct Declarator {
    pub name: Name,
    pub ty: Type,
    pub initializer: Option<Initializer>,
}

#[derive(Clone, Debug)]
pub enum Initializer {
    Single(Expr),
    List(Vec<(Vec<Designator>, Initializer)>, Span),
}

#[derive(Clone, Debug)]
pub enum Designator {
    Field(Name),
    Index(Expr),
}

/// An integer constant, with what decides its type (C11 6.4.4.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    pub value: u64,
    pub is_decimal: bool,
    /// Whether it has the suffix `u`.
    pub is_unsigned: bool,
    /// `Int`, or that of the suffix `l` or `ll`.
    pub rank: Rank,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Name(String),
    Number(Number),
    /// The value of a character constant: `'\xff'` is -1.
    Character(i8),
    /// The bytes of adjacent string literals, without the final zero.
    String(Vec<u8>),
    Unary(UnaryOp, Box<Expr>),
    AddressOf(Box<Expr>),
    Dereference(Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Compare(Relation, Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Comma(Box<Expr>, Box<Expr>),
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    /// `a = b`, or with an operator `a += b`. The parser gives `++a` as `a += 1`.
    Assign(Option<BinaryOp>, Box<Expr>, Box<Expr>),
    /// `a++` with `Add`, and `a--` with `Subtract`.
    Postfix(BinaryOp, Box<Expr>),
    Index(Box<Expr>, Box<Expr>),
    /// `p->f` is `(*p).f`, and that `*p` has the span of `p`.
    Member(Box<Expr>, Name),
    /// A call of anything but a name is `Unsupported`.
    Call(Name, Vec<Expr>),
    Cast(Type, Box<Expr>),
    SizeOfType(Type),
    SizeOf(Box<Expr>),
    /// `(struct point){ 1, 2 }`
    CompoundLiteral(Type, Box<Initializer>),
    Unsupported(Unsupported),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Minus,
    /// `~`
    Complement,
    /// `!`
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}
