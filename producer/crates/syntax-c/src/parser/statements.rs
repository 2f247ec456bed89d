//! The statements of C (C11 6.8).

use scopecert_base::diagnostic::did_you_mean;
use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser, error};
use super::keywords;
use crate::acsl::LoopClause;
use crate::ast::{Loop, Statement, StatementKind};
use crate::code::Expr;
use crate::token::TokenKind;

impl Parser<'_> {
    /// The items between braces, in the current scope, and the closing brace.
    pub(super) fn block(&mut self) -> Parsed<(Vec<Statement>, Span)> {
        self.expect("{")?;
        let mut items = Vec::new();
        while !self.at("}") {
            if self.at_end() || self.at_kind(TokenKind::AnnotationEnd) {
                return Err(self.expected("`}`"));
            }
            self.block_item(&mut items)?;
        }
        Ok((items, self.advance().span))
    }

    /// Adds a label, an annotation, a declaration or a statement to `items`. It gives whether that ends with a
    /// statement or a declaration of C, as an annotation does if it is that of a loop.
    pub(super) fn block_item(&mut self, items: &mut Vec<Statement>) -> Parsed<bool> {
        self.nested(|parser| {
            if parser.at_kind(TokenKind::AnnotationStart) {
                return parser.code_annotation(items);
            }
            let start = parser.span();
            let label = parser.label()?;
            let is_statement = label.is_none();
            let kind = match label {
                Some(label) => label,
                None => parser.statement()?,
            };
            items.push(Statement { kind, span: parser.since(start) });
            Ok(is_statement)
        })
    }

    fn label(&mut self) -> Parsed<Option<StatementKind>> {
        let start = self.span();
        let label = if self.eat("default") {
            StatementKind::Default
        } else if self.eat("case") {
            let value = self.constant_expression()?;
            if self.eat("...") {
                self.constant_expression()?;
                StatementKind::Unsupported(self.unsupported("a range of cases", start))
            } else {
                StatementKind::Case(value)
            }
        } else if self.text(1) == ":" && self.is_identifier(0) {
            StatementKind::Label(self.take_name())
        } else {
            return Ok(None);
        };
        self.expect(":")?;
        Ok(Some(label))
    }

    /// The body of an `if`, a loop or a `switch`: one statement, with the labels and annotations before it.
    fn body(&mut self) -> Parsed<Statement> {
        let start = self.span();
        let mut items = Vec::new();
        self.scoped(|parser| {
            while !parser.block_item(&mut items)? {}
            Ok(())
        })?;
        if let Some(Statement { kind: StatementKind::Declaration(_), span }) = items.last() {
            return error("a declaration cannot stand here without braces around it", *span);
        }
        Ok(match <[Statement; 1]>::try_from(items) {
            Ok([only]) => only,
            Err(items) => Statement { kind: StatementKind::Block(items), span: self.since(start) },
        })
    }

    fn statement(&mut self) -> Parsed<StatementKind> {
        match self.text(0) {
            "{" => Ok(StatementKind::Block(self.scoped(Self::block)?.0)),
            "if" => self.if_statement(),
            "while" | "do" | "for" => self.loop_statement(Vec::new()),
            "switch" => self.switch_statement(),
            "else" => error("this `else` does not follow the body of an `if`", self.span()),
            "goto" | "break" | "continue" | "return" => self.jump(),
            _ => self.simple_statement(),
        }
    }

    fn condition(&mut self) -> Parsed<Expr> {
        self.expect("(")?;
        let condition = self.expression()?;
        self.expect(")")?;
        Ok(condition)
    }

    fn if_statement(&mut self) -> Parsed<StatementKind> {
        self.expect("if")?;
        let condition = self.condition()?;
        let then = Box::new(self.body()?);
        if self.at_ghost() && self.text(2) == "else" {
            let start = self.advance().span;
            self.skip_rest_of_annotation()?;
            return Ok(StatementKind::Unsupported(self.unsupported("a ghost `else`", start)));
        }
        let otherwise = if self.eat("else") { Some(Box::new(self.body()?)) } else { None };
        Ok(StatementKind::If { condition, then, otherwise })
    }

    fn switch_statement(&mut self) -> Parsed<StatementKind> {
        self.expect("switch")?;
        let subject = self.condition()?;
        let body = match self.body()? {
            Statement { kind: StatementKind::Block(items), .. } => items,
            only => vec![only],
        };
        Ok(StatementKind::Switch { subject, body })
    }

    /// The next token is `while`, `do` or `for`.
    pub(super) fn loop_statement(&mut self, clauses: Vec<LoopClause>) -> Parsed<StatementKind> {
        let word = self.text(0);
        let keyword = self.advance().span;
        let body = Statement { kind: StatementKind::Empty, span: keyword };
        let tests_first = word != "do";
        let mut the_loop =
            Box::new(Loop { clauses, start: None, condition: None, tests_first, step: None, body, keyword });
        self.scoped(|parser| {
            match word {
                "while" => the_loop.condition = Some(parser.condition()?),
                "for" => parser.for_head(&mut the_loop)?,
                _ => {}
            }
            the_loop.body = parser.body()?;
            if !tests_first {
                parser.expect("while")?;
                the_loop.condition = Some(parser.condition()?);
                parser.expect(";")?;
            }
            Ok(())
        })?;
        Ok(StatementKind::Loop(the_loop))
    }

    fn for_head(&mut self, the_loop: &mut Loop) -> Parsed<()> {
        self.expect("(")?;
        if !self.eat(";") {
            let start = self.span();
            let kind = self.simple_statement()?;
            the_loop.start = Some(Statement { kind, span: self.since(start) });
        }
        the_loop.condition = self.expression_before(";")?;
        the_loop.step = self.expression_before(")")?;
        Ok(())
    }

    /// An expression that may be left out, and the `end` after it.
    fn expression_before(&mut self, end: &str) -> Parsed<Option<Expr>> {
        let expression = if self.at(end) { None } else { Some(self.expression()?) };
        self.expect(end)?;
        Ok(expression)
    }

    fn jump(&mut self) -> Parsed<StatementKind> {
        let keyword = self.advance();
        let kind = match &*keyword.text {
            "return" => return Ok(StatementKind::Return(self.expression_before(";")?)),
            "break" => StatementKind::Break,
            "continue" => StatementKind::Continue,
            _ if self.at("*") => {
                self.expression()?;
                StatementKind::Unsupported(self.unsupported("a computed `goto`", keyword.span))
            }
            _ => StatementKind::Goto(self.identifier("a label")?),
        };
        self.expect(";")?;
        Ok(kind)
    }

    /// A declaration, or a statement that holds no other and is no jump.
    fn simple_statement(&mut self) -> Parsed<StatementKind> {
        let start = self.span();
        // Attributes make a statement only with a bare `;`. Otherwise they are read again, as specifiers.
        let position = self.position;
        let attribute = self.attributes()?;
        if self.eat(";") {
            return Ok(attribute.map_or(StatementKind::Empty, StatementKind::Unsupported));
        }
        self.position = position;
        if self.at_declaration() {
            self.local_declaration()
        } else if self.at_assembly() {
            let assembly = self.assembly()?;
            self.expect(";")?;
            Ok(StatementKind::Unsupported(assembly))
        } else if self.eat("__label__") {
            self.skip_past(None, ";")?;
            Ok(StatementKind::Unsupported(self.unsupported("`__label__`", start)))
        } else {
            self.expression_statement()
        }
    }

    fn local_declaration(&mut self) -> Parsed<StatementKind> {
        let head = self.head()?;
        if head.has_body {
            self.skip_brackets("{", "}")?;
            return Ok(StatementKind::Unsupported(self.unsupported("a nested function", head.declaration.span)));
        }
        Ok(head.unsupported.map_or(StatementKind::Declaration(head.declaration), StatementKind::Unsupported))
    }

    fn expression_statement(&mut self) -> Parsed<StatementKind> {
        // A misspelt keyword or type, as in `retrun x;` or `whlie (c) {`, starts what looks like an expression.
        let unknown = if self.is_undeclared(0) { self.text(0) } else { "" };
        if !unknown.is_empty() && self.is_identifier(1) {
            return Err(self.expected_type(keywords::STATEMENT));
        }
        if self.at("}") || self.at_end() || self.at_kind(TokenKind::AnnotationEnd) {
            return Err(self.expected("a statement"));
        }
        let expression = self.expression()?;
        self.expect(";").map_err(|fault| {
            let words = keywords::STATEMENT.iter().chain(keywords::COMMON_SPECIFIERS).copied();
            fault.maybe_help(did_you_mean(unknown, words))
        })?;
        Ok(StatementKind::Expression(expression))
    }
}
