//! Procedures: first the signature and the contract of each, and later its body.

use rustc_hash::FxHashMap;
use scopecert_base::diagnostic::{Diagnostic, counted};
use scopecert_base::source::Span;
use scopecert_ir::{
    Claim, ClaimId, ClaimKind, ExprId, ExprKind, Modifies, Obligation, Procedure, Statement, StatementKind, TypeId,
    Variable, VariableId, Variant,
};
use scopecert_syntax::ast::{self, Name};

use super::checker::{Body, Checked, Checker, Context, Reported};
use super::symbols::{ClaimSort, Local, Locals, Meaning, ProcedureSignature, Role, Usage};

/// A procedure whose body has yet to be typed.
pub struct Pending<'a> {
    claim: &'a ast::Claim,
    written: &'a ast::Procedure,
    /// The parameters, in scope.
    parameters: Locals<'a>,
    result: Checked<Option<TypeId>>,
    /// The module has the procedure only if its signature and its contract are right.
    id: Option<ClaimId>,
}

impl<'a> Checker<'a> {
    /// Refuses the new declaration `name` if a procedure now shares its name with a record, a variable, a function or a
    /// predicate. A certificate declares all of those in one namespace.
    pub fn refuse_namesake_of_procedure(&mut self, name: &Name) {
        let text = name.text.as_str();
        let (Some(claim), Some(symbol)) = (self.claim_symbols.get_mut(text), self.symbols.get(text)) else { return };
        if claim.sort != ClaimSort::Procedure || matches!(symbol.meaning, Meaning::Constant(_) | Meaning::Faulty) {
            return;
        }
        claim.is_declared_twice = true;
        // The error is at the procedure, unless its file does not see the other, as when that is in an importer.
        let (at, other) =
            if self.visible[symbol.span.file] { (claim.span, symbol.span) } else { (symbol.span, claim.span) };
        let error = Diagnostic::error(format!("`{text}` names both a procedure and {}", symbol.meaning.noun()))
            .at(at, "")
            .also(other, "also defined here")
            .help("rename one of them");
        self.report(error);
    }

    /// Types all of a procedure but its body, and puts it in the module.
    pub fn contract(&mut self, claim: &'a ast::Claim, written: &'a ast::Procedure) -> Pending<'a> {
        // The result comes first, so that no parameter hides a constant in its type.
        let result = written.result.as_ref().map(|result| self.unit_type(result)).transpose();
        let parameters = self.parameters(&claim.parameters, Self::unit_type);
        if let (Ok(parameters), Ok(result)) = (parameters.clone(), result) {
            self.signatures.insert(&claim.name.text, ProcedureSignature { parameters, result });
        }
        let id = self.clauses(claim, written, parameters, result).ok().and_then(|typed| self.add_claim(typed));
        Pending { claim, written, parameters: std::mem::take(&mut self.locals), result, id }
    }

    /// The procedure with its clauses, and with no statement yet.
    fn clauses(
        &mut self,
        claim: &'a ast::Claim,
        written: &'a ast::Procedure,
        parameters: Checked<Vec<VariableId>>,
        result: Checked<Option<TypeId>>,
    ) -> Checked<Claim> {
        self.context = Context::OnEntry;
        let requires = self.each(&claim.requires, Self::formula);
        let regions = self.each(&written.modifies, |checker, item| checker.region(item, "modifies"));
        let frees = self.each(&written.frees, Self::freed);
        let variant = self.measure_of_recursion(written);
        let span = written.result.as_ref().map_or(claim.name.span, |ty| ty.span);
        let mut variable = |ty| self.module.variables.push(Variable { name: "result".to_owned(), span, ty });
        let result = result.map(|ty| ty.map(&mut variable));
        let ensures = self.postconditions(&claim.ensures, result);
        let regions = regions?;
        let procedure = Procedure {
            result: result?,
            modifies: if written.modifies_everything { Modifies::Everything } else { Modifies::Only(regions) },
            frees: frees?,
            variant: variant?,
            body: written.body.as_ref().map(|_| Vec::new()),
            locals: Vec::new(),
            total: false,
            cycle: 0,
        };
        Ok(Claim {
            name: claim.name.text.clone(),
            span: claim.name.span,
            imported: claim.name.span.file != 0,
            parameters: parameters?,
            requires: requires?,
            ensures: ensures?,
            kind: ClaimKind::Procedure(Box::new(procedure)),
        })
    }

    /// The `ensures`, where `result` is the value returned unless the source has a `result` of its own.
    fn postconditions(
        &mut self,
        ensures: &'a [ast::Expr],
        result: Checked<Option<VariableId>>,
    ) -> Checked<Vec<ExprId>> {
        self.context = Context::Assertion;
        self.scoped(|checker| {
            if checker.locals.get("result").is_none() && !checker.has_own("result", Usage::Value) {
                match result {
                    Ok(Some(variable)) => checker.locals.push("result", Local::Variable(variable)),
                    Ok(None) => {}
                    Err(Reported) => checker.locals.push("result", Local::Faulty),
                }
            }
            checker.each(ensures, Self::formula)
        })
    }

    fn measure_of_recursion(&mut self, written: &'a ast::Procedure) -> Checked<Variant> {
        let variant = self.variant(&written.variant)?;
        if written.body.is_some() || variant.stated().is_empty() {
            return Ok(variant);
        }
        let error = Diagnostic::error("an `extern` procedure has no measure")
            .at(self.span_of_all(variant.stated()), "")
            .help("to assume that it ends, write `decreases _;`");
        self.fail(error)
    }

    /// The span from the first of `exprs`, of which there is one at least, to the last.
    fn span_of_all(&self, exprs: &[ExprId]) -> Span {
        Span { end: self.module[exprs[exprs.len() - 1]].span.end, ..self.module[exprs[0]].span }
    }

    /// Types the body of a procedure, if it has one, and gives it to the procedure in the module.
    pub fn procedure_body(&mut self, pending: Pending<'a>) {
        let Some(written) = &pending.written.body else { return };
        self.start_claim(pending.claim);
        self.context = Context::Assertion;
        for &name in pending.parameters.names() {
            let local = match pending.parameters.get(name) {
                Some(Local::Variable(variable)) => Local::Changing(variable, Role::Parameter),
                _ => Local::Faulty,
            };
            self.locals.push(name, local);
        }
        self.body = Some(Body { result: pending.result, locals: Vec::new() });
        let statements = self.block(written);
        let body = self.body.take();
        let (Ok(mut statements), Some(body), Some(id)) = (statements, body, pending.id) else { return };

        self.allow_for_reuse(&statements);
        if self.flow(written).reaches_end && matches!(body.result, Ok(Some(_))) {
            let span = pending.written.end;
            let condition = self.add(ExprKind::Bool(false), TypeId::BOOL, span);
            statements
                .push(Statement { kind: StatementKind::Require { condition, obligation: Obligation::Result }, span });
        }
        if let ClaimKind::Procedure(procedure) = &mut self.module.claims[id].kind {
            procedure.body = Some(statements);
            procedure.locals = body.locals;
        }
    }

    /// Refuses measures of different lengths in one cycle of calls, since those cannot be compared. Each cycle gives
    /// one error at most.
    pub fn refuse_unlike_measures(&mut self) {
        // For each cycle, its first measure, or `None` once it has an error.
        let mut first_in_cycle: FxHashMap<usize, Option<&[ExprId]>> = FxHashMap::default();
        let mut errors = Vec::new();
        for procedure in self.module.claims.iter().filter_map(Claim::procedure) {
            let Variant::Stated(measure) = &procedure.variant else { continue };
            let first = first_in_cycle.entry(procedure.cycle).or_insert(Some(measure));
            let Some(first) = first.take_if(|first| first.len() != measure.len()) else { continue };
            let error = Diagnostic::error("the measures in a cycle of calls have different lengths")
                .at(self.span_of_all(measure), format!("this has {}", counted(measure.len(), "item")))
                .also(self.span_of_all(first), format!("this has {}", counted(first.len(), "item")))
                .help("pad the shorter one with constants, as in `decreases n, 0;`");
            errors.push(error);
        }
        for error in errors {
            self.report(error);
        }
    }
}
