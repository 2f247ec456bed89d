//! The annotations inside a body: assertions, and the clauses of loops.

use scopecert_syntax_c::acsl::{LoopClause, LoopClauseKind, Term};
use scopecert_syntax_c::code::Name;

use super::context::{Context, LOOP_CURRENT, Moment};
use crate::error::{Result, invalid, refused, unsupported};
use crate::target::expr::Expr;
use crate::target::memories::{NOW, settle};
use crate::translation::Fault;
use crate::translator::Translator;

impl Translator<'_> {
    pub fn assertion(&mut self, behaviors: &[Name], formula: &Term) -> Result<Expr> {
        let translated = self.for_behaviors(behaviors, formula, &Context::in_body())?;
        settle(&translated, NOW, &mut self.frame.names, formula.span)
    }

    /// With `for a, b:`, the formula need hold only if the `assumes` of one of those did on entry.
    fn for_behaviors(&mut self, behaviors: &[Name], formula: &Term, context: &Context) -> Result<Expr> {
        let assumes = |name: &Name| {
            let found = self.frame.interface.behaviors.get(&name.text).cloned();
            found.ok_or_else(|| invalid(format!("there is no behavior `{}`", name.text), name.span))
        };
        let applies = behaviors.iter().map(assumes).collect::<Result<Vec<_>>>()?.into_iter().reduce(Expr::or);
        Ok(applies.unwrap_or(Expr::truth(true)).implies(self.formula(formula, context)?).from(formula.span))
    }

    pub fn invariants(&mut self, clauses: &[LoopClause]) -> Result<Vec<Expr>> {
        let earlier = self.frame.facts.len();
        let mut invariants = Vec::new();
        for clause in clauses {
            match &clause.kind {
                LoopClauseKind::Invariant(formula) => {
                    let invariant = self.for_behaviors(&clause.behaviors, formula, &at_head())?;
                    self.suppose(&invariant, true);
                    invariants.push(settle(&invariant, NOW, &mut self.frame.names, formula.span)?);
                }
                LoopClauseKind::Unsupported(construct) => return Err(refused(construct)),
                _ if !clause.behaviors.is_empty() => return Err(unsupported("`for` before this clause", clause.span)),
                _ => {}
            }
        }
        self.frame.facts.truncate(earlier);
        Ok(invariants)
    }

    pub fn variant(&mut self, clauses: &[LoopClause]) -> Result<Option<Expr>> {
        let mut variant = None;
        for clause in clauses {
            let LoopClauseKind::Variant(term) = &clause.kind else { continue };
            if variant.is_some() {
                return Err(invalid("a loop has at most one variant", clause.span));
            }
            let number = self.number(term, &at_head())?;
            variant = Some(settle(&number.from(term.span), NOW, &mut self.frame.names, term.span)?);
        }
        Ok(variant)
    }

    /// `loop assigns` as invariants: all that it does not name is as it was at the label `entry`. The assignments of the
    /// loop to locals are those from number `first_assignment` on.
    pub fn loop_frame(
        &mut self,
        clauses: &[LoopClause],
        entry: &str,
        first_assignment: usize,
        changes_memory: bool,
    ) -> Result<Vec<Expr>> {
        let mut regions = Vec::new();
        let mut first_clause = None;
        for clause in clauses {
            let LoopClauseKind::Assigns { locations, from } = &clause.kind else { continue };
            first_clause = first_clause.or(Some(clause.span));
            regions.extend(self.assigned(locations, from.as_deref(), &at_head(), clause.span)?);
        }
        let Some(span) = first_clause else { return Ok(Vec::new()) };

        let named: Vec<&Expr> = regions.iter().flat_map(|region| region.place.scalars.iter().flatten()).collect();
        let mut invariants = Vec::new();
        for (object, local) in &self.frame.assignments[first_assignment..] {
            let label = &mut self.frame.labels[entry];
            if object.index() < label.objects && !named.contains(&local) {
                let name = local.as_name().unwrap_or_default();
                let snapshot = label
                    .snapshots
                    .entry(name.to_owned())
                    .or_insert_with(|| self.frame.names.made_up(&format!("{name}_at{entry}")));
                invariants
                    .push(Expr::name(name).is("==", Expr::name(snapshot.clone())).against(Fault::LoopAssigns, span));
            }
        }
        invariants.dedup();
        if changes_memory {
            let memory = self.use_moment(&Moment::new(entry));
            let may_exit = self.frame.interface.may_exit;
            let formula = self.changes_only(&memory, &regions, may_exit).against(Fault::LoopAssigns, span);
            invariants.push(settle(&formula, NOW, &mut self.frame.names, span)?);
        }
        Ok(invariants)
    }
}

fn at_head() -> Context {
    let mut context = Context::in_body();
    context.labels.push((LOOP_CURRENT.to_owned(), Moment::new(NOW)));
    context
}
