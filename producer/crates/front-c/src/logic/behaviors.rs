//! Behaviors. The clauses of each hold if its `assumes` did on entry.
//!
//! `complete` and `disjoint` are postconditions about the entry, so that a certificate states them. They are also proved
//! on entry, so that they hold of a function that never returns.

use scopecert_syntax_c::acsl::{Behavior, Clause, ClauseKind};
use scopecert_syntax_c::code::Name;

use super::assembly::{Assembly, Assigns};
use crate::error::{Result, invalid};
use crate::target::expr::Expr;
use crate::target::memories::{NOW, settle};
use crate::translation::Fault;
use crate::translator::Translator;

/// A behavior that has been translated.
pub struct Case<'b> {
    name: &'b str,
    pub assumes: Expr,
    pub assigns: Option<Assigns>,
}

impl Translator<'_> {
    pub fn behavior<'b>(&mut self, behavior: &'b Behavior, assembly: &mut Assembly) -> Result<Case<'b>> {
        let assumes = self.assumptions(behavior, assembly)?;
        self.supposing(&assumes, true, |translator| translator.clauses(&behavior.clauses, &assumes, assembly))?;
        // These may come to stand for the whole function, so they do not rely on the `assumes`.
        let assigns = self.assigns(&behavior.clauses, assembly)?;
        Ok(Case { name: &behavior.name.text, assumes, assigns })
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

    /// Claims each `complete` and `disjoint`. If some complete behaviors all have an `assigns`, it returns their union,
    /// which is then all that the function may write.
    pub fn relate_behaviors(
        &mut self,
        clauses: &[Clause],
        cases: &[Case],
        assembly: &mut Assembly,
    ) -> Result<Option<Assigns>> {
        let mut union = None;
        for &Clause { ref kind, span } in clauses {
            let formula = match kind {
                ClauseKind::Complete(names) => {
                    let chosen = chosen(names, cases)?;
                    let all: Option<Vec<_>> = chosen.iter().map(|case| Some(case.assigns.clone()?.regions)).collect();
                    union = union.or(all.map(|all| Assigns { regions: all.concat(), span }));
                    Expr::any(chosen.iter().map(|case| case.assumes.clone())).against(Fault::IncompleteBehaviors, span)
                }
                ClauseKind::Disjoint(names) => {
                    exclude_each_other(&chosen(names, cases)?).against(Fault::OverlappingBehaviors, span)
                }
                _ => continue,
            };
            self.refuse_huge(formula.size, span)?;
            let settled = settle(&formula, NOW, &mut self.frame.names, span)?;
            assembly.interface.on_entry.push(settled.clone());
            assembly.interface.contract.ensures.push(settled);
        }
        Ok(union)
    }
}

/// The behaviors that a `complete` or a `disjoint` names.
fn chosen<'c, 'b>(names: &[Name], cases: &'c [Case<'b>]) -> Result<Vec<&'c Case<'b>>> {
    if names.is_empty() {
        return Ok(cases.iter().collect());
    }
    let find = |name: &Name| {
        let found = cases.iter().find(|case| case.name == name.text);
        found.ok_or_else(|| invalid(format!("there is no behavior `{}`", name.text), name.span))
    };
    names.iter().map(find).collect()
}

fn exclude_each_other(cases: &[&Case]) -> Expr {
    let excludes_later = |position: usize| {
        let later = Expr::any(cases[position + 1..].iter().map(|case| case.assumes.clone()));
        cases[position].assumes.clone().and(later).inverted()
    };
    Expr::all((0..cases.len().saturating_sub(1)).map(excludes_later))
}
