//! The contract of a function.
//!
//! A behavior's clauses hold if its `assumes` did on entry. `complete` and `disjoint` are postconditions about the entry,
//! so that a certificate states them, and are also proved on entry, so that they hold of a function that never returns.

use std::rc::Rc;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_syntax_c::acsl::{Behavior, Clause, ClauseKind, Contract, Term};
use scopecert_syntax_c::code::{Name, Parameter};

use super::context::Context;
use super::region::Region;
use crate::access::Location;
use crate::error::{Result, invalid, refused, unsupported};
use crate::symbols::{FunctionId, Interface};
use crate::target::expr::{Expr, Op};
use crate::target::memories::{NOW, OLD, at, settle};
use crate::translation::Fault;
use crate::translator::Translator;
use crate::types::Type;
use crate::value::{Place, Value};

/// The contracts of one function, while they are being put together.
struct Assembly {
    id: FunctionId,
    interface: Interface,
    /// What may be written, if a contract says so.
    assigns: Option<Vec<Region>>,
    /// The contexts of the contract that is being read.
    on_entry: Context,
    on_return: Context,
}

impl Translator<'_> {
    pub fn interface(&mut self, id: FunctionId) -> Result<Rc<Interface>> {
        let unit = self.functions[id].declarations[0].unit;
        self.apart(unit, |translator| translator.assemble(id)).map(Rc::new)
    }

    fn assemble(&mut self, id: FunctionId) -> Result<Interface> {
        let may_exit = self.known.as_ref().is_some_and(|known| known.may_exit(id));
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
        let always = Expr::truth(true);
        self.requirements(&contract.clauses, &always, assembly)?;
        let mut assigns = self.promises(&contract.clauses, &always, assembly)?;
        let mut by_behavior = Vec::new();
        for behavior in &contract.behaviors {
            let assumes = self.assumptions(behavior, assembly)?;
            let own = self.supposing(&assumes, true, |translator| {
                translator.requirements(&behavior.clauses, &assumes, assembly)?;
                translator.promises(&behavior.clauses, &assumes, assembly)
            })?;
            by_behavior.push((behavior, assumes, own));
        }

        for Clause { kind, span } in &contract.clauses {
            let (ClauseKind::Complete(names) | ClauseKind::Disjoint(names)) = kind else { continue };
            let chosen = chosen(names, &by_behavior)?;
            let cases: Vec<&Expr> = chosen.iter().map(|(_, assumes, _)| assumes).collect();
            let formula = if let ClauseKind::Complete(_) = kind {
                // What each of all the cases may write is all that may be written.
                let union = chosen.iter().map(|(.., own)| own.clone()).collect::<Option<Vec<_>>>();
                assigns = assigns.or(union
                    .filter(|_| cases.iter().all(|case| self.facts_of(case, true).is_empty()))
                    .map(|all| all.concat()));
                Expr::any(cases.into_iter().cloned()).against(Fault::IncompleteBehaviors, *span)
            } else {
                let pairs =
                    (0..cases.len()).flat_map(|first| (first + 1..cases.len()).map(move |second| (first, second)));
                let apart = pairs.map(|(first, second)| cases[first].clone().and(cases[second].clone()).inverted());
                Expr::all(apart).against(Fault::OverlappingBehaviors, *span)
            };
            self.refuse_huge(formula.size, *span)?;
            let settled = settle(&formula, NOW, &mut self.frame.names, *span)?;
            assembly.interface.on_entry.push(settled.clone());
            assembly.interface.contract.ensures.push(settled);
        }

        if assembly.assigns.is_none() {
            assembly.assigns = assigns;
        } else if let Some(regions) = assigns {
            self.ensure_frame(assembly, always, &regions, contract.span)?;
        }
        for (behavior, assumes, own) in by_behavior {
            if let Some(regions) = own {
                let clause = behavior.clauses.iter().find(|clause| matches!(clause.kind, ClauseKind::Assigns { .. }));
                self.ensure_frame(
                    assembly,
                    assumes,
                    &regions,
                    clause.map_or(behavior.name.span, |clause| clause.span),
                )?;
            }
        }
        Ok(())
    }

    fn assumptions(&mut self, behavior: &Behavior, assembly: &mut Assembly) -> Result<Expr> {
        let mut assumes = Expr::truth(true);
        for formula in &behavior.assumes {
            assumes = assumes
                .clone()
                .and(self.supposing(&assumes, true, |translator| translator.formula(formula, &assembly.on_entry))?);
        }
        if assembly.interface.behaviors.insert(behavior.name.text.clone(), assumes.clone()).is_some() {
            return Err(invalid(format!("there are two behaviors `{}`", behavior.name.text), behavior.name.span));
        }
        Ok(assumes)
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

    /// The other clauses. Returns what they let the function write, if they say.
    fn promises(&mut self, clauses: &[Clause], assumes: &Expr, assembly: &mut Assembly) -> Result<Option<Vec<Region>>> {
        let is_general = assumes.op == Op::Bool(true);
        let mut assigns: Option<Vec<Region>> = None;
        for &Clause { ref kind, span } in clauses {
            match kind {
                ClauseKind::Requires(_) | ClauseKind::Complete(_) | ClauseKind::Disjoint(_) => {}
                ClauseKind::Ensures(term) => {
                    let formula = assumes.clone().implies(self.formula(term, &assembly.on_return)?);
                    self.ensure_on_return(assembly, formula, term.span)?;
                }
                ClauseKind::Assigns { locations, from } => {
                    assigns.get_or_insert_default().extend(self.assigned(
                        locations,
                        from.as_deref(),
                        &assembly.on_entry,
                        span,
                    )?);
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
        Ok(assigns)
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

    fn frees(&mut self, pointers: &[Term], assembly: &mut Assembly) -> Result<()> {
        for term in pointers {
            for region in self.pointees(term, &assembly.on_entry)? {
                let set = self
                    .addresses(&region)
                    .ok_or_else(|| unsupported("such a set of pointers in `frees`", term.span))?;
                let item = if set.op == Op::Set && set.operands.len() == 1 { set.operands[0].clone() } else { set };
                assembly.interface.contract.frees.push(settle(
                    &item.from(term.span),
                    OLD,
                    &mut self.frame.names,
                    term.span,
                )?);
            }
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

    /// A further `assigns`, which holds if `assumes` did. It is left out if the function's own says as much.
    fn ensure_frame(&mut self, assembly: &mut Assembly, assumes: Expr, regions: &[Region], span: Span) -> Result<()> {
        let own: Vec<_> = regions.iter().map(|region| self.modifies_item(region)).collect();
        let is_implied = assembly
            .assigns
            .as_ref()
            .is_some_and(|all| all.iter().all(|region| own.contains(&self.modifies_item(region))));
        if !is_implied {
            let formula = assumes.implies(self.changes_only(OLD, regions, assembly.interface.may_exit));
            assembly.interface.contract.ensures.push(settle(
                &formula.against(Fault::Assigns, span),
                NOW,
                &mut self.frame.names,
                span,
            )?);
        }
        Ok(())
    }

    /// The `modifies` clause, and what a call is taken to write.
    fn finish_frame(&mut self, assembly: &mut Assembly) -> Result<()> {
        let span = self.functions[assembly.id].head.span;
        let interface = &mut assembly.interface;
        interface.writes.extend((!interface.contract.frees.is_empty()).then_some(Location::Run));
        let Some(regions) = &assembly.assigns else {
            interface.contract.modifies.push(Expr::name("*"));
            interface.writes.push(Location::AllMemory);
            return Ok(());
        };
        for region in regions {
            let Some(item) = self.modifies_item(region) else { continue };
            let item =
                Expr { origin: region.place.memory.as_ref().and_then(|place| place.origin).or(item.origin), ..item };
            interface.contract.modifies.push(settle(&item, OLD, &mut self.frame.names, span)?);
            self.locations(&region.place, span, &mut interface.writes)?;
        }
        interface.contract.modifies.extend(interface.may_exit.then(|| self.exited()));
        Ok(())
    }
}

/// The behaviors that a `complete` or a `disjoint` names.
fn chosen<'b, T, U>(names: &[Name], behaviors: &'b [(&Behavior, T, U)]) -> Result<Vec<&'b (&'b Behavior, T, U)>> {
    if names.is_empty() {
        return Ok(behaviors.iter().collect());
    }
    let find = |name: &Name| {
        let found = behaviors.iter().find(|(behavior, ..)| behavior.name.text == name.text);
        found.ok_or_else(|| invalid(format!("there is no behavior `{}`", name.text), name.span))
    };
    names.iter().map(find).collect()
}
