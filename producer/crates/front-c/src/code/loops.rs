//! Loops (C11 6.8.5). All three become a `while` whose head is the point at which ACSL's invariant holds:
//!
//! ```text
//! while (true) { what the condition does; if (!condition) { break; } body; step; }        while and for
//! while (true) { body; what the condition does; if (!condition) { break; } }              do
//! ```
//!
//! A condition that does nothing but give a value stays that of the `while`.

use scopecert_base::source::Span;
use scopecert_syntax_c::acsl::LoopClauseKind;
use scopecert_syntax_c::ast::Loop;

use crate::error::{Result, invalid};
use crate::frame::TargetKind;
use crate::logic::context::{LOOP_CURRENT, LOOP_ENTRY};
use crate::target::expr::{Expr, Op};
use crate::target::statement::{Kind, Statement};
use crate::translation::Fault;
use crate::translator::Translator;

impl Translator<'_> {
    pub fn repeat(&mut self, repeated: &Loop, span: Span) -> Result<()> {
        if let Some(start) = &repeated.start {
            self.statement(start)?;
        }
        let outer_labels = self.frame.label_names.clone();
        let entry = self.label(LOOP_ENTRY, repeated.keyword);
        let first_assignment = self.frame.assignments.len();

        self.add_target(TargetKind::Break, None);
        let (mut body, condition) = self.capture(|translator| translator.round(repeated))?;
        self.frame.targets.pop();
        // The labels of the body have gone with it.
        self.frame.label_names = outer_labels.clone();
        self.frame.label_names.insert(LOOP_ENTRY.to_owned(), entry.clone());

        let changes_memory = |statement: &Statement| match &statement.kind {
            Kind::Assign(place, _) => place.as_name().is_none_or(|name| !self.frame.names.is_own(name)),
            kind => matches!(kind, Kind::Call(..)),
        };
        let changes_memory = body.iter().any(|statement| statement.has(&changes_memory));
        let mut invariants = self.invariants(&repeated.clauses)?;
        invariants.extend(self.loop_frame(&repeated.clauses, &entry, first_assignment, changes_memory)?);
        invariants.extend(self.sizes_invariants(&body, &entry, repeated.keyword));
        let mut variant = self.variant(&repeated.clauses)?;
        let is_claimed_to_end =
            self.known.as_ref().zip(self.frame.function).is_some_and(|(known, id)| known.is_total(id));
        if !repeated.clauses.iter().any(|clause| matches!(clause.kind, LoopClauseKind::Variant(_))) {
            if self.frame.ghost.is_some() {
                return Err(invalid("a ghost loop needs a `loop variant`", repeated.keyword));
            }
            self.found.endless.extend(self.frame.function);
        } else if let Some(variant) = variant.take_if(|_| !is_claimed_to_end) {
            self.assert_progress(&mut body, variant, repeated.keyword);
        }
        self.frame.label_names = outer_labels;
        self.emit(Kind::While { condition, invariants, variant, body }, span);
        Ok(())
    }

    /// Emits the body of the `while`, and returns its condition.
    fn round(&mut self, repeated: &Loop) -> Result<Expr> {
        let keyword = repeated.keyword;
        self.label(LOOP_CURRENT, keyword);
        let invariants = if self.reallocates() { self.invariants(&repeated.clauses)? } else { Vec::new() };
        let memo = self.start_remembering(&invariants, keyword);
        let mut condition = Expr::truth(true).from(keyword);
        if repeated.tests_first {
            let (statements, test) = self.capture(|translator| translator.loop_condition(repeated))?;
            if statements.is_empty() {
                condition = test;
            } else {
                self.frame.statements.extend(statements);
                self.break_unless(test, keyword);
            }
        }

        let mut start = self.frame.statements.len();
        self.add_target(TargetKind::Continue, Some("round"));
        self.substatement(&repeated.body)?;
        self.land(&mut start, keyword);

        if let Some(step) = &repeated.step {
            self.frame.accesses.clear();
            self.effect(step)?;
        }
        if !repeated.tests_first {
            let test = self.loop_condition(repeated)?;
            self.break_unless(test, keyword);
        }
        self.stop_remembering(memo, keyword);
        Ok(condition)
    }

    fn loop_condition(&mut self, repeated: &Loop) -> Result<Expr> {
        self.frame.accesses.clear();
        let Some(condition) = &repeated.condition else { return Ok(Expr::truth(true).from(repeated.keyword)) };
        self.condition(condition)
    }

    fn break_unless(&mut self, test: Expr, span: Span) {
        let leave = Statement { kind: Kind::Break(None), span };
        if test.op == Op::Bool(false) {
            self.frame.statements.push(leave);
        } else {
            self.emit(Kind::If(test, Vec::new(), vec![leave]), span);
        }
    }

    /// A procedure that is not claimed to end needs no measure. A variant that is written is proved all the same.
    fn assert_progress(&mut self, body: &mut Vec<Statement>, variant: Expr, span: Span) {
        let span = variant.origin.unwrap_or(span);
        let name = self.frame.names.made_up("variant");
        let before = Expr::name(&name);
        let falls = Expr::number(0).is("<=", before.clone()).and(variant.clone().is("<", before));
        body.insert(0, Statement { kind: Kind::Let(name, variant), span });
        body.push(Statement { kind: Kind::Assert(falls.against(Fault::Variant, span)), span });
    }
}
