//! The contract of a function.

use std::rc::Rc;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_syntax_c::acsl::{Clause, ClauseKind, Contract, Term};
use scopecert_syntax_c::code::{Name, Parameter};

use super::assembly::Assembly;
use super::context::Context;
use crate::error::{Result, invalid, refused, unsupported};
use crate::symbols::{Fact, FunctionId, Interface};
use crate::target::expr::{Expr, Op};
use crate::target::memories::{NOW, OLD, at, settle};
use crate::translation::Fault;
use crate::translator::Translator;
use crate::types::Type;
use crate::value::{Place, Value};

impl Translator<'_> {
    pub fn interface(&mut self, id: FunctionId) -> Result<Rc<Interface>> {
        let unit = self.functions[id].declarations[0].unit;
        self.apart(unit, |translator| translator.assemble(id)).map(Rc::new)
    }

    fn assemble(&mut self, id: FunctionId) -> Result<Interface> {
        let may_exit = self.known.as_ref().is_some_and(|known| known.exiting.contains(&id));
        let interface = Interface { may_exit, ..Interface::default() };
        let mut assembly =
            Assembly { id, interface, assigns: None, on_entry: Context::on_entry(), on_return: Context::on_return() };
        self.parameters(&mut assembly)?;
        self.result_of(&mut assembly)?;
        for (declaration, contract) in self.functions[id].contracts() {
            self.unit = declaration.unit;
            let names = declaration.parameters.iter().map(|parameter| parameter.name.as_ref());
            let bindings = names
                .zip(&assembly.interface.arguments)
                .filter_map(|(name, value)| Some((name?.text.clone(), value.clone())));
            assembly.on_entry.bindings = bindings.collect();
            assembly.on_return.bindings = assembly.on_entry.bindings.clone();
            self.contract(contract, &mut assembly)?;
        }
        self.finish_frame(&mut assembly)?;
        let mut interface = assembly.interface;
        interface.contract.ensures.extend(self.sizes_postcondition(id));
        self.found.sizing.extend(self.frame.has_fresh.then_some(id));
        self.found.freeing.extend((!interface.contract.frees.is_empty()).then_some(id));
        interface.names = self.frame.names.clone();
        interface.facts = self.frame.facts.clone();
        Ok(interface)
    }

    /// They have the names that the definition gives them, if there is one.
    fn parameters(&mut self, assembly: &mut Assembly) -> Result<()> {
        let function = &self.functions[assembly.id];
        let preferred = function
            .definition()
            .map(|(declaration, _)| declaration)
            .or(function.contracts().first().map(|(declaration, _)| *declaration));
        let written: &[Parameter] = preferred.unwrap_or(function.declarations[0]).parameters;
        for (parameter, ty) in written.iter().zip(function.parameters.clone()) {
            let unnamed = Name { text: "unnamed".into(), span: parameter.ty.span };
            let (variables, value) = self.spread(parameter.name.as_ref().unwrap_or(&unnamed), &ty, Self::stored)?;
            assembly.interface.variables.extend(variables);
            self.frame.facts.extend(value.scalars.iter().cloned().map(Fact::Parameter));
            assembly.interface.arguments.push(value);
        }
        Ok(())
    }

    /// A struct is returned in an object of its own, and `\result` is what that holds at the end.
    fn result_of(&mut self, assembly: &mut Assembly) -> Result<()> {
        let function = &self.functions[assembly.id];
        let (ty, span) = (function.result.clone(), function.head.span);
        let result = Expr::name("result").within(ty.bounds());
        let value = match ty {
            Type::Void => return Ok(()),
            Type::Array(..) => return Err(invalid("a function cannot return an array", span)),
            Type::Struct(_) => {
                self.ensure_on_return(assembly, at(NOW, "bool", Expr::call("valid", [result.clone()])), span)?;
                self.term_read(&Place::in_memory(ty, result.dereferenced()), &assembly.on_return, span)?
            }
            _ => Value::new(ty, result),
        };
        assembly.on_return.result = Some(Place::holding(value));
        Ok(())
    }

    fn contract(&mut self, contract: &Contract, assembly: &mut Assembly) -> Result<()> {
        self.clauses(&contract.clauses, &Expr::truth(true), assembly)?;
        let cases =
            contract.behaviors.iter().map(|behavior| self.behavior(behavior, assembly)).collect::<Result<Vec<_>>>()?;
        let of_all_cases = self.relate_behaviors(&contract.clauses, &cases, assembly)?;

        let assigns = self.assigns(&contract.clauses, assembly)?.or(of_all_cases);
        if assembly.assigns.is_none() {
            assembly.assigns = assigns;
        } else if let Some(assigns) = assigns {
            self.ensure_frame(assembly, Expr::truth(true), &assigns)?;
        }
        for case in cases {
            if let Some(assigns) = case.assigns {
                self.ensure_frame(assembly, case.assumes, &assigns)?;
            }
        }
        Ok(())
    }

    /// Those of a contract or of a behavior, but for `assigns`, `complete` and `disjoint`.
    pub fn clauses(&mut self, clauses: &[Clause], assumes: &Expr, assembly: &mut Assembly) -> Result<()> {
        self.requirements(clauses, assumes, assembly)?;
        self.promises(clauses, assumes, assembly)
    }

    /// The `requires` among the clauses. They come first, since every other clause may rely on them.
    fn requirements(&mut self, clauses: &[Clause], assumes: &Expr, assembly: &mut Assembly) -> Result<()> {
        for clause in clauses {
            let ClauseKind::Requires(term) = &clause.kind else { continue };
            let formula = self.formula(term, &assembly.on_entry)?;
            self.suppose(&formula, true);
            let formula = assumes.clone().implies(formula).from(term.span);
            assembly.interface.contract.requires.push(settle(&formula, OLD, &mut self.frame.names, term.span)?);
        }
        Ok(())
    }

    fn promises(&mut self, clauses: &[Clause], assumes: &Expr, assembly: &mut Assembly) -> Result<()> {
        let is_general = assumes.op == Op::Bool(true);
        for &Clause { ref kind, span } in clauses {
            match kind {
                ClauseKind::Requires(_)
                | ClauseKind::Assigns { .. }
                | ClauseKind::Complete(_)
                | ClauseKind::Disjoint(_) => {}
                ClauseKind::Ensures(term) => {
                    let formula = assumes.clone().implies(self.formula(term, &assembly.on_return)?);
                    self.ensure_on_return(assembly, formula, term.span)?;
                }
                ClauseKind::Allocates(pointers) => {
                    pointers.iter().try_for_each(|pointer| self.pointees(pointer, &assembly.on_return).map(drop))?;
                    self.remarks.push(Diagnostic::remark("this `allocates` is not claimed").at(span, ""));
                }
                ClauseKind::Exits(term) => self.exits(term, assumes, assembly)?,
                ClauseKind::Frees(pointers) if is_general => self.frees(pointers, assembly)?,
                ClauseKind::Terminates(term) if is_general => {
                    let condition = self.formula(term, &assembly.on_entry)?;
                    assembly.interface.terminates.push(settle(&condition, NOW, &mut self.frame.names, span)?);
                }
                ClauseKind::Decreases(term) if is_general && assembly.interface.contract.decreases.is_none() => {
                    let measure = self.number(term, &assembly.on_entry)?.from(term.span);
                    assembly.interface.contract.decreases = Some(settle(&measure, OLD, &mut self.frame.names, span)?);
                    self.found.measured.insert(assembly.id);
                }
                ClauseKind::Unsupported(construct) => return Err(refused(construct)),
                _ => return Err(unsupported("this clause inside a behavior, or for the second time,", span)),
            }
        }
        Ok(())
    }

    fn exits(&mut self, term: &Term, assumes: &Expr, assembly: &mut Assembly) -> Result<()> {
        let Op::Bool(may_exit) = self.formula(term, &assembly.on_entry)?.op else {
            return Err(unsupported("an `exits` that is neither `\\true` nor `\\false`", term.span));
        };
        if may_exit {
            self.found.exiting.insert(assembly.id);
        } else if assumes.op == Op::Bool(true) {
            self.found.staying.insert(assembly.id);
        } else if assembly.interface.may_exit {
            let returns =
                assumes.clone().implies(self.exited().is("==", Expr::number(0))).against(Fault::Exit, term.span);
            assembly.interface.contract.ensures.push(settle(&returns, NOW, &mut self.frame.names, term.span)?);
        }
        Ok(())
    }

    /// A postcondition speaks only of a run that returns.
    fn ensure_on_return(&mut self, assembly: &mut Assembly, formula: Expr, span: Span) -> Result<()> {
        let returns =
            if assembly.interface.may_exit { self.exited().is("==", Expr::number(0)) } else { Expr::truth(true) };
        let settled = settle(&returns.implies(formula).from(span), NOW, &mut self.frame.names, span)?;
        assembly.interface.contract.ensures.push(settled);
        Ok(())
    }
}
