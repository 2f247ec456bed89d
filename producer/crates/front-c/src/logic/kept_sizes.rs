//! Carries the exact size of a new block, which `\fresh` states, across calls and loops.
//!
//! No frame says that a block has not grown. So the functions that one with a `\fresh` reaches also ensure that, where
//! they can: a block that is freed may come back at the same address with another size. This only adds to what is
//! proved.

use scopecert_base::source::Span;

use super::context::Moment;
use crate::builtins::sizes_kept;
use crate::symbols::FunctionId;
use crate::target::expr::{Expr, Op};
use crate::target::memories::OLD;
use crate::target::statement::{Kind, Statement};
use crate::translation::Fault;
use crate::translator::Translator;

impl Translator<'_> {
    /// The postcondition of a function that keeps the sizes of the blocks that were there on entry.
    pub fn sizes_postcondition(&mut self, id: FunctionId) -> Option<Expr> {
        let span = self.functions[id].head.span;
        self.known.as_ref()?.keeping_sizes.contains(&id).then(|| self.sizes_kept_since(OLD, span))
    }

    /// The invariants of a loop that starts at the label `entry`. One without a call leaves all blocks as they are.
    pub fn sizes_invariants(&mut self, body: &[Statement], entry: &str, span: Span) -> Vec<Expr> {
        let Some((known, id)) = self.known.as_ref().zip(self.frame.function) else { return Vec::new() };
        let calls = |test: &dyn Fn(&str) -> bool| {
            let is_such_a_call = |statement: &Statement| match &statement.kind {
                Kind::Call(_, Expr { op: Op::Call(name), .. }) => test(name),
                _ => false,
            };
            body.iter().any(|statement| statement.has(&is_such_a_call))
        };
        if !calls(&|_| true) {
            return Vec::new();
        }
        let has_own_blocks =
            known.sizing.contains(&id) && !known.freeing.contains(&id) && !calls(&|name| name == "free");
        let mut invariants = Vec::from_iter(self.sizes_postcondition(id));
        if has_own_blocks {
            let memory = self.use_moment(&Moment::new(entry));
            invariants.push(self.sizes_kept_since(&memory, span));
        }
        invariants
    }

    fn sizes_kept_since(&mut self, memory: &str, span: Span) -> Expr {
        Expr::call(sizes_kept(&mut self.built_in), [Expr::name(memory)]).against(Fault::BlockSize, span)
    }
}
