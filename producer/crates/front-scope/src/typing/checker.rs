//! The state of the type checker, and the steps that all its parts take.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;
use scopecert_base::source::{SourceFile, Span};
use scopecert_ir::{Expr, ExprId, ExprKind, FieldId, Module, RecordId, Type, TypeId, VariableId};

use super::lost::LostNames;
use super::symbols::{ClaimSymbol, Locals, ProcedureSignature, Reference, Symbol};

/// The most bytes of source that a message quotes.
const LONGEST_QUOTE: usize = 40;

/// Stands for an error that has been reported already, here or while the files were read.
#[derive(Clone, Copy)]
pub struct Reported;

pub type Checked<T> = Result<T, Reported>;

/// Where an expression stands, which decides what it may hold.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Context {
    /// It is executed.
    Code,
    FunctionBody,
    /// The argument of `scope`.
    Scoped,
    /// A predicate's body, or a clause of a lemma.
    #[default]
    Formula,
    /// A clause of a procedure that is read on entry: any but `ensures`.
    OnEntry,
    /// A program's contract, a procedure's `ensures`, or a hint in either. Here `old` has a meaning.
    Assertion,
}

/// What the checker keeps while it is in the body of a procedure.
pub struct Body {
    pub result: Checked<Option<TypeId>>,
    /// The locals so far, temporaries included.
    pub locals: Vec<VariableId>,
}

#[derive(Default)]
pub struct Checker<'a> {
    pub files: &'a [SourceFile],
    /// What has been typed so far.
    pub module: Module,
    pub errors: Vec<Diagnostic>,
    pub references: Vec<Reference>,
    /// The copies made by an `import … with` that do not fit in, and are not typed.
    pub dropped: FxHashSet<usize>,
    /// Whether the file being typed is such a copy. It may name its importer's records, which it does not import.
    pub in_instance: bool,
    pub symbols: FxHashMap<&'a str, Symbol>,
    pub claim_symbols: FxHashMap<&'a str, ClaimSymbol>,
    /// The parameters of each claim that is left out of the module for an error elsewhere than in them.
    pub faulty_claims: FxHashMap<&'a str, Vec<VariableId>>,
    /// The signature of each procedure that has no error in it.
    pub signatures: FxHashMap<&'a str, ProcedureSignature>,
    /// Each field by its record and its name. One whose type has an error is `Err`.
    pub fields: FxHashMap<(RecordId, &'a str), Checked<FieldId>>,
    /// The records some of whose fields could not be read. They may have any field.
    pub incomplete_records: FxHashSet<RecordId>,
    /// The names that the file being typed may lack because of a syntax error or a failed import.
    pub lost: LostNames<'a>,
    /// The names that have been reported as unknown or not imported in the file being typed. One declaration or import
    /// cures all uses of a name, so one error is enough.
    pub unknown_names: FxHashSet<String>,
    /// For each file, whether the one being typed is it or imports it, directly or not.
    pub visible: Vec<bool>,
    /// What `record_with_field` has answered in the file being typed.
    pub only_record_with: FxHashMap<&'a str, Option<RecordId>>,
    pub locals: Locals<'a>,
    pub context: Context,
    /// Where the name of the claim that is being typed stands.
    pub current_claim: Span,
    /// Whether that claim is a procedure.
    pub in_procedure: bool,
    /// It is there just while the body of a procedure is typed.
    pub body: Option<Body>,
    /// How many loops are around the statement that is being typed.
    pub open_loops: usize,
    /// The names of the blocks around it, outermost first.
    pub open_blocks: Vec<&'a str>,
    /// Whether an `old` is around the expression that is being typed.
    pub in_old: bool,
}

impl<'a> Checker<'a> {
    pub fn report(&mut self, error: Diagnostic) -> Reported {
        if !self.has_given_up() {
            self.errors.push(error);
        }
        Reported
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Checked<T> {
        Err(self.report(error))
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        if self.module.warnings.len() < limits::ERRORS {
            self.module.warnings.push(warning);
        }
    }

    /// Whether there are more errors than a run reports.
    pub fn has_given_up(&self) -> bool {
        self.errors.len() > limits::ERRORS
    }

    /// Checks every item, so that an error in one does not hide those in the others.
    pub fn each<I, T>(
        &mut self,
        items: impl IntoIterator<Item = I>,
        mut check: impl FnMut(&mut Self, I) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        let mut results = Vec::new();
        for item in items {
            if self.has_given_up() {
                return Err(Reported);
            }
            results.push(check(self, item));
        }
        results.into_iter().collect()
    }

    /// Runs `check` in another context.
    pub fn within<T>(&mut self, context: Context, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = check(self);
        self.context = outer;
        result
    }

    /// Runs `check`, and then forgets the local names that it added.
    pub fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.locals.start_scope();
        let result = check(self);
        self.locals.end_scope(start);
        result
    }

    /// Adds an expression to the module.
    pub fn add(&mut self, kind: ExprKind, ty: TypeId, span: Span) -> ExprId {
        self.module.exprs.push(Expr { kind, ty, span })
    }

    pub fn intern(&mut self, ty: Type) -> TypeId {
        self.module.types.intern(ty)
    }

    /// The source at `span` for a message, or `...` if it is too long for one.
    pub fn quote(&self, span: Span) -> &'a str {
        let text = &self.files[span.file].text[span.start..span.end];
        if text.len() > LONGEST_QUOTE || text.contains(char::is_control) { "..." } else { text }
    }

    /// What the messages call the code that is being typed.
    pub fn code(&self) -> &'static str {
        if self.body.is_some() { "a procedure's code" } else { "a program's code" }
    }

    /// Refuses `what` where only a term may stand. A term is what the paper gives a scope: it has no quantifier and
    /// none of the three-valued connectives.
    pub fn only_in_formulas(&mut self, what: &str, span: Span, help: Option<&str>) -> Checked<()> {
        let (place, note) = match self.context {
            Context::Formula | Context::OnEntry | Context::Assertion => return Ok(()),
            Context::Code => (self.code(), "code is executed, and this is only for assertions"),
            Context::FunctionBody => ("a function's body", "a function's body is a term, and this makes a formula"),
            Context::Scoped => ("`scope`", "only a term has a scope, and this makes a formula"),
        };
        let predicate = (self.context == Context::FunctionBody).then_some("a `predicate` may hold any formula");
        let error = Diagnostic::error(format!("{what} cannot stand in {place}")).at(span, "").note(note);
        self.fail(error.maybe_help(help.or(predicate)))
    }

    /// Refuses `what` in an expression that is executed.
    pub fn not_in_code(&mut self, what: &str, span: Span) -> Checked<()> {
        if self.context != Context::Code {
            return Ok(());
        }
        let error = Diagnostic::error(format!("{what} cannot stand in {}", self.code()))
            .at(span, "this is only for specifications")
            .note("code computes with the integers, booleans and pointers that memory holds");
        self.fail(error)
    }
}
