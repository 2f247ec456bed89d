//! A source file with all that it imports, and the things that they declare.

use std::ops::Index;

use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::{SourceFile, Span};

use crate::claim::Claim;
use crate::expr::{Expr, ExprId, ExprKind, FieldId, FunctionId, GlobalId, LabelId, VariableId};
use crate::source_map::SourceMap;
use crate::statement::ClaimId;
use crate::types::{RecordId, Type, TypeId, Types};

/// How many levels of a type its name shows. A type may nest as deep as a source does.
const SHOWN_LEVELS: usize = 6;

#[derive(Clone, Debug, Default)]
pub struct Module {
    /// What the spans point into. The file that was named comes first.
    pub files: Vec<SourceFile>,
    pub types: Types,
    pub records: IndexVec<RecordId, Record>,
    pub globals: IndexVec<GlobalId, Global>,
    pub functions: IndexVec<FunctionId, Function>,
    /// Imported claims come first. A claim may use the lemmas and axioms before it, and call any procedure.
    pub claims: IndexVec<ClaimId, Claim>,
    pub variables: IndexVec<VariableId, Variable>,
    pub labels: IndexVec<LabelId, Label>,
    pub exprs: IndexVec<ExprId, Expr>,
    /// Where the text may not mean what it seems to.
    pub warnings: Vec<Diagnostic>,
    /// Present if the first file is a translation of C. The C files are then the last of `files`.
    pub source_map: Option<SourceMap>,
}

/// In a declaration, `span` is where the name stands.
#[derive(Clone, Debug)]
pub struct Record {
    pub name: String,
    pub span: Span,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub span: Span,
    pub ty: TypeId,
}

/// A program variable: a place in memory that has a name.
#[derive(Clone, Debug)]
pub struct Global {
    pub name: String,
    pub span: Span,
    pub ty: TypeId,
}

/// A function or a predicate. A function may be recursive, and is then the least fixed point of its body.
#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub span: Span,
    /// The body of a predicate may be any formula, but it is not recursive and has no scope.
    pub is_predicate: bool,
    pub parameters: Vec<VariableId>,
    pub result: TypeId,
    pub body: ExprId,
}

/// Something that has a value and no address: a parameter, a bound variable, the name of a `let`, a local or a ghost.
///
/// A local that the front end adds to hold an intermediate value has an empty name, and no message shows it.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub span: Span,
    pub ty: TypeId,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub name: String,
    pub span: Span,
}

/// Makes `module[id]` look `id` up in the list that holds its kind.
macro_rules! index_by {
    ($($id:ty => $list:ident: $item:ty,)*) => {$(
        impl Index<$id> for Module {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$list[id]
            }
        }
    )*};
}

index_by! {
    TypeId => types: Type,
    RecordId => records: Record,
    GlobalId => globals: Global,
    FunctionId => functions: Function,
    ClaimId => claims: Claim,
    VariableId => variables: Variable,
    LabelId => labels: Label,
    ExprId => exprs: Expr,
}

impl Index<FieldId> for Module {
    type Output = Field;

    fn index(&self, id: FieldId) -> &Field {
        &self[id.record].fields[id.position]
    }
}

impl Module {
    /// The lemmas, programs and procedures of the file that was named.
    pub fn own_claims(&self) -> impl Iterator<Item = ClaimId> {
        self.claims.indices().filter(|&claim| self[claim].is_own())
    }

    /// The axioms and the `extern` procedures.
    pub fn axioms(&self) -> impl Iterator<Item = ClaimId> {
        self.claims.indices().filter(|&claim| self[claim].is_axiom())
    }

    pub fn type_of(&self, expr: ExprId) -> Type {
        self[self[expr].ty]
    }

    /// The source text at `span`.
    pub fn text(&self, span: Span) -> &str {
        &self.files[span.file].text[span.start..span.end]
    }

    /// `root` and every expression inside it, each once, outermost first and from left to right.
    pub fn subexpressions(&self, root: ExprId) -> impl Iterator<Item = ExprId> {
        let mut pending = vec![root];
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let expr = pending.pop()?;
            pending.extend(self[expr].kind.operands().into_iter().rev().filter(|&operand| seen.insert(operand)));
            Some(expr)
        })
    }

    /// `expr` without the `old`s, `at`s and `after`s around it, which only say in what memory it is evaluated.
    pub fn without_memories(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Old(body)
        | ExprKind::At { body, .. }
        | ExprKind::InMemory { body, .. }
        | ExprKind::After { body, .. } = self[expr].kind
        {
            expr = body;
        }
        expr
    }

    /// The functions and predicates that the body of `function` applies, with repeats.
    pub fn callees(&self, function: FunctionId) -> impl Iterator<Item = FunctionId> {
        self.subexpressions(self[function].body).filter_map(|expr| match self[expr].kind {
            ExprKind::Call { function, .. } => Some(function),
            _ => None,
        })
    }

    /// A type as a `.scope` source writes it, such as `ptr<array<int, 10>>`.
    pub fn type_name(&self, ty: TypeId) -> String {
        self.type_name_within(ty, SHOWN_LEVELS)
    }

    fn type_name_within(&self, ty: TypeId, levels: usize) -> String {
        let inner = |inner: TypeId| match levels {
            0 => "...".to_owned(),
            _ => self.type_name_within(inner, levels - 1),
        };
        match self[ty] {
            Type::Int => "int".to_owned(),
            Type::Bool => "bool".to_owned(),
            Type::AnyPointer => "Ptr".to_owned(),
            Type::Machine(machine) => machine.to_string(),
            Type::Memory => "memory".to_owned(),
            Type::Record(record) => self[record].name.clone(),
            Type::Pointer(target) => format!("ptr<{}>", inner(target)),
            Type::Array { element, length } => format!("array<{}, {length}>", inner(element)),
            Type::Set(element) => format!("set<{}>", inner(element)),
            Type::Map { key, value } => format!("map<{}, {}>", inner(key), inner(value)),
            Type::Seq(element) => format!("seq<{}>", inner(element)),
        }
    }
}
