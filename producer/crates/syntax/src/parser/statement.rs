//! The grammar of the statements that end in `;`, and of the hints that all claims share.

use scopecert_base::diagnostic::Diagnostic;

use super::cursor::{Parsed, Parser};
use super::expression::Expression;
use super::lookahead::{continues_place, starts_expression};
use super::skipping::Construct;
use crate::advice::statements as advice;
use crate::tree::SyntaxKind;

impl Parser<'_> {
    /// The kind of the statement that starts here, if a keyword says it.
    ///
    /// Most of these words are not reserved: `skip := 1;` is an assignment.
    pub fn statement_keyword(&self) -> Option<SyntaxKind> {
        let next = self.ahead(1);
        Some(match self.peek().text {
            "if" => SyntaxKind::If,
            "while" => SyntaxKind::While,
            "assert" if next.text == "only" && starts_expression(self.ahead(2)) => SyntaxKind::AssertOnly,
            "assert" => SyntaxKind::Assert,
            "use" if next.kind == SyntaxKind::Word => SyntaxKind::Use,
            "let" if next.kind == SyntaxKind::Word => SyntaxKind::Let,
            "label" if next.kind == SyntaxKind::Word => SyntaxKind::Label,
            "skip" if !continues_place(next.text) && !self.at_call() => SyntaxKind::Skip,
            _ if self.in_procedure => return self.procedure_keyword(),
            _ => return None,
        })
    }

    /// A statement without blocks, whose keyword comes next.
    pub fn keyword_statement(&mut self, kind: SyntaxKind) {
        let start = self.mark();
        self.recovering(Construct::Simple, |parser| {
            let keyword = parser.advance();
            parser.keep();
            match kind {
                SyntaxKind::Assert => parser.assertion()?,
                SyntaxKind::AssertOnly => {
                    parser.advance();
                    parser.expression()?;
                }
                SyntaxKind::Use => parser.lemma_use()?,
                SyntaxKind::Let => parser.let_definition()?,
                SyntaxKind::Label => parser.declared_name()?,
                SyntaxKind::Local => parser.local(keyword.text == "ghost")?,
                SyntaxKind::Return => parser.returned_value()?,
                SyntaxKind::Break => parser.left_block()?,
                SyntaxKind::Check => {
                    parser.expression()?;
                }
                _ => {}
            }
            parser.semicolon()
        });
        self.finish(start, kind);
    }

    /// `A` or `A by induction e`, after `assert`.
    fn assertion(&mut self) -> Parsed {
        self.expression()?;
        if self.eat("by") {
            self.expect_or_advise("induction", "write `assert A by induction e;`")?;
            self.expression()?;
        }
        Ok(())
    }

    /// `lemma` or `lemma(arguments)`, after `use`.
    fn lemma_use(&mut self) -> Parsed {
        self.word("the name of a lemma")?;
        if self.at("(") {
            self.bracketed_list(")")?;
        }
        Ok(())
    }

    /// `name = e`, after `let`.
    fn let_definition(&mut self) -> Parsed {
        self.declared_name()?;
        let help = "`let name = e;` names a value for later hints; program variables are declared by `var`";
        self.expect_or_advise("=", help)?;
        self.expression()?;
        Ok(())
    }

    /// The name that the keyword before it declares. It is kept whatever error follows, unless it is on another line:
    /// then the name may be missing, and this word the start of something else.
    pub fn declared_name(&mut self) -> Parsed {
        let is_sure = !self.peek().starts_line;
        self.name()?;
        if is_sure {
            self.keep();
        }
        Ok(())
    }

    /// `place := e;`, a program's `place := alloc(t);` or a procedure's `f(a, b);`. Returns which it is.
    pub fn assignment(&mut self) -> Parsed<SyntaxKind> {
        let place = if self.at_call() {
            let place = self.call_or_place()?;
            if place.kind == SyntaxKind::Call && !self.at(":=") {
                self.semicolon()?;
                return Ok(SyntaxKind::CallStatement);
            }
            place
        } else {
            self.require_place()?;
            self.prefixed()?
        };
        if !self.eat(":=") {
            return Err(self.no_assignment(place).into());
        }
        let kind = if !self.in_procedure && self.at("alloc") && self.ahead(1).text == "(" {
            self.advance();
            let opener = self.here();
            self.advance();
            self.ty()?;
            if self.at(",") {
                return Err(self.unexpected("`)`").help("only a `procedure` allocates a row of objects").into());
            }
            self.close(")", opener)?;
            SyntaxKind::Alloc
        } else {
            self.expression()?;
            SyntaxKind::Assign
        };
        self.semicolon()?;
        Ok(kind)
    }

    /// Refuses what cannot start a place, and what is known as a statement of another language.
    pub fn require_place(&self) -> Parsed {
        let first = self.peek();
        let is_name = first.kind == SyntaxKind::Word && first.text != "else";
        if matches!(first.text, "*" | "(") || is_name && continues_place(self.ahead(1).text) {
            return Ok(());
        }
        let help = advice::statement([first, self.ahead(1), self.ahead(2)], self.in_procedure);
        if is_name && help.is_none() {
            return Ok(());
        }
        Err(self.unexpected("a statement").maybe_help(help).into())
    }

    /// The error for a `place` that no `:=` follows.
    fn no_assignment(&self, place: Expression) -> Diagnostic {
        if place.kind == SyntaxKind::Call {
            let callee = self.tokens[place.position].text;
            let error = Diagnostic::error("a call is not a statement of a program");
            return error.at(place.span, "").help(advice::call(callee));
        }
        let help =
            advice::assignment(self.written(place.span), self.peek().text, self.ahead(1).text, self.in_procedure);
        self.unexpected("`:=`").maybe_help(help)
    }
}
