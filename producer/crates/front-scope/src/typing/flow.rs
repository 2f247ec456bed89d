//! Where control can go in a procedure, by its syntax alone.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_syntax::ast::{ExprKind, Statement, StatementKind};

use super::checker::Checker;

/// The ways out of a statement or a block, but for `return` and `continue`.
#[derive(Clone, Copy)]
pub struct Flow {
    pub reaches_end: bool,
    /// Whether it reaches a `break` of the loop around it.
    breaks: bool,
}

const STRAIGHT: Flow = Flow { reaches_end: true, breaks: false };

impl Checker<'_> {
    /// The flow of a block. Warns of the first statement in it that is never reached.
    pub fn flow(&mut self, block: &[Statement]) -> Flow {
        let mut flow = STRAIGHT;
        for (position, statement) in block.iter().enumerate() {
            let own = self.flow_of_statement(statement);
            flow = Flow { reaches_end: own.reaches_end, breaks: flow.breaks || own.breaks };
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

    fn flow_of_statement(&mut self, statement: &Statement) -> Flow {
        match &statement.kind {
            StatementKind::Return(_) | StatementKind::Continue => Flow { reaches_end: false, breaks: false },
            StatementKind::Break => Flow { reaches_end: false, breaks: true },
            StatementKind::If { then, otherwise, .. } => {
                let then = self.flow(then);
                let otherwise = self.flow(otherwise);
                Flow { reaches_end: then.reaches_end || otherwise.reaches_end, breaks: then.breaks || otherwise.breaks }
            }
            StatementKind::While { condition, body, .. } => {
                let is_endless = matches!(condition.kind, ExprKind::Bool(true));
                Flow { reaches_end: self.flow(body).breaks || !is_endless, breaks: false }
            }
            StatementKind::For(repeated) => {
                self.flow(&repeated.body);
                STRAIGHT
            }
            _ => STRAIGHT,
        }
    }
}
