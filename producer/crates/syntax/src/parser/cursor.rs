//! The parser's state: its place among the tokens, and the part of the tree that is built.
//!
//! The tree is built from the bottom up. Each token that is read goes on a stack, and [`Parser::finish`] replaces the
//! top of the stack by one node. So a rule that fails leaves no node open, and the stack always spells the text that
//! has been read.

use rowan::{GreenNode, GreenToken, NodeOrToken};
use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;
use scopecert_base::source::Span;

use super::lookahead::Tokens;
use crate::advice;
use crate::lexer::{self, Token};
use crate::tree::{SyntaxKind, SyntaxTree};

/// The result of a rule. An error travels up to the nearest [`Parser::recovering`], which reports it.
pub type Parsed<T = ()> = Result<T, Box<Diagnostic>>;

/// A place in the parse: where a node starts, or where to go back to.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    /// How many tokens had been read.
    pub position: usize,
    is_half_read: bool,
    trivia_read: usize,
    stack_height: usize,
}

pub struct Parser<'a> {
    file: usize,
    text: &'a str,
    pub tokens: Tokens<'a>,
    /// The position of the next token.
    pub position: usize,
    /// Whether the next token is a `>=` whose `>` has been read, as the end of a type.
    is_half_read: bool,
    /// The blanks and comments. Each goes on the stack just before the token that follows it.
    trivia: Vec<Token<'a>>,
    trivia_read: usize,
    stack: Vec<NodeOrToken<GreenNode, GreenToken>>,

    /// The levels of nesting that are open, which `limits::DEPTH` bounds.
    pub depth: usize,
    pub open_blocks: usize,
    /// Whether the item that is being read is a procedure, which has more statements than a program.
    pub in_procedure: bool,

    pub errors: Vec<Diagnostic>,
    /// The end of what stays in the tree if the construct that is being read has an error.
    pub kept: Mark,
    /// Where parsing went on after the latest error.
    pub resumed_at: Option<usize>,
    /// Where a `;` was last taken as missing in the middle of a line. An error in what starts there only shows that
    /// this guess was wrong.
    pub guessed_start: Option<usize>,
    /// Whether an error in this item may have cost a brace, and so be why a block is not closed.
    pub braces_in_doubt: bool,
}

impl<'a> Parser<'a> {
    pub fn new(file: usize, text: &'a str) -> Self {
        let (trivia, tokens) = lexer::tokens(text).into_iter().partition(|token| token.kind.is_trivia());
        Parser {
            file,
            text,
            tokens: Tokens::new(tokens),
            position: 0,
            is_half_read: false,
            trivia,
            trivia_read: 0,
            stack: Vec::new(),
            depth: 0,
            open_blocks: 0,
            in_procedure: false,
            errors: Vec::new(),
            kept: Mark::default(),
            resumed_at: None,
            guessed_start: None,
            braces_in_doubt: false,
        }
    }

    /// The tree, once every token has been read.
    pub fn into_tree(mut self) -> SyntaxTree {
        self.push_trivia_before(self.text.len());
        let mut errors = std::mem::take(&mut self.errors);
        let deceptions = self
            .trivia
            .iter()
            .filter_map(|&trivia| advice::characters::deceptive_character(trivia.text, self.span(trivia)));
        errors.extend(deceptions.take(limits::ERRORS + 1));
        errors.sort_by_key(|error| error.span().map(|span| span.start));
        errors.truncate(limits::ERRORS + 1);
        SyntaxTree { file: self.file, green: GreenNode::new(SyntaxKind::File.into(), self.stack), errors }
    }

    /// The next token.
    pub fn peek(&self) -> Token<'a> {
        let token = self.tokens[self.position];
        if self.is_half_read {
            return Token { text: "=", start: token.start + 1, starts_line: false, at_margin: false, ..token };
        }
        token
    }

    /// The token that is `distance` after the next.
    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[self.position + distance]
    }

    /// The last token that was read.
    pub fn previous(&self) -> Token<'a> {
        if self.is_half_read {
            let both = self.tokens[self.position];
            return Token { text: ">", end: both.start + 1, ..both };
        }
        self.tokens.before(self.position)
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    pub fn at_end(&self) -> bool {
        self.position == self.tokens.end()
    }

    pub fn span(&self, token: Token) -> Span {
        Span { file: self.file, start: token.start as usize, end: token.end as usize }
    }

    /// The span of the next token.
    pub fn here(&self) -> Span {
        self.span(self.peek())
    }

    /// The span of all that has been read since `start`.
    pub fn since(&self, start: Mark) -> Span {
        Span { end: self.previous().end as usize, ..self.span(self.tokens[start.position]) }
    }

    /// The text at `span`, with the paper's symbols as they were written.
    pub fn written(&self, span: Span) -> &'a str {
        &self.text[span.start..span.end]
    }

    /// How many bytes stand before `token` on its line.
    pub fn column(&self, token: Token) -> usize {
        self.text[..token.start as usize].bytes().rev().take_while(|&byte| byte != b'\n').count()
    }

    /// Reads the next token, unless the file has ended.
    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        if !self.at_end() {
            self.push_token(token);
            self.position += 1;
            self.is_half_read = false;
        }
        token
    }

    /// Reads the next token if it is `text`.
    pub fn eat(&mut self, text: &str) -> bool {
        let is_there = self.at(text);
        if is_there {
            self.advance();
        }
        is_there
    }

    /// Reads a `>`, even one that the lexer has joined to a `=`, as in `function f(): set<int>= {};`.
    pub fn eat_closing_angle(&mut self) -> bool {
        if self.written(self.here()) != ">=" {
            return self.eat(">");
        }
        self.is_half_read = true;
        self.push_token(self.previous());
        true
    }

    fn push_token(&mut self, token: Token) {
        self.push_trivia_before(token.start as usize);
        self.stack.push(GreenToken::new(token.kind.into(), self.written(self.span(token))).into());
    }

    fn push_trivia_before(&mut self, offset: usize) {
        while let Some(trivia) = self.trivia.get(self.trivia_read)
            && (trivia.start as usize) < offset
        {
            self.stack.push(GreenToken::new(trivia.kind.into(), trivia.text).into());
            self.trivia_read += 1;
        }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            position: self.position,
            is_half_read: self.is_half_read,
            trivia_read: self.trivia_read,
            stack_height: self.stack.len(),
        }
    }

    /// Makes a node of all that has been read since `start`. Blanks and comments before its first token stay outside.
    ///
    /// A mark can be finished again, which puts the first node inside the second: so `a + b + c` is built.
    pub fn finish(&mut self, start: Mark, kind: SyntaxKind) {
        let trivia_kinds = [SyntaxKind::Blank.into(), SyntaxKind::Comment.into()];
        let elements = self.stack[start.stack_height..].iter();
        let leading_trivia = elements.take_while(|element| trivia_kinds.contains(&element.kind())).count();
        let node = GreenNode::new(kind.into(), self.stack.drain(start.stack_height + leading_trivia..));
        self.stack.push(node.into());
    }

    /// Forgets all that has been read since `mark`, which must not lie inside a finished node.
    pub fn rewind(&mut self, mark: Mark) {
        self.position = mark.position;
        self.is_half_read = mark.is_half_read;
        self.trivia_read = mark.trivia_read;
        self.stack.truncate(mark.stack_height);
    }
}
