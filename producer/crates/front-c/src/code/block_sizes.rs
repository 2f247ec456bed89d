//! Remembers the sizes of blocks in temporaries, since code cannot ask for them.
//!
//! `realloc` must know how much to copy, and `free` must know a block of no objects, which is not valid, from one that
//! has been freed. A size is remembered where a block is allocated, and where a `requires` or a loop invariant says
//! that a row is valid. It lasts until the end of the function, or of the round of the loop.
//!
//! Only the sizes of allocations need be right. Any number may be given to `realloc`: see its built-in procedure.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use crate::frame::SizedBlock;
use crate::target::expr::{Expr, Op};
use crate::target::statement::{Kind, Statement};
use crate::translator::Translator;
use crate::value::Value;

/// Where the declarations of a function's or a round's remembered blocks go.
pub struct Memo {
    statements: usize,
    blocks: usize,
}

impl Translator<'_> {
    /// Whether the present function calls `realloc`.
    pub fn reallocates(&self) -> bool {
        self.known.as_ref().zip(self.frame.function).is_some_and(|(known, id)| known.reallocating.contains(&id))
    }

    /// Starts a function or a round, at which the `formulas` hold.
    pub fn start_remembering(&mut self, formulas: &[Expr], span: Span) -> Memo {
        let memo = Memo { statements: self.frame.statements.len(), blocks: self.frame.blocks.len() };
        if self.reallocates() {
            for row in self.valid_rows(formulas) {
                let block = self.new_block(row.ty, false, span);
                let assignments = block.assignments(row.start, row.count, span);
                self.frame.blocks.push(block);
                if row.condition.op == Op::Bool(true) {
                    self.frame.statements.extend(assignments);
                } else {
                    self.emit(Kind::If(row.condition, assignments, Vec::new()), span);
                }
            }
        }
        memo
    }

    /// Declares the temporaries at the point of the `memo`, where no jump can pass them.
    pub fn stop_remembering(&mut self, memo: Memo, span: Span) {
        let declarations = self.frame.blocks.split_off(memo.blocks).into_iter().flat_map(|block| {
            [Kind::Declare(block.start, Some(Expr::name("nil"))), Kind::Declare(block.count, Some(Expr::number(1)))]
        });
        let declarations = declarations.map(|kind| Statement { kind, span });
        self.frame.statements.splice(memo.statements..memo.statements, declarations);
    }

    fn new_block(&mut self, ty: String, may_be_empty: bool, span: Span) -> SizedBlock {
        SizedBlock { start: self.temporary(ty, span), count: self.temporary("int", span), may_be_empty }
    }

    /// Notes the result of an allocation of `count` objects, if the function may need that.
    pub fn remember_block(&mut self, pointer: &Value, count: Expr, span: Span) {
        let frees =
            self.known.as_ref().zip(self.frame.function).is_some_and(|(known, id)| known.releasing.contains(&id));
        let may_be_empty = count.bounds.contains(0);
        if self.reallocates() || frees && may_be_empty {
            let ty = self.stored(&pointer.ty);
            let block = self.new_block(ty, may_be_empty, span);
            self.frame.statements.extend(block.assignments(pointer.scalar(), count, span));
            self.frame.blocks.push(block);
        }
    }

    fn blocks_of(&self, ty: &str) -> impl Iterator<Item = &SizedBlock> {
        self.frame.blocks.iter().filter(move |block| block.start.ty == ty)
    }

    pub fn remembers_blocks_of(&self, ty: &str) -> bool {
        self.blocks_of(ty).next().is_some()
    }

    /// How many objects the block at `pointer` is known to have. The latest word counts, and a block that can be freed
    /// has at least one.
    pub fn known_size(&mut self, pointer: &Expr, ty: &str, span: Span) -> Expr {
        if !self.remembers_blocks_of(ty) && !matches!(pointer.op, Op::Typed { .. }) {
            let remark = Diagnostic::remark("only the first object of the old block is known to be kept").at(span, "");
            let help = "say how large the block is, by a `\\valid` of a range in a `requires` or a loop invariant";
            self.remarks.push(remark.help(help));
        }
        self.blocks_of(ty).fold(Expr::number(1), |earlier, block| {
            let count = Expr::name(&block.count.name);
            block.starts_at(pointer).and(count.clone().is(">", Expr::number(0))).select(count, earlier)
        })
    }

    /// A block of no objects has no allocation, so there is nothing to free.
    pub fn nil_if_empty(&self, pointer: &Expr, ty: &str) -> Expr {
        let is_it =
            |block: &SizedBlock| block.starts_at(pointer).and(Expr::name(&block.count.name).is("==", Expr::number(0)));
        let is_empty = Expr::any(self.blocks_of(ty).filter(|block| block.may_be_empty).map(is_it));
        is_empty.select(Expr::name("nil"), pointer.clone())
    }

    /// Forgets the block at `pointer` if it `is_freed`, so that to free an empty one again is a fault too.
    pub fn forget_block(&mut self, pointer: &Expr, ty: &str, is_freed: Expr, span: Span) {
        let forgetting = |block: &SizedBlock| {
            let start = Expr::name(&block.start.name);
            let kept = is_freed.clone().and(block.starts_at(pointer)).select(Expr::name("nil"), start.clone());
            Statement { kind: Kind::Assign(start, kept), span }
        };
        let statements = Vec::from_iter(self.blocks_of(ty).filter(|block| block.may_be_empty).map(forgetting));
        self.frame.statements.extend(statements);
    }
}

impl SizedBlock {
    fn starts_at(&self, pointer: &Expr) -> Expr {
        pointer.clone().is("==", Expr::name(&self.start.name))
    }

    fn assignments(&self, start: Expr, count: Expr, span: Span) -> Vec<Statement> {
        let kinds =
            [Kind::Assign(Expr::name(&self.start.name), start), Kind::Assign(Expr::name(&self.count.name), count)];
        kinds.map(|kind| Statement { kind, span }).into()
    }
}
