//! The grammar of operators, by precedence climbing.
//!
//! A chain such as `a + b + c` is read by a loop, but its tree is as deep as it is long. So every rule returns the
//! height of what it has read, and the height counts against the limit on nesting.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use super::cursor::{Mark, Parsed, Parser};
use super::types::Declared;
use crate::advice::expressions::QUANTIFIER;
use crate::operators::{self, Infix, Precedence};
use crate::tree::SyntaxKind;

/// What the parser must remember of an expression that it has read. Parentheses around it make no difference.
#[derive(Clone, Copy)]
pub struct Expression {
    pub kind: SyntaxKind,
    pub span: Span,
    /// The position of its first token.
    pub position: usize,
    /// The levels of operators in it. A name has none.
    pub height: usize,
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed<Expression> {
        self.expression_from(Precedence::Iff)
    }

    /// An expression inside brackets, which is one level deeper.
    pub fn inner_expression(&mut self) -> Parsed<Expression> {
        self.nested(Self::expression)
    }

    /// An operand, which is one level deeper, and holds no operator looser than `loosest`.
    pub fn operand(&mut self, loosest: Precedence) -> Parsed<Expression> {
        self.nested(|parser| parser.expression_from(loosest))
    }

    /// Makes an expression's node of all that has been read since `start`.
    pub fn finish_expression(&mut self, start: Mark, kind: SyntaxKind, height: usize) -> Parsed<Expression> {
        self.require_room_for_levels(height, self.span(self.previous()))?;
        self.finish(start, kind);
        Ok(Expression { kind, span: self.since(start), position: start.position, height })
    }

    fn next_infix(&self) -> Option<Infix> {
        Infix::from_token(self.peek().text)
    }

    /// An expression that holds no operator looser than `loosest`, except in brackets.
    fn expression_from(&mut self, loosest: Precedence) -> Parsed<Expression> {
        let start = self.mark();
        let mut left = self.prefixed()?;
        while let Some(operator) = self.next_infix()
            && operator.precedence() >= loosest
        {
            let operator_span = self.here();
            left = match operator {
                Infix::Binary(_) => {
                    self.advance();
                    let right = self.operand(operator.right_precedence())?;
                    self.finish_expression(start, SyntaxKind::Binary, left.height.max(right.height) + 1)?
                }
                Infix::Order(_) => self.order_chain(start, left)?,
                Infix::Conditional => self.conditional_expression(start, left)?,
            };
            if operator.precedence() == Precedence::Comparison {
                self.refuse_second_comparison(operator_span)?;
            }
        }
        Ok(left)
    }

    /// `< b <= c`, after its `first` operand. Each comparison is a level, as in the conjunction that it stands for.
    fn order_chain(&mut self, start: Mark, first: Expression) -> Parsed<Expression> {
        let mut tallest = first.height;
        let mut comparisons = 0;
        while let Some(operator @ Infix::Order(_)) = self.next_infix() {
            comparisons += 1;
            self.require_room_for_levels(comparisons, self.here())?;
            self.advance();
            tallest = tallest.max(self.operand(operator.right_precedence())?.height);
        }
        self.finish_expression(start, SyntaxKind::Order, tallest + comparisons)
    }

    /// `? a : b`, after its `condition`.
    fn conditional_expression(&mut self, start: Mark, condition: Expression) -> Parsed<Expression> {
        let question_mark = self.here();
        self.advance();
        let then = self.inner_expression()?;
        if !self.eat(":") {
            return Err(self.unmatched("`:`", question_mark, "to go with this").into());
        }
        let otherwise = self.operand(Infix::Conditional.right_precedence())?;
        let tallest = condition.height.max(then.height).max(otherwise.height);
        self.finish_expression(start, SyntaxKind::Conditional, tallest + 1)
    }

    /// Refuses `a == b == c`, whose first comparison is at `first` and has been read.
    fn refuse_second_comparison(&self, first: Span) -> Parsed {
        if self.next_infix().is_none_or(|next| next.precedence() != Precedence::Comparison) {
            return Ok(());
        }
        let error = Diagnostic::error("only `<`, `<=`, `>` and `>=` chain")
            .at(self.here(), "a second comparison")
            .also(first, "the first")
            .help("join two comparisons with `&&`, or put one in parentheses");
        Err(error.into())
    }

    /// An operand with its prefix and postfix operators. Every place is one.
    pub fn prefixed(&mut self) -> Parsed<Expression> {
        if self.at("forall") || self.at("exists") {
            return self.quantified();
        }
        let Some(operator) = operators::prefix(self.peek().text) else { return self.postfixed() };
        let start = self.mark();
        self.advance();
        let operand = self.operand(operators::operand_precedence(operator))?;
        self.finish_expression(start, SyntaxKind::Unary, operand.height + 1)
    }

    /// `forall x: t :: body`, whose body reaches as far as it can.
    fn quantified(&mut self) -> Parsed<Expression> {
        let start = self.mark();
        self.advance();
        let body = self.bindings_and_body(QUANTIFIER)?;
        self.finish_expression(start, SyntaxKind::Quantified, body.height + 1)
    }

    /// `x: t, y: u :: body`. An error before the body gets this `help`.
    pub fn bindings_and_body(&mut self, help: &'static str) -> Parsed<Expression> {
        let names = self.bindings("::", Declared::BoundVariables).map_err(|error| error.help(help))?;
        if names == 0 {
            return Err(self.unexpected("a name").help(help).into());
        }
        self.expect_or_advise("::", help)?;
        self.inner_expression()
    }

    /// A primary expression, then any number of `->field`, `.field`, `[index]` and `[low..high]`.
    fn postfixed(&mut self) -> Parsed<Expression> {
        let start = self.mark();
        let mut base = self.primary()?;
        loop {
            let opener = self.here();
            base = if self.eat("->") {
                self.word("the name of a field").map_err(|error| error.help("implication is `==>`"))?;
                self.finish_expression(start, SyntaxKind::Arrow, base.height + 1)?
            } else if self.eat(".") {
                self.word("the name of a field")?;
                self.finish_expression(start, SyntaxKind::Dot, base.height + 1)?
            } else if self.eat("[") {
                self.index_or_slice(start, base, opener)?
            } else {
                return Ok(base);
            };
        }
    }

    /// `index]` or `low..high]`, after `base` and the `[` at `opener`.
    fn index_or_slice(&mut self, start: Mark, base: Expression, opener: Span) -> Parsed<Expression> {
        let mut kind = SyntaxKind::Index;
        let mut tallest = base.height.max(self.inner_expression()?.height);
        if self.eat("..") {
            kind = SyntaxKind::Slice;
            tallest = tallest.max(self.inner_expression()?.height);
        } else if self.at(":=") {
            return Err(self.unexpected("`]`").help("a map with one entry changed is `m ++ {k |-> v}`").into());
        }
        self.close("]", opener)?;
        self.finish_expression(start, kind, tallest + 1)
    }
}
