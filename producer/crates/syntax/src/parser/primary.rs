//! The grammar of primary expressions: names, literals, calls, and whatever stands in brackets.

use scopecert_base::diagnostic::Diagnostic;

use super::cursor::{Parsed, Parser};
use super::expression::Expression;
use super::lookahead::starts_expression;
use crate::advice::expressions as advice;
use crate::tree::SyntaxKind;
use crate::words::{CLAUSES, LARGEST_NUMBER, RESERVED, TYPES};

const COMPREHENSION: &str = "write `{ a[i]->val | i: int :: 0 <= i < n }`";

/// A list of expressions that has been read.
pub struct Elements {
    count: usize,
    /// The height of an expression that has them as its operands.
    height: usize,
}

/// Whether `word` can come straight after an expression, as in `assert A by ...` and `for i in 0..n invariant ...`.
fn may_follow_expression(word: &str) -> bool {
    matches!(word, "by" | "invariant")
}

impl Parser<'_> {
    pub fn primary(&mut self) -> Parsed<Expression> {
        let start = self.mark();
        match self.peek().text {
            "(" => self.parenthesised(),
            "{" => self.set_or_map(),
            "[" => {
                let elements = self.bracketed_list("]")?;
                self.finish_expression(start, SyntaxKind::Seq, elements.height)
            }
            "∅" | "true" | "false" | "nil" | "undefined" => {
                self.advance();
                self.finish_expression(start, SyntaxKind::Literal, 0)
            }
            _ if self.peek().kind == SyntaxKind::Number => {
                self.number()?;
                self.finish_expression(start, SyntaxKind::Literal, 0)
            }
            _ if self.at_name() && self.ahead(1).text == "(" => self.call(),
            _ if self.at_name() => self.variable(),
            found => {
                let help = advice::operand(self.previous().text, found);
                Err(self.unexpected("an expression").maybe_help(help).into())
            }
        }
    }

    /// Whether the next token is a name that an expression can start with.
    fn at_name(&self) -> bool {
        let token = self.peek();
        let next = self.ahead(1);
        // A clause's word at the start of a line, before an operand, is the next clause and no variable.
        let is_clause = token.starts_line
            && CLAUSES.contains(&token.text)
            && next.kind == SyntaxKind::Word
            && starts_expression(next)
            && !may_follow_expression(next.text);
        token.kind == SyntaxKind::Word && !RESERVED.contains(&token.text) && !is_clause
    }

    /// Whether a name or a number follows an operand on its line, which no source allows.
    fn at_second_operand(&self) -> bool {
        let next = self.peek();
        next.kind != SyntaxKind::Symbol
            && starts_expression(next)
            && !may_follow_expression(next.text)
            && !next.starts_line
    }

    /// A number of decimal digits that is at most `LARGEST_NUMBER`.
    fn number(&mut self) -> Parsed {
        let token = self.advance();
        let error = if self.at(".") && self.ahead(1).kind == SyntaxKind::Number {
            Diagnostic::error("there are no fractions").note("the only numbers are integers")
        } else if !token.text.bytes().all(|byte| byte.is_ascii_digit()) {
            Diagnostic::error("this is not a number").help("write decimal digits only, and `2 * n` for a product")
        } else if token.text.parse::<i128>().is_ok_and(|number| number <= LARGEST_NUMBER) {
            return Ok(());
        } else {
            Diagnostic::error("this number is too large")
                .note(format!("integers are unbounded, but a literal or a constant is at most {LARGEST_NUMBER}"))
                .help("write a product, and name it by a function: `function BIG(): int = 4 * 18446744073709551616;`")
        };
        Err(error.at(self.span(token), "").into())
    }

    fn variable(&mut self) -> Parsed<Expression> {
        let start = self.mark();
        let name = self.advance();
        if self.at_second_operand()
            && let Some(error) = advice::prefix_word(name.text, self.span(name), self.peek().text)
        {
            return Err(error.into());
        }
        self.finish_expression(start, SyntaxKind::Variable, 0)
    }

    /// `f(a, b)`, or `after(place := value, body)`.
    fn call(&mut self) -> Parsed<Expression> {
        let start = self.mark();
        let may_write = self.at("after");
        let may_allocate = self.in_procedure && self.at("alloc");
        self.name()?;
        let opener = self.here();
        self.advance();
        if may_allocate && self.at_generic_type() {
            self.type_argument()?;
        }
        let arguments = self.expression_list(")")?;
        if may_write && arguments.count == 1 && self.eat(":=") {
            let value = self.inner_expression()?;
            self.expect(",")?;
            let body = self.inner_expression()?;
            self.close(")", opener)?;
            let height = arguments.height.max(value.height + 1).max(body.height + 1);
            return self.finish_expression(start, SyntaxKind::After, height);
        }
        self.close(")", opener)?;
        self.finish_expression(start, SyntaxKind::Call, arguments.height)
    }

    /// The `ptr<t>` of `alloc(ptr<t>, n)`, with its comma. A type that is only a name is read as an expression, since
    /// `alloc(size)` may call the source's own `alloc`.
    fn type_argument(&mut self) -> Parsed {
        let start = self.mark();
        self.nested(Self::ty)?;
        self.finish(start, SyntaxKind::TypeArgument);
        if self.at(")") || self.eat(",") { Ok(()) } else { Err(self.unexpected("`,` or `)`").into()) }
    }

    /// The bracket that comes next, expressions, and `closer`.
    pub fn bracketed_list(&mut self, closer: &str) -> Parsed<Elements> {
        let opener = self.here();
        self.advance();
        let elements = self.expression_list(closer)?;
        self.close(closer, opener)?;
        Ok(elements)
    }

    fn expression_list(&mut self, closer: &str) -> Parsed<Elements> {
        let mut height = 0;
        let count = self.list(closer, |parser| {
            height = height.max(parser.inner_expression()?.height + 1);
            Ok(())
        })?;
        Ok(Elements { count, height })
    }

    /// `(e)` or `(e : t)`.
    fn parenthesised(&mut self) -> Parsed<Expression> {
        let start = self.mark();
        let opener = self.here();
        self.advance();
        let inner = self.inner_expression()?;
        let is_ascribed = self.eat(":");
        if is_ascribed {
            self.ty()?;
        }
        self.close(")", opener)?;
        let is_type = inner.kind == SyntaxKind::Variable && TYPES.contains(&self.written(inner.span));
        if is_type && self.at_second_operand() {
            let help = "a `ptr<t>` converts to `Ptr` by itself, and a type is stated as `(e : t)`";
            return Err(Diagnostic::error("there are no casts").at(self.since(start), "").help(help).into());
        }
        if is_ascribed {
            return self.finish_expression(start, SyntaxKind::Ascribed, inner.height + 1);
        }
        self.finish(start, SyntaxKind::Parenthesised);
        Ok(inner)
    }

    /// `{a, b}`, `{k |-> v, l |-> w}` or `{ place | x: t :: condition }`. The first element says which.
    fn set_or_map(&mut self) -> Parsed<Expression> {
        let start = self.mark();
        let opener = self.here();
        self.advance();
        let mut kind = None;
        let mut height = 0;
        let count = self.list("}", |parser| {
            height = height.max(parser.inner_expression()?.height + 1);
            let kind_of_element = if parser.at("|->") { SyntaxKind::Map } else { SyntaxKind::Set };
            if *kind.get_or_insert(kind_of_element) == SyntaxKind::Map {
                parser.expect("|->")?;
                height = height.max(parser.inner_expression()?.height + 1);
            }
            Ok(())
        })?;
        let has_bindings = self.at("|") && matches!(self.ahead(2).text, ":" | ",");
        if has_bindings && count == 1 && kind == Some(SyntaxKind::Set) {
            self.advance();
            height = height.max(self.bindings_and_body(COMPREHENSION)?.height + 1);
            self.close("}", opener)?;
            return self.finish_expression(start, SyntaxKind::Comprehension, height);
        }
        if let Some(help) = self.advice_after_element() {
            return Err(self.unexpected("`,` or `}`").help(help).into());
        }
        self.close("}", opener)?;
        self.finish_expression(start, kind.unwrap_or(SyntaxKind::Set), height)
    }

    /// Help for the token after an element of a set or a map, if it is a known mistake.
    fn advice_after_element(&self) -> Option<&'static str> {
        match self.peek().text {
            ":" | ":=" | "=>" | "|->" => Some("a map reads `{k |-> v, l |-> w}`, and a set `{a, b}`"),
            "|" => Some("there are no comprehensions: use a quantifier, or build the set with a recursive function"),
            found if self.at_second_operand() && advice::operator(found, self.ahead(1).text).is_none() => {
                Some("commas separate the elements")
            }
            _ => None,
        }
    }
}
