//! `assigns` and `frees`.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_syntax_c::acsl::{Clause, ClauseKind, Term, TermKind};

use super::assembly::{Assembly, Assigns};
use super::context::Context;
use super::region::Region;
use crate::access::Location;
use crate::error::{Result, unsupported};
use crate::target::expr::{Expr, Op};
use crate::target::memories::{NOW, OLD, settle};
use crate::translation::Fault;
use crate::translator::Translator;

impl Translator<'_> {
    /// What the clauses let a function write, if they say.
    pub fn assigns(&mut self, clauses: &[Clause], assembly: &Assembly) -> Result<Option<Assigns>> {
        let mut assigns = None;
        for &Clause { ref kind, span } in clauses {
            if let ClauseKind::Assigns { locations, from } = kind {
                let regions = self.assigned(locations, from.as_deref(), &assembly.on_entry, span)?;
                assigns.get_or_insert(Assigns { regions: Vec::new(), span }).regions.extend(regions);
            }
        }
        Ok(assigns)
    }

    /// The regions of an `assigns`. A result is not in memory, so it names none.
    pub fn assigned(
        &mut self,
        locations: &[Term],
        from: Option<&[Term]>,
        context: &Context,
        span: Span,
    ) -> Result<Vec<Region>> {
        if let Some(sources) = from {
            for source in sources {
                self.places(source, context)?;
            }
            self.remarks.push(Diagnostic::remark("this `\\from` is not claimed").at(span, ""));
        }
        let mut regions = Vec::new();
        for location in locations.iter().filter(|location| !is_result(location)) {
            regions.extend(self.places(location, context)?);
        }
        Ok(regions)
    }

    /// That nothing but the regions differs from what it is in `memory`.
    pub fn changes_only(&mut self, memory: &str, regions: &[Region], may_exit: bool) -> Expr {
        let mut operands = vec![Expr::new(Op::Memory(memory.to_owned()), [])];
        operands.extend(regions.iter().filter_map(|region| self.modifies_item(region)));
        operands.extend(may_exit.then(|| self.exited()));
        Expr::call("changes_only", operands)
    }

    pub fn frees(&mut self, pointers: &[Term], assembly: &mut Assembly) -> Result<()> {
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

    /// A further `assigns`, which holds if `assumes` did. It is left out if the function's own says as much.
    pub fn ensure_frame(
        &mut self,
        assembly: &mut Assembly,
        assumes: Expr,
        &Assigns { ref regions, span }: &Assigns,
    ) -> Result<()> {
        let own: Vec<_> = regions.iter().map(|region| self.modifies_item(region)).collect();
        let is_implied = assembly
            .assigns
            .as_ref()
            .is_some_and(|all| all.regions.iter().all(|region| own.contains(&self.modifies_item(region))));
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
    pub fn finish_frame(&mut self, assembly: &mut Assembly) -> Result<()> {
        let span = self.functions[assembly.id].head.span;
        let interface = &mut assembly.interface;
        interface.writes.extend((!interface.contract.frees.is_empty()).then_some(Location::Run));
        let Some(Assigns { regions, .. }) = &assembly.assigns else {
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

fn is_result(term: &Term) -> bool {
    match &term.kind {
        TermKind::Apply { name, .. } => name.text == "\\result",
        TermKind::Member(record, _) => is_result(record),
        _ => false,
    }
}
