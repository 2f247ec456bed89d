//! Statements, and the hints that programs and lemmas share.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use super::advice;
use super::ast::{Expr, ExprKind, Hint, Statement, Variant};
use super::cursor::{Cursor, Parsed};
use super::expression::starts_expression;
use super::lexer::Kind;

impl Cursor<'_> {
    pub fn block(&mut self) -> Parsed<Vec<Statement>> {
        let opener = self.here();
        if !self.eat("{") {
            return Err(self.unexpected("`{`").help("a block needs braces, even around one statement").into());
        }
        let mut statements = Vec::new();
        while !self.eat("}") {
            if self.peek().kind == Kind::End || self.at_item() && !matches!(self.peek().text, "var" | "const") {
                return Err(self.unexpected("`}`").also(opener, "to close this").into());
            }
            statements.push(self.nested(Self::statement)?);
        }
        Ok(statements)
    }

    fn statement(&mut self) -> Parsed<Statement> {
        let (word, next) = (self.peek().text, self.ahead(1));
        let statement = match word {
            "if" => return self.conditional(),
            "while" => return self.repetition(),
            "assert" if next.text == "only" && starts_expression(self.ahead(2)) => {
                self.position += 2;
                Statement::AssertOnly(self.expression()?)
            }
            "assert" => Statement::Hint(self.hint()?),
            "use" | "let" if next.kind == Kind::Word => Statement::Hint(self.hint()?),
            "label" if next.kind == Kind::Word => {
                self.advance();
                Statement::Label(self.name("a name")?)
            }
            "skip" if !continues_place(next.text) => {
                self.advance();
                Statement::Skip
            }
            _ => self.assignment()?,
        };
        self.semicolon()?;
        Ok(statement)
    }

    /// `assert`, `use` or `let`, without its `;`.
    pub fn hint(&mut self) -> Parsed<Hint> {
        let first = self.here();
        match self.advance().text {
            "assert" => {
                let formula = self.expression()?;
                if !self.eat("by") {
                    return Ok(Hint::Assert { formula, induction: None });
                }
                if !self.eat("induction") {
                    return Err(self.unexpected("`induction`").help("write `assert A by induction e;`").into());
                }
                Ok(Hint::Assert { formula, induction: Some(self.expression()?) })
            }
            "use" => {
                let lemma = self.word("the name of a lemma")?;
                let arguments = if self.at("(") { self.bracketed(")")? } else { Vec::new() };
                Ok(Hint::Use { lemma, arguments, span: self.since(first) })
            }
            _ => {
                let name = self.name("a name")?;
                if !self.eat("=") {
                    let help = "`let name = e;` names a value for later hints; program variables are declared by `var`";
                    return Err(self.unexpected("`=`").help(help).into());
                }
                Ok(Hint::Let { name, value: self.expression()? })
            }
        }
    }

    fn assignment(&mut self) -> Parsed<Statement> {
        let (token, next, first) = (self.peek(), self.ahead(1), self.here());
        let is_name = token.kind == Kind::Word && token.text != "else";
        let starts_place = matches!(token.text, "*" | "(") || is_name && continues_place(next.text);
        if !starts_place {
            let help = advice::statement(token, next, self.ahead(2));
            if help.is_some() || !is_name {
                return Err(self.unexpected("a statement").maybe_help(help).into());
            }
        }
        let place = self.prefixed()?;
        if self.at("=") {
            self.recover(self.no_assignment(&place))?;
        } else if !self.at(":=") {
            return Err(self.no_assignment(&place).into());
        }
        self.advance();
        if self.at("alloc") && self.ahead(1).text == "(" {
            let opener = self.span(self.ahead(1));
            self.position += 2;
            let ty = self.ty()?;
            self.close(")", opener)?;
            return Ok(Statement::Alloc { place, ty, span: self.since(first) });
        }
        let value = self.expression()?;
        Ok(Statement::Assign { place, value, span: self.since(first) })
    }

    fn no_assignment(&self, place: &Expr) -> Diagnostic {
        if let ExprKind::Call(name, _) = &place.kind {
            return Diagnostic::error("a call is not a statement").at(place.span, "").help(advice::call(&name.text));
        }
        self.unexpected("`:=`").maybe_help(advice::assignment(
            self.written(place.span),
            self.peek().text,
            self.ahead(1).text,
        ))
    }

    fn condition(&mut self) -> Parsed<Expr> {
        let keyword = self.advance().text;
        let opener = self.here();
        if !self.eat("(") {
            return Err(self.unexpected("`(`").help(format!("write `{keyword} (condition) {{ ... }}`")).into());
        }
        let condition = self.expression()?;
        self.close(")", opener)?;
        Ok(condition)
    }

    fn conditional(&mut self) -> Parsed<Statement> {
        let (condition, then) = (self.condition()?, self.block()?);
        let otherwise = match self.eat("else") {
            true if self.at("if") => vec![self.nested(Self::conditional)?],
            true => self.block()?,
            false => Vec::new(),
        };
        Ok(Statement::If { condition, then, otherwise })
    }

    fn repetition(&mut self) -> Parsed<Statement> {
        let condition = self.condition()?;
        let (mut invariants, mut variant, mut decreases) = (Vec::new(), Variant::Absent, None);
        loop {
            let keyword = self.here();
            if self.eat("invariant") {
                invariants.push(self.expression()?);
            } else if self.eat("decreases") {
                only_once(&mut decreases, keyword, "a loop has at most one `decreases`")?;
                variant = if self.eat("_") { Variant::Unstated } else { Variant::Stated(self.expression()?) };
                if self.at(",") {
                    let help = "a variant is one integer: for a pair `i, j` with `0 <= j < 100`, write `100 * i + j`";
                    return Err(self.unexpected("`;`").help(help).into());
                }
            } else if self.peek().kind == Kind::Word && !continues_place(self.ahead(1).text) {
                return Err(self.no_clause("a loop", &["invariant", "decreases"], "`{`").into());
            } else {
                return Ok(Statement::While { condition, invariants, variant, body: self.block()? });
            }
            self.semicolon()?;
        }
    }
}

/// Whether a word before `next` is the start of a place, whatever else the word could mean.
fn continues_place(next: &str) -> bool {
    matches!(next, ":=" | "->" | "." | "[")
}

/// Remembers where a clause was first written, and refuses a second.
pub fn only_once(first: &mut Option<Span>, keyword: Span, message: &str) -> Parsed<()> {
    match first.replace(keyword) {
        Some(first) => Err(Diagnostic::error(message).at(keyword, "the second").also(first, "the first").into()),
        None => Ok(()),
    }
}
