//! The parser's place among the tokens, and the steps that every part of the grammar takes.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;
use scopecert_base::source::Span;

use super::advice;
use super::ast::Name;
use super::lexer::{Kind, Token};
use super::words::{CLAUSES, RESERVED};

pub type Parsed<T> = Result<T, Box<Diagnostic>>;

pub struct Cursor<'a> {
    file: usize,
    text: &'a str,
    tokens: Vec<Token<'a>>,
    pub position: usize,
    depth: usize,
    /// The errors after which parsing went on.
    pub errors: &'a mut Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// Whether the expression being read is a constant.
    pub in_constant: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(file: usize, text: &'a str, tokens: Vec<Token<'a>>, errors: &'a mut Vec<Diagnostic>) -> Self {
        Cursor { file, text, tokens, position: 0, depth: 0, errors, warnings: Vec::new(), in_constant: false }
    }

    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    pub fn previous(&self) -> Token<'a> {
        self.tokens[self.position.saturating_sub(1)]
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.position += usize::from(token.kind != Kind::End);
        token
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.position += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`")).into()) }
    }

    pub fn span(&self, token: Token) -> Span {
        Span { file: self.file, start: token.start as usize, end: token.end as usize }
    }

    /// The span of the next token.
    pub fn here(&self) -> Span {
        self.span(self.peek())
    }

    /// From the start of `first` to the end of the last token that was read.
    pub fn since(&self, first: Span) -> Span {
        Span { end: self.previous().end as usize, ..first }
    }

    pub fn written(&self, span: Span) -> &'a str {
        &self.text[span.start..span.end]
    }

    pub fn starts_line(&self) -> bool {
        self.position == 0 || self.breaks_line(self.previous(), self.peek())
    }

    fn breaks_line(&self, before: Token, after: Token) -> bool {
        self.text[before.end as usize..after.start as usize].contains('\n')
    }

    pub fn unexpected(&self, expected: &str) -> Diagnostic {
        let found = match self.peek().kind {
            Kind::End => "the end of the file".to_owned(),
            Kind::Text => "a quoted text".to_owned(),
            Kind::Number => "a number".to_owned(),
            Kind::Word | Kind::Symbol => format!("`{}`", self.written(self.here())),
        };
        Diagnostic::error(format!("expected {expected}, found {found}")).at(self.here(), "")
    }

    /// The next token, if it is an operator of another language. Then nothing is missing before it.
    fn foreign_operator(&self) -> Option<Diagnostic> {
        let help = advice::operator(self.peek().text, self.ahead(1).text)?;
        let message = format!("unexpected `{}` in an expression", self.written(self.here()));
        Some(Diagnostic::error(message).at(self.here(), "").help(help))
    }

    /// As `unexpected`, where an operator could have come too. What is `expected` has a `role` for the `opener`.
    pub fn unmatched(&self, expected: &str, opener: Span, role: &str) -> Diagnostic {
        self.foreign_operator().unwrap_or_else(|| self.unexpected(expected).also(opener, role))
    }

    /// A `;` that is missing at the end of a line or a block is reported, and taken as read.
    pub fn semicolon(&mut self) -> Parsed<()> {
        if self.eat(";") {
            return Ok(());
        }
        let next = self.peek();
        let ends_here = self.starts_line() && (next.kind == Kind::Word || matches!(next.text, "*" | "(" | "{"));
        if ends_here || next.kind == Kind::End || matches!(next.text, "}" | "{") || CLAUSES.contains(&next.text) {
            return self.recover(self.missing_semicolon(self.previous()));
        }
        Err(match self.end_of_run_on_line() {
            Some(last) => self.missing_semicolon(last).into(),
            None if matches!(next.text, ")" | "]") => {
                self.unexpected("`;`").help("remove it: it closes nothing").into()
            }
            None if next.text == "," => self.unexpected("`;`").help("join two conditions with `and`").into(),
            None => self.foreign_operator().unwrap_or_else(|| self.unexpected("`;`")).into(),
        })
    }

    /// The last token of the line before, if the `*` of a `*p := e` was read as a product that continues it.
    fn end_of_run_on_line(&self) -> Option<Token<'a>> {
        let pairs = self.tokens[..self.position].windows(2).rev();
        let mut statement = pairs.take_while(|pair| !matches!(pair[0].text, ";" | "{" | "}"));
        let pair = statement.find(|pair| self.breaks_line(pair[0], pair[1]))?;
        (self.at(":=") && pair[1].text == "*").then_some(pair[0])
    }

    fn missing_semicolon(&self, after: Token) -> Diagnostic {
        let span = Span { start: after.end as usize, ..self.span(after) };
        Diagnostic::error("missing `;`").at(span, "add `;` here")
    }

    /// Reports a fault whose cure is certain, so that parsing goes on as if it were made.
    pub fn recover(&mut self, error: Diagnostic) -> Parsed<()> {
        if self.errors.len() > limits::ERRORS {
            return Err(error.into());
        }
        self.errors.push(error);
        Ok(())
    }

    /// Reads `closer`, which matches the bracket at `opener`.
    pub fn close(&mut self, closer: &str, opener: Span) -> Parsed<()> {
        if self.eat(closer) {
            return Ok(());
        }
        Err(self.unmatched(&format!("`{closer}`"), opener, "to close this").into())
    }

    /// Reads the `>` of a type, even where it touches an `=`.
    pub fn close_angle(&mut self) -> Parsed<()> {
        if self.written(self.here()) == ">=" {
            let both = self.peek();
            self.tokens[self.position - 1].end = both.start + 1;
            self.tokens[self.position] = Token { text: "=", start: both.start + 1, ..both };
            return Ok(());
        }
        self.expect(">")
    }

    /// Any word: the name of a field or a claim.
    pub fn word(&mut self, expected: &str) -> Parsed<Name> {
        let token = self.peek();
        if token.kind != Kind::Word || self.written(self.here()) != token.text {
            return Err(self.unexpected(expected).into());
        }
        self.advance();
        Ok(Name { text: token.text.to_owned(), span: self.span(token) })
    }

    /// A word that is not reserved.
    pub fn name(&mut self, expected: &str) -> Parsed<Name> {
        let name = self.word(expected)?;
        if RESERVED.contains(&name.text.as_str()) {
            let error = Diagnostic::error(format!("`{}` is a reserved word", name.text));
            return Err(error.at(name.span, format!("expected {expected}")).help("choose another name").into());
        }
        Ok(name)
    }

    /// Items with commas between them, and perhaps one after. `closer` ends them, and is not read.
    pub fn list<T>(&mut self, closer: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.at(closer) {
            self.room_for_item(items.len())?;
            items.push(item(self)?);
            if !self.eat(",") {
                break;
            }
        }
        Ok(items)
    }

    pub fn room_for_item(&self, items: usize) -> Parsed<()> {
        if items < limits::ITEMS {
            return Ok(());
        }
        let error = Diagnostic::error(format!("this list has more than {} items", limits::ITEMS));
        Err(error.at(self.here(), "the first one too many").into())
    }

    /// Runs `parse` one level deeper.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.room_for_levels(1, self.here())?;
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// Requires that a tree of `levels` fits below the levels that are open.
    pub fn room_for_levels(&self, levels: usize, span: Span) -> Parsed<()> {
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
