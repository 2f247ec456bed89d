//! The grammar of procedures, and of the statements that only they have.

use scopecert_base::diagnostic::Diagnostic;

use super::cursor::{Parsed, Parser};
use super::expression::Expression;
use super::lookahead::{continues_place, starts_expression};
use super::skipping::Construct;
use crate::advice::items::ClauseOwner;
use crate::advice::statements::FOR_LOOP;
use crate::tree::SyntaxKind;
use crate::words::{CLAUSES, RESERVED};

impl Parser<'_> {
    /// A procedure, or an `extern` one, whose clauses run up to the next item.
    pub fn procedure(&mut self) {
        self.in_procedure = true;
        if self.at("extern") {
            self.recovering(Construct::Simple, Self::extern_header);
            self.clauses_up_to_item(ClauseOwner::Extern);
        } else {
            self.recovering(Construct::BeforeBlock, Self::header);
            self.clauses_and_body(ClauseOwner::Procedure);
        }
        self.in_procedure = false;
    }

    /// `extern procedure f(parameters): t`, which a `;` may end.
    fn extern_header(&mut self) -> Parsed {
        self.advance();
        self.keep();
        if !self.at("procedure") {
            return Err(self
                .unexpected("`procedure`")
                .help("write `extern procedure f(x: int): int ensures A;`")
                .into());
        }
        self.header()?;
        self.eat(";");
        Ok(())
    }

    /// `procedure f(parameters): t`
    fn header(&mut self) -> Parsed {
        self.advance();
        self.keep();
        if self.at("return") {
            let error = Diagnostic::error("a procedure cannot be named `return`").at(self.here(), "");
            return Err(error.note("`return(x);` would not call it").help("choose another name").into());
        }
        self.name()?;
        self.keep();
        self.parameters()?;
        self.keep();
        if !self.eat(":") {
            return Ok(());
        }
        // A record may be named `requires`, but no record can be a result.
        if CLAUSES.contains(&self.peek().text) {
            return Err(self.unexpected("the result's type").into());
        }
        self.ty()
    }

    /// The kind of the statement that starts here, if it is one that only procedures have and a keyword says it.
    pub fn procedure_keyword(&self) -> Option<SyntaxKind> {
        let next = self.ahead(1);
        let is_name = continues_place(next.text);
        Some(match self.peek().text {
            "var" | "ghost" if next.kind == SyntaxKind::Word => SyntaxKind::Local,
            "for" if next.kind == SyntaxKind::Word => SyntaxKind::For,
            "return" if !is_name => SyntaxKind::Return,
            "break" if !is_name && next.text != "(" => SyntaxKind::Break,
            "continue" if !is_name && next.text != "(" => SyntaxKind::Continue,
            "block" if next.kind == SyntaxKind::Word || next.text == "{" => SyntaxKind::NamedBlock,
            "check" if !is_name && starts_expression(next) && !self.at_call_or_its_place() => SyntaxKind::Check,
            _ => return None,
        })
    }

    /// Whether the statement that starts here is `f(…);` or `f(…)… := …;`, whatever else the word `f` could mean.
    fn at_call_or_its_place(&self) -> bool {
        if self.ahead(1).text != "(" {
            return false;
        }
        let mut texts = (self.position + 1..self.tokens.end()).map(|position| self.tokens[position].text);
        let mut open_parentheses = 0_isize;
        texts.find(|&text| {
            open_parentheses += isize::from(text == "(") - isize::from(text == ")");
            open_parentheses == 0 || text == ";"
        });
        let mut rest = texts.take_while(|&text| text != ";").peekable();
        rest.peek().is_none() || rest.any(|text| text == ":=")
    }

    /// `block name`
    pub fn block_header(&mut self) -> Parsed {
        self.advance();
        self.keep();
        self.declared_name()
    }

    /// The name after `break`, if there is one. A word that no `;` follows is more likely the next statement.
    pub fn left_block(&mut self) -> Parsed {
        if self.peek().kind == SyntaxKind::Word && self.ahead(1).text == ";" {
            self.name()?;
        }
        Ok(())
    }

    /// Whether a `var` starts here that is surely a local, and not the next item.
    pub fn at_local(&self) -> bool {
        self.in_procedure && self.tokens.starts_local(self.position)
    }

    /// `y: t := e` or `y: t` after `var`, or `var y: t := e` after `ghost`.
    pub fn local(&mut self, is_ghost: bool) -> Parsed {
        if is_ghost {
            self.expect_or_advise("var", "write `ghost var g := e;` to declare a ghost, and `g := e;` to assign it")?;
            self.keep();
        }
        self.declared_name()?;
        if self.eat(":") {
            self.ty()?;
            if !is_ghost && self.at(";") {
                return Ok(());
            }
        }
        let help = match self.peek().text {
            "," => "declare one local at a time",
            "=" => "to give it its value, write `:=`",
            _ if is_ghost => "a ghost starts with a value: `ghost var g := 0;`",
            _ => "a local has a value, a type or both: `var x := 0;`, `var x: int;` or `var p: ptr<Node> := nil;`",
        };
        self.expect_or_advise(":=", help)?;
        self.keep();
        self.expression()?;
        Ok(())
    }

    /// The expression after `return`, if there is one.
    pub fn returned_value(&mut self) -> Parsed {
        let lacks_semicolon = self.at("}") || self.peek().starts_line && self.tokens.starts_assignment(self.position);
        if !self.at(";") && !lacks_semicolon {
            self.expression()?;
        }
        Ok(())
    }

    /// `for i in low..high`
    pub fn counter_and_range(&mut self) -> Parsed {
        self.advance();
        self.keep();
        self.declared_name()?;
        self.expect_or_advise("in", FOR_LOOP)?;
        self.expression()?;
        self.expect_or_advise("..", FOR_LOOP)?;
        if self.tokens.starts_block(self.position) || !starts_expression(self.peek()) {
            return Err(self.unexpected("the upper bound").help(FOR_LOOP).into());
        }
        self.expression()?;
        Ok(())
    }

    /// Whether the statement that starts here may be a call.
    pub fn at_call(&self) -> bool {
        let name = self.peek();
        self.in_procedure
            && name.kind == SyntaxKind::Word
            && !RESERVED.contains(&name.text)
            && self.ahead(1).text == "("
    }

    /// What starts with `f(`. A procedure may be named `delete` or `switch`, so only what follows the name shows
    /// whether this is a statement of another language.
    pub fn call_or_place(&mut self) -> Parsed<Expression> {
        let as_foreign_statement = self.require_place();
        let is_for = self.at("for");
        let parsed = self.prefixed();
        let has_block = self.at("{") || self.tokens.starts_clause(self.position);
        if parsed.is_ok() && has_block || parsed.is_err() && is_for {
            as_foreign_statement?;
        }
        parsed
    }
}
