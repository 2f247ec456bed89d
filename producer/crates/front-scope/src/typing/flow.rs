//! Where control can go in a procedure, by its syntax alone.

use std::collections::BTreeSet;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_syntax::ast::{ExprKind, Statement, StatementKind};

use super::checker::Checker;

/// The ways out of a statement or a block, but for `return` and `continue`.
pub struct Flow<'s> {
    pub reaches_end: bool,
    /// The `break`s that it reaches and that lead out of it: each with the name of its block, or with none if it is of
    /// the loop around it.
    breaks: BTreeSet<Option<&'s str>>,
}

impl Flow<'_> {
    fn without_breaks(reaches_end: bool) -> Self {
        Flow { reaches_end, breaks: BTreeSet::new() }
    }
}

impl Checker<'_> {
    /// The flow of a block. Warns of the first statement in it that is never reached.
    pub fn flow<'s>(&mut self, block: &'s [Statement]) -> Flow<'s> {
        let mut flow = Flow::without_breaks(true);
        for (position, statement) in block.iter().enumerate() {
            let own = self.flow_of_statement(statement);
            flow.reaches_end = own.reaches_end;
            flow.breaks.extend(own.breaks);
            if own.reaches_end {
                continue;
            }
            if let Some(next) = block.get(position + 1) {
                let warning = Diagnostic::warning("this statement is never reached")
                    .at(next.span, "")
                    .also(statement.span, "no run goes on after this");
                self.warn(warning.help("remove it, or move it up"));
            }
            break;
        }
        flow
    }

    fn flow_of_statement<'s>(&mut self, statement: &'s Statement) -> Flow<'s> {
        match &statement.kind {
            StatementKind::Return(_) | StatementKind::Continue => Flow::without_breaks(false),
            StatementKind::Break => Flow { reaches_end: false, breaks: [None].into() },
            StatementKind::Leave(name) => Flow { reaches_end: false, breaks: [Some(&name.text[..])].into() },
            StatementKind::If { then, otherwise, .. } => {
                let then = self.flow(then);
                let otherwise = self.flow(otherwise);
                Flow {
                    reaches_end: then.reaches_end || otherwise.reaches_end,
                    breaks: &then.breaks | &otherwise.breaks,
                }
            }
            StatementKind::While { condition, body, .. } => {
                let is_endless = matches!(condition.kind, ExprKind::Bool(true));
                let mut flow = self.flow(body);
                flow.reaches_end = flow.breaks.remove(&None) || !is_endless;
                flow
            }
            StatementKind::For(repeated) => {
                let mut flow = self.flow(&repeated.body);
                flow.breaks.remove(&None);
                Flow { reaches_end: true, ..flow }
            }
            StatementKind::Block { name, body } => {
                let mut flow = self.flow(body);
                flow.reaches_end |= flow.breaks.remove(&Some(&name.text[..]));
                flow
            }
            _ => Flow::without_breaks(true),
        }
    }
}
