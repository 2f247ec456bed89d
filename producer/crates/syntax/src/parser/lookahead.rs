//! The tokens that the grammar reads, and guesses at what starts at each of them.
//!
//! The guesses look at layout as well as at tokens. They decide which error is reported and where parsing goes on
//! after it, and never whether a source is accepted.

use std::cell::OnceCell;
use std::ops::Index;

use crate::lexer::Token;
use crate::operators::{self, Infix};
use crate::tree::SyntaxKind;
use crate::words::{CLAUSES, ITEMS, RESERVED};

/// How many tokens ahead the `:=` of an assignment, or the `;` of a call, is looked for.
const LONGEST_PLACE: usize = 64;

/// The tokens of a file, without blanks and comments. Every position after the last holds an `End` token.
pub struct Tokens<'a> {
    tokens: Vec<Token<'a>>,
    end: Token<'a>,
    /// The answer for each position. Only a file with an error needs them.
    net_closing_braces: OnceCell<Vec<isize>>,
}

impl<'a> Index<usize> for Tokens<'a> {
    type Output = Token<'a>;

    fn index(&self, position: usize) -> &Token<'a> {
        self.tokens.get(position).unwrap_or(&self.end)
    }
}

impl<'a> Tokens<'a> {
    pub fn new(tokens: Vec<Token<'a>>) -> Self {
        // An error at the end of the file is shown just after the last token, not below any comments that follow.
        let offset = tokens.last().map_or(0, |last| last.end);
        let end =
            Token { kind: SyntaxKind::End, text: "", start: offset, end: offset, starts_line: true, at_margin: false };
        Tokens { tokens, end, net_closing_braces: OnceCell::new() }
    }

    /// The position of the first `End` token.
    pub fn end(&self) -> usize {
        self.tokens.len()
    }

    /// The token before `position`. Before the first there is an `End` token.
    pub fn before(&self, position: usize) -> Token<'a> {
        position.checked_sub(1).map_or(self.end, |previous| self[previous])
    }

    /// Whether an item seems to start here: its keyword and a name, at the start of a line or after a `;` or a `}`.
    pub fn starts_item(&self, position: usize) -> bool {
        let keyword = self[position];
        let name = self[position + 1];
        if !ITEMS.contains(&keyword.text) {
            return false;
        }
        let is_named = matches!(name.kind, SyntaxKind::Word | SyntaxKind::Text) || name.kind.is_stray();
        let follows_end = keyword.starts_line || matches!(self.before(position).text, ";" | "}");
        let may_be_place = continues_place(name.text) || name.text == "(";
        is_named && follows_end || keyword.at_margin && !may_be_place
    }

    /// Whether the item before this token must be over, even if it has a block that is still open.
    ///
    /// A `var` or a `const` does not show that, since people try to declare them in blocks.
    pub fn ends_item(&self, position: usize) -> bool {
        position >= self.end() || self.starts_item(position) && !matches!(self[position].text, "var" | "const")
    }

    /// Whether a clause seems to start here. The words of clauses are not reserved, so they could be variables too.
    pub fn starts_clause(&self, position: usize) -> bool {
        let keyword = self[position];
        CLAUSES.contains(&keyword.text)
            && starts_expression(self[position + 1])
            && (keyword.starts_line || !expects_operand(self.before(position)))
    }

    /// Whether a statement or a hint seems to start here.
    pub fn starts_statement(&self, position: usize) -> bool {
        self.starts_keyword_statement(position) || self.starts_assignment(position) || self.starts_call(position)
    }

    /// Whether a statement other than an assignment or a call seems to start here.
    pub fn starts_keyword_statement(&self, position: usize) -> bool {
        let next = self[position + 1];
        match self[position].text {
            // After an operator, an `if` is an attempt at a conditional expression.
            "if" | "while" => next.text == "(" && !expects_operand(self.before(position)),
            "assert" => starts_expression(next),
            "use" | "let" | "label" => next.kind == SyntaxKind::Word && starts_expression(next),
            "skip" => next.text == ";" || next.starts_line,
            "var" => self.starts_local(position),
            "ghost" => next.text == "var",
            "for" => next.kind == SyntaxKind::Word && self[position + 2].text == "in",
            "return" => (next.text == ";" || starts_expression(next)) && !expects_operand(self.before(position)),
            "block" => next.kind == SyntaxKind::Word && self[position + 2].text == "{",
            "check" => next.kind == SyntaxKind::Word && starts_expression(next),
            "break" if next.kind == SyntaxKind::Word => starts_expression(next) && self[position + 2].text == ";",
            "break" | "continue" => next.text == ";" && !expects_operand(self.before(position)),
            _ => false,
        }
    }

    /// Whether something like `var x: int :=` starts here. A `var` outside a procedure has no value.
    pub fn starts_local(&self, start: usize) -> bool {
        let mut texts = (start + 2..start + LONGEST_PLACE).map(|position| self[position].text);
        self[start].text == "var"
            && self[start + 1].kind == SyntaxKind::Word
            && texts.find(|text| matches!(*text, ":=" | ";" | "{" | "}")) == Some(":=")
    }

    /// Whether something like `f(a, g(b));` starts here, at the start of a line or after another statement.
    pub fn starts_call(&self, start: usize) -> bool {
        let name = self[start];
        let previous = self.before(start);
        let is_first = matches!(previous.text, ";" | "{" | "}") || name.starts_line && !expects_operand(previous);
        if !is_first || name.kind != SyntaxKind::Word || !starts_expression(name) || self[start + 1].text != "(" {
            return false;
        }
        let mut open_parentheses = 0_usize;
        for position in start + 1..start + LONGEST_PLACE {
            match self[position].text {
                "(" => open_parentheses += 1,
                ")" if open_parentheses == 1 => return self[position + 1].text == ";",
                ")" => open_parentheses -= 1,
                ";" => return false,
                _ => {}
            }
        }
        false
    }

    /// Whether something like `(*p).keys[i + 1] :=` starts here.
    pub fn starts_assignment(&self, start: usize) -> bool {
        if RESERVED.contains(&self[start].text) {
            return false;
        }
        let mut open_indices = 0_usize;
        let mut needs_name = true;
        for position in start..start + LONGEST_PLACE {
            let token = self[position];
            match token.text {
                ";" | "{" | "}" => return false,
                "[" if !needs_name => open_indices += 1,
                "]" if open_indices > 0 => open_indices -= 1,
                _ if open_indices > 0 => {}
                ":=" => return !needs_name,
                // A `=` is a slip for `:=` in a statement, but for `==` in an operand.
                "=" => return !needs_name && !expects_operand(self.before(start)),
                "*" | "(" if needs_name => {}
                ")" if !needs_name => {}
                "->" | "." if !needs_name => needs_name = true,
                _ if needs_name && token.kind == SyntaxKind::Word => needs_name = false,
                _ => return false,
            }
        }
        false
    }

    /// Whether there is a `{` here that seems to open a block, and not a set or a map.
    pub fn starts_block(&self, position: usize) -> bool {
        if self[position].text != "{" {
            return false;
        }
        if self.starts_statement(position + 1) {
            return true;
        }
        if expects_operand(self.before(position)) {
            return false;
        }
        if self[position + 1].starts_line {
            return true;
        }
        // What is left is a block on one line, or a set whose operator is missing. An expression goes on after a set.
        let mut line = (position + 1..).take_while(|&later| !self[later].starts_line);
        let Some(brace) = line.find(|&later| matches!(self[later].text, "{" | "}")) else { return false };
        let after = self[brace + 1].text;
        self[brace].text == "}" && !matches!(after, ";" | "," | ")" | ":") && Infix::from_token(after).is_none()
    }

    /// How many more `}` than `{` there are from `position` to the end of the item.
    pub fn net_closing_braces(&self, position: usize) -> isize {
        self.net_closing_braces.get_or_init(|| self.count_braces())[position]
    }

    fn count_braces(&self) -> Vec<isize> {
        let mut counts = vec![0; self.end() + 1];
        for position in (0..self.end()).rev() {
            let later = if self.ends_item(position + 1) { 0 } else { counts[position + 1] };
            counts[position] = match self[position].text {
                "{" => later - 1,
                "}" => later + 1,
                _ => later,
            };
        }
        counts
    }
}

/// Whether `token` can be the first of an expression.
pub fn starts_expression(token: Token) -> bool {
    match token.kind {
        SyntaxKind::Word => Infix::from_token(token.text).is_none(),
        SyntaxKind::Symbol => matches!(token.text, "(" | "{" | "[" | "∅") || operators::prefix(token.text).is_some(),
        SyntaxKind::Number => true,
        _ => false,
    }
}

/// Whether an expression must come after `token`.
fn expects_operand(token: Token) -> bool {
    matches!(token.text, "(" | "[" | "," | ":" | "::" | ":=" | "=" | "|->" | ".." | "assert" | "by")
        || CLAUSES.contains(&token.text)
        || Infix::from_token(token.text).is_some()
        || operators::prefix(token.text).is_some()
}

/// Whether a word before `next` is the start of a place, whatever else the word could mean.
pub fn continues_place(next: &str) -> bool {
    matches!(next, ":=" | "->" | "." | "[")
}
