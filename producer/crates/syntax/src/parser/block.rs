//! The grammar of blocks, and of the statements that have them.
//!
//! No rule here fails: an error in a condition, a clause or a statement leaves the blocks around and after it in the
//! tree. Where a brace is missing, the count of braces in the rest of the item says which reading is likely.

use scopecert_base::diagnostic::Diagnostic;

use super::cursor::{Parsed, Parser};
use super::lookahead::continues_place;
use super::skipping::Construct;
use crate::advice::items::ClauseOwner;
use crate::tree::SyntaxKind;

impl Parser<'_> {
    pub fn block(&mut self) {
        let start = self.mark();
        let opener = self.here();
        if self.eat("{") {
            self.statements();
            if !self.eat("}") && !self.braces_in_doubt {
                self.report(self.unexpected("`}`").also(opener, "to close this"));
                self.braces_in_doubt = true;
            }
        } else {
            self.report_missing(self.no_block());
            self.block_without_opener();
        }
        self.finish(start, SyntaxKind::Block);
    }

    /// The error for the next token, where a block must start.
    pub fn no_block(&self) -> Diagnostic {
        self.unexpected("`{`").help("a block needs braces, even around one statement")
    }

    /// What was meant as a block, though no `{` starts it. That has been reported.
    fn block_without_opener(&mut self) {
        if self.tokens.starts_item(self.position) && !self.at_local() || self.at_end() {
            return;
        }
        if self.open_blocks == 0 || self.spare_closing_braces() > 0 {
            self.braces_in_doubt = true;
            self.statements();
            self.eat("}");
        } else if self.resumed_at != Some(self.position) || self.previous().text != ";" {
            // As in C, one statement stands for the block, unless it has just been skipped with a broken condition.
            if self.tokens.starts_statement(self.position) {
                self.statement();
            } else if !self.at("}") && !self.at("else") {
                self.broken_statement(self.no_block());
            }
        }
    }

    fn statements(&mut self) {
        self.open_blocks += 1;
        while !self.at_end_of_block() {
            self.statement();
        }
        self.open_blocks -= 1;
    }

    /// Whether the block's `}` comes next, or else should have come by now.
    fn at_end_of_block(&self) -> bool {
        match self.peek().text {
            "}" => true,
            "else" => self.open_blocks > 1 && self.spare_closing_braces() < 0,
            "var" if self.at_local() => false,
            "var" | "const" if self.peek().at_margin && self.tokens.starts_item(self.position) => {
                self.spare_closing_braces() < 0
            }
            _ => self.tokens.ends_item(self.position),
        }
    }

    /// A statement, which is one level deeper than what it stands in.
    fn statement(&mut self) {
        let start = self.mark();
        if let Err(error) = self.require_room_for_levels(1, self.here()) {
            self.reject(Construct::Simple, *error);
            self.finish(start, SyntaxKind::BrokenStatement);
            return;
        }
        if self.tokens.starts_block(self.position) {
            self.broken_statement(self.unexpected("a statement"));
            return;
        }
        self.depth += 1;
        match self.statement_keyword() {
            Some(SyntaxKind::If) => self.if_statement(),
            Some(SyntaxKind::While) => self.while_statement(),
            Some(SyntaxKind::For) => self.for_statement(),
            Some(SyntaxKind::NamedBlock) => self.named_block(),
            Some(kind) => self.keyword_statement(kind),
            None => match self.recovering(Construct::BeforeBlock, Self::assignment) {
                Some(kind) => self.finish(start, kind),
                None => {
                    self.rest_of_broken_statement();
                    // The `while (c);` of a `do` loop is part of the same mistake.
                    if self.tokens[start.position].text == "do" && self.at("while") {
                        self.skip(Construct::Simple, self.position);
                    }
                    self.finish(start, SyntaxKind::BrokenStatement);
                }
            },
        }
        self.depth -= 1;
    }

    /// Reports `error` for what starts here, and is no statement.
    fn broken_statement(&mut self, error: Diagnostic) {
        let start = self.mark();
        if self.at("{") {
            self.report(error);
            self.braces_in_doubt = true;
        } else {
            self.reject(Construct::BeforeBlock, error);
        }
        self.depth += 1;
        self.rest_of_broken_statement();
        self.depth -= 1;
        self.finish(start, SyntaxKind::BrokenStatement);
    }

    /// The clauses, the block and the `else` after something that may be a misspelt `while` or `if`.
    fn rest_of_broken_statement(&mut self) {
        while self.clause_of(ClauseOwner::Loop, &mut None) {}
        if self.at("{") {
            self.block();
        }
        self.else_branch();
    }

    fn if_statement(&mut self) {
        let start = self.mark();
        self.recovering(Construct::BeforeBlock, Self::condition);
        self.block();
        self.else_branch();
        self.finish(start, SyntaxKind::If);
    }

    /// `else { ... }` or `else if ...`, if there is one.
    fn else_branch(&mut self) {
        if !self.eat("else") {
            return;
        }
        if self.at("if") {
            self.statement();
        } else {
            self.block();
        }
    }

    fn while_statement(&mut self) {
        let start = self.mark();
        self.recovering(Construct::BeforeBlock, Self::condition);
        self.clauses_and_body(ClauseOwner::Loop);
        self.finish(start, SyntaxKind::While);
    }

    fn for_statement(&mut self) {
        let start = self.mark();
        self.recovering(Construct::BeforeBlock, Self::counter_and_range);
        self.clauses_and_body(ClauseOwner::For);
        self.finish(start, SyntaxKind::For);
    }

    fn named_block(&mut self) {
        let start = self.mark();
        self.recovering(Construct::BeforeBlock, Self::block_header);
        self.block();
        self.finish(start, SyntaxKind::NamedBlock);
    }

    /// `if (e)` or `while (e)`.
    fn condition(&mut self) -> Parsed {
        let keyword = self.advance().text;
        self.keep();
        let opener = self.here();
        if !self.eat("(") {
            return Err(self.unexpected("`(`").help(format!("write `{keyword} (condition) {{ ... }}`")).into());
        }
        self.expression()?;
        self.close(")", opener)?;
        // In `if (a) && (b) {`, what has been read is not the whole condition.
        let may_be_clause = keyword == "while" && self.peek().kind == SyntaxKind::Word;
        if !self.at("{") && !may_be_clause && !self.tokens.starts_statement(self.position) {
            return Err(self.no_block().into());
        }
        Ok(())
    }

    /// The clauses of a loop, a program or a procedure, and then its block.
    pub fn clauses_and_body(&mut self, owner: ClauseOwner) {
        let mut first_variant = None;
        while !self.at("{") {
            if self.clause_of(owner, &mut first_variant) {
                continue;
            }
            let may_be_clause = self.peek().kind == SyntaxKind::Word && !continues_place(self.ahead(1).text);
            let is_claim = matches!(owner, ClauseOwner::Program | ClauseOwner::Procedure);
            let error = if may_be_clause || is_claim { self.no_clause(owner) } else { self.no_block() };
            if self.tokens.starts_something(self.position) && !self.at_foreign_clause() {
                // The clauses are over, and the `{` is missing.
                self.report_missing(error);
                break;
            }
            self.reject(Construct::BeforeBlock, error);
        }
        self.block();
    }

    /// Whether what starts here stands among clauses by mistake, and does not end them.
    fn at_foreign_clause(&self) -> bool {
        // Unless a `{` is missing, `Nodes(x);` is a clause without its keyword and no call.
        let lacks_keyword = self.tokens.starts_call(self.position) && self.spare_closing_braces() <= 0;
        lacks_keyword || self.tokens.starts_clause(self.position) || self.peek().kind == SyntaxKind::StrayText
    }
}
