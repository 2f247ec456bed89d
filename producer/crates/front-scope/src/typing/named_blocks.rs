//! `block name { … }` and `break name;`. Blocks have names of their own, and of two with one name the inner is meant.

use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_ir::{Block, BlockLevel, StatementKind};
use scopecert_syntax::ast::{self, Name};

use super::checker::{Checked, Checker};

impl<'a> Checker<'a> {
    pub fn named_block(&mut self, name: &'a Name, body: &'a [ast::Statement]) -> Checked<StatementKind> {
        let level = BlockLevel(self.open_blocks.len());
        self.open_blocks.push(&name.text);
        let body = self.block(body);
        self.open_blocks.pop();
        Ok(StatementKind::Block(Block { level, body: body? }))
    }

    pub fn leave(&mut self, name: &Name) -> Checked<StatementKind> {
        if let Some(level) = self.open_blocks.iter().rposition(|&open| open == name.text) {
            return Ok(StatementKind::Leave(BlockLevel(level)));
        }
        let help = did_you_mean(&name.text, self.open_blocks.iter().copied())
            .unwrap_or_else(|| format!("put `block {} {{ ... }}` around the statements to leave", name.text));
        self.fail(Diagnostic::error(format!("no block `{}` is around this", name.text)).at(name.span, "").help(help))
    }
}
