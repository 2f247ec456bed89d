//! Procedures: each is a declaration, which has its body, and a statement, which has its contract.

use scopecert_base::source::Span;
use scopecert_ir::{Callee, Claim, ClaimId, ExprId, Procedure, VariableId};
use scopecert_kernel::internals::{self as kernel, Declaration, Kind, Op, Program, Term};

use super::lowered::LoweredProcedure;
use super::lowering::{Lowering, Refusable};
use crate::code::{self, Exit};

impl Lowering<'_> {
    /// Gives each procedure its name and signature, so that any body can call it.
    pub fn declare_procedures(&mut self) -> Refusable<()> {
        for (id, claim) in self.module.claims.iter_enumerated() {
            let Some(procedure) = claim.procedure() else { continue };
            let index = self.terms.declarations.len();
            let names = locals_in_order(claim, procedure).map(|(number, local)| match &self.module[local].name[..] {
                "" => format!("temp.{number}"),
                name => name.to_owned(),
            });
            let declaration = Declaration { names: names.collect(), ..Declaration::new(Kind::Procedure, &claim.name) };
            self.terms.declarations.push(declaration);
            let parameters = self.parameter_types(&claim.parameters);
            let result = self.parameter_types(procedure.result.as_slice()).pop();
            self.procedures[id] = self.attempt(claim.span, |terms| {
                let results = result.map_or(Ok(Term::NO_TYPES), |ty| terms.make(Op::Types, &[ty, Term::NO_TYPES]))?;
                terms.sign(index, parameters, results)?;
                terms.leaf(Op::Procedure, Term::default(), index as u64)
            })?;
        }
        Ok(())
    }

    /// Completes the statement of a procedure, which has its written clauses so far, and defines its body.
    pub fn procedure(
        &mut self,
        id: ClaimId,
        procedure: &Procedure,
        statement: &mut kernel::Statement,
    ) -> Refusable<LoweredProcedure> {
        let claim = &self.module[id];
        let symbol = self.procedures[id];
        let index = self.terms[symbol].payload() as usize;
        let frame = self.frame(procedure)?;
        statement.ensures.extend(frame.formulas());
        statement.program = Some(Program { code: symbol, total: procedure.total });

        let mut measure = self.specifications(procedure.variant.stated())?;
        if !procedure.total || !self.module.is_recursive(id) {
            measure.clear();
        }
        // The kernel does the same when it reads the certificate.
        self.attempt(claim.span, |terms| {
            let mut contract = statement.contract(terms, symbol)?;
            contract.measure = measure.iter().map(|&term| terms.expand(term, None)).collect::<Result<_, _>>()?;
            contract.cycle = procedure.cycle;
            terms.declarations[index].contract = contract;
            Ok(())
        })?;

        for (number, local) in locals_in_order(claim, procedure) {
            let ty = self.types[self.module[local].ty];
            self.locals[local] = self.attempt(claim.span, |terms| terms.leaf(Op::Local, ty, number))?;
        }
        self.result = procedure.result.map_or(Term::NONE, |result| self.locals[result]);
        if let Some(body) = &procedure.body {
            let lower_body = |lowering: &mut Self| lowering.block(body, claim.span);
            let code = self.leavable(code::has_return(claim), Exit::Return, claim.span, lower_body)?;
            self.attempt(claim.span, |terms| terms.define(index, code))?;
        }
        Ok(LoweredProcedure { symbol, frame, measure })
    }

    /// The code that `lower` gives. If it `is_left` by this kind of exit, it is put in a block for that to leave.
    pub fn leavable(
        &mut self,
        is_left: bool,
        exit: Exit,
        span: Span,
        lower: impl FnOnce(&mut Self) -> Refusable<Term>,
    ) -> Refusable<Term> {
        if !is_left {
            return lower(self);
        }
        self.blocks.push(exit);
        let code = lower(self)?;
        self.blocks.pop();
        self.node(Op::Labelled, &[code], span)
    }

    pub fn exit(&mut self, exit: Exit, span: Span) -> Refusable<Term> {
        let blocks = self.blocks.clone();
        self.attempt(span, |terms| exit.statement(terms, &blocks))
    }

    pub fn invocation(
        &mut self,
        callee: Callee,
        arguments: &[ExprId],
        result: Option<VariableId>,
        span: Span,
    ) -> Refusable<Term> {
        let arguments = self.each(arguments)?;
        let symbol = match callee {
            Callee::Procedure(procedure) => self.procedures[procedure],
            Callee::Alloc(ty) => self.node(Op::New, &[self.types[ty]], span)?,
            Callee::Free => {
                let [target, ..] = self.terms[self.terms[arguments[0]].ty].slots;
                self.node(Op::Free, &[target], span)?
            }
        };
        let results = Vec::from_iter(result.map(|result| self.locals[result]));
        self.attempt(span, |terms| {
            let lists = [code::list(terms, &arguments)?, code::list(terms, &results)?];
            terms.make(Op::Invoke, &[symbol, lists[0], lists[1]])
        })
    }
}

/// The kernel wants the parameters to be the first locals, and the result the next. Each comes with its number.
fn locals_in_order<'m>(claim: &'m Claim, procedure: &'m Procedure) -> impl Iterator<Item = (u64, VariableId)> + 'm {
    (0..).zip(claim.parameters.iter().chain(&procedure.result).chain(&procedure.locals).copied())
}
