//! The annotations that stand among statements: assertions, the clauses of loops, and ghost code.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser, error};
use super::keywords;
use crate::acsl::{LoopClause, LoopClauseKind};
use crate::ast::{Statement, StatementKind};
use crate::code::Name;
use crate::token::TokenKind;

/// The most behaviors that one `for a, b:` may name. Each clause after it gets a copy of them.
const MAX_BEHAVIORS: usize = 64;

impl Parser<'_> {
    /// Adds the statements of an annotation to `items`. If it ends with the clauses of a loop, that loop is read too,
    /// and the result is true.
    pub(super) fn code_annotation(&mut self, items: &mut Vec<Statement>) -> Parsed<bool> {
        let is_ghost = self.at_ghost();
        self.advance();
        if is_ghost {
            items.push(self.ghost_code()?);
            return Ok(false);
        }
        while !self.at_kind(TokenKind::AnnotationEnd) {
            let start = self.span();
            let behaviors = self.for_behaviors()?;
            if self.clause_keyword() == "loop" {
                items.push(self.annotated_loop(behaviors, start)?);
                return Ok(true);
            }
            let kind = self.assertion(behaviors, start)?;
            items.push(Statement { kind, span: self.since(start) });
        }
        self.advance();
        if self.at("else") {
            return error("an annotation cannot stand before an `else`", self.span());
        }
        Ok(false)
    }

    fn ghost_code(&mut self) -> Parsed<Statement> {
        let start = self.expect("ghost")?;
        let mut items = Vec::new();
        while items.is_empty() || !self.at_kind(TokenKind::AnnotationEnd) {
            self.block_item(&mut items)?;
        }
        let span = self.since(start);
        self.advance();
        Ok(Statement { kind: StatementKind::Ghost(items), span })
    }

    /// The names of a `for a, b:`, if one is next.
    fn for_behaviors(&mut self) -> Parsed<Vec<Name>> {
        let start = self.span();
        if !self.eat("for") {
            return Ok(Vec::new());
        }
        let behaviors = self.separated(|parser| parser.word("the name of a behavior"))?;
        if behaviors.len() > MAX_BEHAVIORS {
            return error(format!("a `for` may name at most {MAX_BEHAVIORS} behaviors"), self.since(start));
        }
        self.expect(":")?;
        Ok(behaviors)
    }

    /// An assertion, or whatever else stands where one may.
    fn assertion(&mut self, behaviors: Vec<Name>, start: Span) -> Parsed<StatementKind> {
        let keyword = self.clause_keyword();
        let what = if keywords::CONTRACT.contains(&keyword) {
            self.contract()?;
            "a statement contract".to_owned()
        } else if keywords::GLOBAL.contains(&keyword) {
            return error(format!("`{keyword}` cannot stand inside a function"), self.span());
        } else if keyword == "invariant" {
            self.clause_mode();
            self.advance();
            self.term_and_semicolon()?;
            "an `invariant` without `loop`".to_owned()
        } else if self.eat("assert") || self.eat("check") {
            return Ok(StatementKind::Assert { behaviors, formula: self.term_and_semicolon()? });
        } else if self.eat("admit") {
            self.term_and_semicolon()?;
            "`admit`".to_owned()
        } else if self.text(1) == "pragma" && (self.at("slice") || self.at("impact")) {
            self.skip_past(None, ";")?;
            format!("`{keyword} pragma`")
        } else if self.at("ghost") {
            return error("ghost code needs an annotation of its own", self.span());
        } else {
            let words = [keywords::CODE, keywords::CONTRACT].concat();
            return Err(self.expected_one_of("`assert`, `loop` or `ghost`", &words));
        };
        Ok(StatementKind::Unsupported(self.unsupported(what, start)))
    }

    /// The rest of an annotation that has come to the clauses of a loop, and that loop. A `for a, b:` holds for all the
    /// clauses up to the next one, but for a variant.
    fn annotated_loop(&mut self, mut behaviors: Vec<Name>, start: Span) -> Parsed<Statement> {
        let mut clauses = vec![self.loop_clause(&behaviors)?];
        while !self.at_kind(TokenKind::AnnotationEnd) {
            if self.at("for") {
                behaviors = self.for_behaviors()?;
            }
            clauses.push(self.loop_clause(&behaviors)?);
        }
        let span = self.since(start);
        self.advance();
        if !matches!(self.text(0), "while" | "do" | "for") {
            let diagnostic = Diagnostic::error("the clauses of a loop must stand just before a loop").at(span, "");
            return Err(Box::new(diagnostic.also(self.span(), "this is not `while`, `do` or `for`")));
        }
        let keyword = self.span();
        let kind = self.loop_statement(clauses)?;
        Ok(Statement { kind, span: self.since(keyword) })
    }

    fn loop_clause(&mut self, behaviors: &[Name]) -> Parsed<LoopClause> {
        let start = self.span();
        if self.clause_keyword() != "loop" {
            let note = "nothing may stand between the clauses of a loop and the loop";
            return Err(Box::new(self.expected_one_of("`loop`", &["loop"]).note(note)));
        }
        let mode = self.clause_mode();
        self.advance();
        let keyword = self.text(0);
        if !keywords::LOOP.contains(&keyword) {
            return Err(self.expected_one_of("`invariant`, `assigns` or `variant`", keywords::LOOP));
        }
        self.advance();
        let mut kind = match keyword {
            "invariant" => LoopClauseKind::Invariant(self.term_and_semicolon()?),
            "assigns" => {
                let (locations, from) = self.assigns()?;
                LoopClauseKind::Assigns { locations, from }
            }
            "variant" => self.measure(start)?.map_or_else(LoopClauseKind::Unsupported, LoopClauseKind::Variant),
            _ => {
                self.skip_past(None, ";")?;
                LoopClauseKind::Unsupported(self.unsupported(format!("`loop {keyword}`"), start))
            }
        };
        if let Some(mode) = mode {
            kind = LoopClauseKind::Unsupported(self.unsupported(format!("`{mode} loop {keyword}`"), start));
        }
        let behaviors = if keyword == "variant" { Vec::new() } else { behaviors.to_vec() };
        Ok(LoopClause { kind, behaviors, span: self.since(start) })
    }
}
