//! The steps that every part of the grammar takes: punctuation, names, lists, and the limits on size.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;
use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser};
use crate::advice;
use crate::lexer::Token;
use crate::tree::SyntaxKind;
use crate::words::{CLAUSES, RESERVED};

impl<'a> Parser<'a> {
    /// The error for the next token, which is not what was `expected`.
    pub fn unexpected(&self, expected: &str) -> Diagnostic {
        let found = match self.peek().kind {
            SyntaxKind::End => "the end of the file".to_owned(),
            SyntaxKind::Text => "a quoted text".to_owned(),
            SyntaxKind::Number => "a number".to_owned(),
            _ => format!("`{}`", self.written(self.here())),
        };
        Diagnostic::error(format!("expected {expected}, found {found}")).at(self.here(), "")
    }

    /// The error for the next token if it is an operator of another language, such as `<>` or `mod`.
    fn foreign_operator(&self) -> Option<Diagnostic> {
        let help = advice::expressions::operator(self.peek().text, self.ahead(1).text)?;
        let message = format!("unexpected `{}` in an expression", self.written(self.here()));
        Some(Diagnostic::error(message).at(self.here(), "").help(help))
    }

    /// The error for a token after an expression, where the partner of the token at `opener` was `expected`.
    /// The opener is labelled with `label`.
    pub fn unmatched(&self, expected: &str, opener: Span, label: &str) -> Diagnostic {
        self.foreign_operator().unwrap_or_else(|| self.unexpected(expected).also(opener, label))
    }

    pub fn expect(&mut self, text: &str) -> Parsed {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`")).into()) }
    }

    /// As `expect`, with a line of `help` for the error.
    pub fn expect_or_advise(&mut self, text: &str, help: &str) -> Parsed {
        self.expect(text).map_err(|error| error.help(help).into())
    }

    /// Reads `closer`, which matches the bracket at `opener`.
    pub fn close(&mut self, closer: &str, opener: Span) -> Parsed {
        if self.eat(closer) {
            return Ok(());
        }
        Err(self.unmatched(&format!("`{closer}`"), opener, "to close this").into())
    }

    /// Reads a `;`. If it is missing and something new plainly starts, that is reported, but the rule succeeds.
    pub fn semicolon(&mut self) -> Parsed {
        if self.eat(";") {
            return Ok(());
        }
        let error = self.no_semicolon();
        let next = self.peek();
        let is_only_fault = match next.text {
            "}" => self.spare_closing_braces() <= 0,
            _ if next.kind.is_stray() => false,
            _ => self.tokens.starts_something(self.position),
        };
        if !is_only_fault || self.has_given_up() {
            return Err(error.into());
        }
        self.report(error);
        self.resumed_at = Some(self.position);
        if !next.starts_line {
            self.guessed_start = Some(self.position);
        }
        Ok(())
    }

    /// The error for the next token, where a `;` must come.
    fn no_semicolon(&self) -> Diagnostic {
        let next = self.peek();
        let is_on_new_line = next.starts_line && (next.kind == SyntaxKind::Word || matches!(next.text, "*" | "("));
        if is_on_new_line || self.at_end() || matches!(next.text, "}" | "{") || CLAUSES.contains(&next.text) {
            return self.missing_semicolon(self.previous());
        }
        if let Some(last) = self.end_of_line_before_write() {
            return self.missing_semicolon(last);
        }
        match next.text {
            ")" | "]" => self.unexpected("`;`").help("remove it: it closes nothing"),
            "," => self.unexpected("`;`").help("join two conditions with `and`"),
            _ => self.foreign_operator().unwrap_or_else(|| self.unexpected("`;`")),
        }
    }

    /// The last token of the line before, if the `*` of a `*p := e` was read as a product that continues that line.
    fn end_of_line_before_write(&self) -> Option<Token<'a>> {
        if !self.at(":=") {
            return None;
        }
        let is_in_statement = |&position: &usize| !matches!(self.tokens.before(position).text, ";" | "{" | "}");
        let mut statement = (1..self.position).rev().take_while(is_in_statement);
        let line_start = statement.find(|&position| self.tokens[position].starts_line)?;
        (self.tokens[line_start].text == "*").then(|| self.tokens.before(line_start))
    }

    fn missing_semicolon(&self, after: Token) -> Diagnostic {
        let span = Span { start: after.end as usize, ..self.span(after) };
        Diagnostic::error("missing `;`").at(span, "add `;` here")
    }

    /// Reads any word as a name. A field or a claim may have a reserved word for its name.
    pub fn word(&mut self, expected: &str) -> Parsed {
        let token = self.peek();
        // `∀` is the word `forall` to the grammar, but it is no name.
        if token.kind != SyntaxKind::Word || self.written(self.here()) != token.text {
            return Err(self.unexpected(expected).into());
        }
        let start = self.mark();
        self.advance();
        self.finish(start, SyntaxKind::Name);
        Ok(())
    }

    /// Reads a name that is not a reserved word.
    pub fn name(&mut self) -> Parsed {
        let token = self.peek();
        self.word("a name")?;
        if RESERVED.contains(&token.text) {
            let error = Diagnostic::error(format!("`{}` is a reserved word", token.text));
            return Err(error.at(self.span(token), "expected a name").help("choose another name").into());
        }
        Ok(())
    }

    /// Reads elements with commas between them, and perhaps one after. `closer` ends them, and is not read.
    /// Returns how many there are.
    pub fn list(&mut self, closer: &str, mut element: impl FnMut(&mut Self) -> Parsed) -> Parsed<usize> {
        let mut count = 0;
        while !self.at(closer) {
            self.require_room_in_list(count)?;
            element(self)?;
            count += 1;
            if !self.eat(",") {
                break;
            }
        }
        Ok(count)
    }

    /// Requires that a list of `count` elements may have another.
    pub fn require_room_in_list(&self, count: usize) -> Parsed {
        if count < limits::ITEMS {
            return Ok(());
        }
        let error = Diagnostic::error(format!("this list has more than {} items", limits::ITEMS));
        Err(error.at(self.here(), "the first one too many").into())
    }

    /// Runs `rule` one level deeper.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.require_room_for_levels(1, self.here())?;
        self.depth += 1;
        let parsed = rule(self);
        self.depth -= 1;
        parsed
    }

    /// Requires that a tree of so many `levels` fits below the levels that are open. The error is at `span`.
    pub fn require_room_for_levels(&self, levels: usize, span: Span) -> Parsed {
        if self.depth + levels <= limits::DEPTH {
            return Ok(());
        }
        let error = Diagnostic::error(format!("this is nested more than {} levels deep", limits::DEPTH))
            .at(span, "")
            .note("each bracket, block, `else if` and operator of a chain is a level")
            .help("split it into several clauses, functions or predicates");
        Err(error.into())
    }
}
