//! A function as a procedure.

use std::rc::Rc;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_syntax_c::ast;

use super::unwritten::check_reads;
use crate::error::{Error, Result, invalid};
use crate::frame::{Label, Scope};
use crate::symbols::{FunctionDeclaration, FunctionId, Interface};
use crate::target::expr::{Expr, Op, Variable};
use crate::target::item::Item;
use crate::target::statement::{Kind, Statement};
use crate::translation::Fault;
use crate::translator::Translator;
use crate::types::{INT, Type};
use crate::value::Value;

impl Translator<'_> {
    pub fn interface_of(&self, id: FunctionId) -> Result<Rc<Interface>> {
        let function = &self.functions[id];
        function.interface.clone().unwrap_or_else(|| Err(invalid("a call is not constant", function.head.span)))
    }

    /// There is no item if the contract has an error, and no body if that has one.
    pub fn procedure(&mut self, id: FunctionId) -> (Option<Item>, Option<Error>) {
        let interface = match self.interface_of(id) {
            Ok(interface) => interface,
            Err(error) => return (None, Some(error)),
        };
        let mut error = None;
        let mut body = None;
        if let Some((declaration, definition)) = self.functions[id].definition() {
            match self.apart(declaration.unit, |translator| translator.body(id, &interface, declaration, definition)) {
                Ok(statements) => body = Some(statements),
                Err(found) => error = Some(found),
            }
        }
        let mut contract = interface.contract.clone();
        if body.is_none() {
            let ends = interface.terminates.iter().any(|condition| condition.op == Op::Bool(true));
            contract.decreases = ends.then(|| Expr::name("_"));
            self.found.calls.remove(&id);
            self.found.endless.remove(&id);
            self.found.endless.extend((!ends).then_some(id));
        }
        self.remark_on_measure(id, contract.decreases.as_ref().filter(|_| body.is_some()));

        let result = self.returned(&self.functions[id].result);
        let ty = if result == Type::Void { String::new() } else { self.stored(&result) };
        let end =
            self.functions[id].definition().map_or(self.functions[id].head.span, |(_, definition)| definition.end);
        let head = Variable { ty, ..self.functions[id].head.clone() };
        (Some(Item::Procedure { head, parameters: interface.variables.clone(), contract, body, end }), error)
    }

    fn remark_on_measure(&mut self, id: FunctionId, measure: Option<&Expr>) {
        let is_unproved = self.known.as_ref().is_some_and(|known| known.recursive.contains(&id) && !known.is_total(id));
        if let Some(span) = measure.and_then(|measure| measure.origin).filter(|_| is_unproved) {
            let remark = Diagnostic::remark("this `decreases` is not claimed").at(span, "");
            self.remarks.push(remark.note("the function reaches a loop or a recursion that has no variant"));
        }
    }

    fn body(
        &mut self,
        id: FunctionId,
        interface: &Rc<Interface>,
        declaration: FunctionDeclaration,
        definition: &ast::Function,
    ) -> Result<Vec<Statement>> {
        let span = self.functions[id].head.span;
        self.frame.function = Some(id);
        self.frame.interface = interface.clone();
        self.frame.names = interface.names.clone();
        self.frame.facts = interface.facts.clone();
        self.frame.scopes.push(Scope::default());

        for formula in &interface.on_entry {
            self.emit(Kind::Assert(formula.clone()), formula.origin.unwrap_or(span));
        }
        if self.known.as_ref().is_some_and(|known| !known.is_total(id)) {
            for condition in &interface.terminates {
                let span = condition.origin.unwrap_or(span);
                self.emit(Kind::Assert(condition.clone().inverted().against(Fault::Termination, span)), span);
            }
        }
        for (parameter, entry) in declaration.parameters.iter().zip(&interface.arguments) {
            if let Some(name) = &parameter.name {
                let is_const = parameter.ty.is_const && !entry.ty.is_pointer();
                self.declare_parameter(name, entry, is_const)?;
            }
        }
        let memo = self.start_remembering(&interface.contract.requires, span);
        self.items(&definition.body, None)?;
        self.fall_off_the_end(id, definition.end)?;
        self.stop_remembering(memo, span);
        self.found.sizing.extend(self.frame.has_fresh.then_some(id));

        let mut body = std::mem::take(&mut self.frame.statements);
        self.complete_labels(&mut body);
        Ok(check_reads(body, &mut self.frame.names))
    }

    /// `main` returns 0 (C11 5.1.2.2.3). Any other function with a result faults.
    fn fall_off_the_end(&mut self, id: FunctionId, end: Span) -> Result<()> {
        let function = &self.functions[id];
        match function.result {
            _ if matches!(self.frame.statements.last(), Some(Statement { kind: Kind::Return(_), .. })) => Ok(()),
            Type::Void if !self.frame.interface.may_exit => {
                self.free_locals(0, end);
                Ok(())
            }
            Type::Void => self.leave_function(Value::VOID, end),
            Type::Integer(INT) if function.head.written == "main" => {
                self.leave_function(Value::new(Type::Integer(INT), Expr::number(0)), end)
            }
            _ => Ok(()),
        }
    }

    /// Marks the present point as the label that annotations call `written`. Returns its name in the translation.
    pub fn label(&mut self, written: &str, span: Span) -> String {
        let name = self.frame.names.made_up(written);
        self.frame.labels.insert(name.clone(), Label { objects: self.objects.len(), ..Label::default() });
        self.frame.label_names.insert(written.to_owned(), name.clone());
        self.emit(Kind::Label(name.clone()), span);
        name
    }

    /// Only now is it known which labels are used, and which locals are read at each.
    fn complete_labels(&self, block: &mut Vec<Statement>) {
        for mut statement in std::mem::take(block) {
            let span = statement.span;
            if let Kind::Label(name) = &statement.kind {
                let label = &self.frame.labels[name];
                let snapshots =
                    label.snapshots.iter().map(|(local, value)| Kind::Let(value.clone(), Expr::name(local)));
                block.extend(snapshots.map(|kind| Statement { kind, span }));
                if !label.is_used {
                    continue;
                }
            }
            statement.blocks_mut().into_iter().for_each(|inner| self.complete_labels(inner));
            block.push(statement);
        }
    }
}
