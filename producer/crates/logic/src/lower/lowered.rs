//! A module together with the term for each of its parts.

use rustc_hash::FxHashMap;
use scopecert_ir::{
    ClaimId, ExprId, FieldId, FunctionId, GlobalId, IndexVec, LabelId, Module, RecordId, TypeId, VariableId,
};
use scopecert_kernel::internals::{Op, Result, Role, Statement, Term, Terms};

#[derive(Clone)]
pub struct Lowered {
    pub module: Module,
    /// Every declaration, and every term below.
    pub terms: Terms,
    pub claims: IndexVec<ClaimId, LoweredClaim>,
    pub(super) exprs: IndexVec<ExprId, Term>,
    pub(super) variables: IndexVec<VariableId, Term>,
    pub(super) locals: IndexVec<VariableId, Term>,
    pub(super) labels: IndexVec<LabelId, Term>,
    pub(super) slices: FxHashMap<TypeId, Term>,
}

/// What a certificate says of a claim.
#[derive(Clone)]
pub struct LoweredClaim {
    pub statement: Statement,
    pub role: Role,
    /// The names of the parameters, and then of the statement's bound variables as they are written.
    pub names: Vec<String>,
    pub procedure: Option<LoweredProcedure>,
}

#[derive(Clone)]
pub struct LoweredProcedure {
    /// The node that names it.
    pub symbol: Term,
    /// The formulas that follow its own `ensures` in its statement.
    pub frame: Frame,
    /// The integers that its recursive calls must lower. There are none unless it is recursive and claimed to end.
    pub measure: Vec<Term>,
}

impl Lowered {
    /// The term for an expression, in source form. Within a quantifier it may be open.
    pub fn term(&self, expr: ExprId) -> Term {
        self.exprs[expr]
    }

    /// The logical variable for a parameter or the name of a `let`.
    pub fn variable(&self, variable: VariableId) -> Term {
        self.variables[variable]
    }

    /// What stands for the present value of a parameter, a result, a local or a ghost of a procedure. For a ghost that
    /// is a logical variable, which no proof sees, and for the others it is a local of the kernel.
    pub fn local(&self, variable: VariableId) -> Term {
        self.locals[variable]
    }

    /// The memory variable that stands for `now` in `at(label, ...)`.
    pub fn label(&self, label: LabelId) -> Term {
        self.labels[label]
    }

    /// The node that names a field, in `terms`.
    pub fn field_name(&self, terms: &mut Terms, field: FieldId) -> Term {
        field_name(terms, field).expect("the record is declared, with that field")
    }

    /// The index of a function among the kernel's declarations.
    pub fn declaration_of(&self, function: FunctionId) -> usize {
        function_index(&self.module, function)
    }

    /// The function or predicate that has this index among the kernel's declarations. The prover adds declarations of
    /// its own, for which there is none.
    pub fn function_at(&self, declaration: usize) -> Option<FunctionId> {
        let position = declaration.checked_sub(self.declaration_of(FunctionId::new(0)))?;
        (position < self.module.functions.len()).then(|| FunctionId::new(position))
    }
}

// The kernel keeps all declarations in one list. Ours has the records, then the program variables, then the functions.
// The procedures and the functions for slices follow.

pub fn record_index(record: RecordId) -> usize {
    record.index()
}

pub fn field_name(terms: &mut Terms, field: FieldId) -> Result<Term> {
    let record = terms.leaf(Op::RecordType, Term::default(), record_index(field.record) as u64)?;
    terms.leaf(Op::FieldName, record, field.position as u64)
}

pub fn global_index(module: &Module, global: GlobalId) -> usize {
    module.records.len() + global.index()
}

pub fn function_index(module: &Module, function: FunctionId) -> usize {
    module.records.len() + module.globals.len() + function.index()
}

/// The postconditions that a procedure's `modifies` and `frees` stand for.
#[derive(Clone)]
pub struct Frame {
    /// That an item of either clause is defined on entry, for each that might not be.
    pub defined: Vec<(ExprId, Term)>,
    /// There is none for `modifies *;`.
    pub modifies: Option<Term>,
    pub frees: Term,
}

impl Frame {
    /// In the order in which they end the statement.
    pub fn formulas(&self) -> impl Iterator<Item = Term> {
        self.defined.iter().map(|&(_, formula)| formula).chain(self.modifies).chain([self.frees])
    }
}
