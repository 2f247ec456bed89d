//! The expressions of C (C11 6.5), by precedence climbing.

use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser, error};
use super::keywords;
use super::operators::{self, Infix, Precedence};
use crate::code::{BinaryOp, Expr, ExprKind, Name, Number, Rank, Type, Unsupported};
use crate::literals::{self, Integer, Literal};
use crate::token::TokenKind;

pub fn unsupported_expression(unsupported: Unsupported) -> Expr {
    Expr { span: unsupported.span, kind: ExprKind::Unsupported(unsupported) }
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.expression_from(Precedence::Comma)
    }

    pub(super) fn assignment_expression(&mut self) -> Parsed<Expr> {
        self.expression_from(Precedence::Assignment)
    }

    /// Whether it is constant is for the translation to say.
    pub(super) fn constant_expression(&mut self) -> Parsed<Expr> {
        self.expression_from(Precedence::Conditional)
    }

    /// An expression whose operators outside brackets bind at least as tightly as `lowest`.
    fn expression_from(&mut self, lowest: Precedence) -> Parsed<Expr> {
        self.nested(|parser| {
            let start = parser.span();
            let mut left = parser.unary_expression()?;
            while let Some(operator) = operators::of_c(parser.text(0)).filter(|found| found.precedence >= lowest) {
                parser.deepen(1)?;
                parser.advance();
                let kind = parser.infix_expression(Box::new(left), operator.meaning, operator.right, start)?;
                left = Expr { kind, span: parser.since(start) };
            }
            parser.no_annotation("inside an expression")?;
            Ok(left)
        })
    }

    fn infix_expression(&mut self, left: Box<Expr>, infix: Infix, right: Precedence, start: Span) -> Parsed<ExprKind> {
        let operand = |parser: &mut Self| parser.expression_from(right).map(Box::new);
        Ok(match infix {
            Infix::Comma => ExprKind::Comma(left, operand(self)?),
            Infix::Assign(operator) => ExprKind::Assign(operator, left, operand(self)?),
            Infix::Or => ExprKind::Or(left, operand(self)?),
            Infix::And => ExprKind::And(left, operand(self)?),
            Infix::Compare(relation) => ExprKind::Compare(relation, left, operand(self)?),
            Infix::Binary(operator) => ExprKind::Binary(operator, left, operand(self)?),
            Infix::Conditional if self.eat(":") => {
                operand(self)?;
                ExprKind::Unsupported(self.unsupported("`?:` with no middle operand", start))
            }
            Infix::Conditional => {
                let then = Box::new(self.expression()?);
                self.expect(":")?;
                ExprKind::Conditional(left, then, operand(self)?)
            }
        })
    }

    fn unary_expression(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let symbol = self.text(0);
        let kind = match symbol {
            "&" => ExprKind::AddressOf(self.prefix_operand()?),
            "*" => ExprKind::Dereference(self.prefix_operand()?),
            "++" | "--" => {
                let one = Number { value: 1, is_decimal: true, is_unsigned: false, rank: Rank::Int };
                let one = Expr { kind: ExprKind::Number(one), span: start };
                ExprKind::Assign(Some(step(symbol)), self.prefix_operand()?, Box::new(one))
            }
            "&&" if self.is_identifier(1) => {
                self.position += 2;
                ExprKind::Unsupported(self.unsupported("the address of a label", start))
            }
            "__real__" | "__imag__" => {
                self.prefix_operand()?;
                ExprKind::Unsupported(self.unsupported("a complex number", start))
            }
            "sizeof" if self.text(1) == "(" && self.starts_type(2) => self.nested(Self::size_of_type)?,
            "sizeof" => ExprKind::SizeOf(self.prefix_operand()?),
            "(" if self.starts_type(1) => return self.nested(Self::cast_or_compound_literal),
            _ => match operators::prefix(symbol) {
                Some(operator) => ExprKind::Unary(operator, self.prefix_operand()?),
                None => {
                    let kind = self.primary_expression()?;
                    return self.postfix_expression(kind, start);
                }
            },
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    /// Takes a prefix operator, and gives its operand.
    fn prefix_operand(&mut self) -> Parsed<Box<Expr>> {
        self.advance();
        self.nested(Self::unary_expression).map(Box::new)
    }

    fn bracketed_type(&mut self) -> Parsed<Type> {
        self.expect("(")?;
        let ty = self.type_name()?;
        self.expect(")")?;
        Ok(ty)
    }

    fn size_of_type(&mut self) -> Parsed<ExprKind> {
        self.expect("sizeof")?;
        let start = self.span();
        let ty = self.bracketed_type()?;
        if self.at("{") {
            return Ok(ExprKind::SizeOf(Box::new(self.compound_literal(ty, start)?)));
        }
        Ok(ExprKind::SizeOfType(ty))
    }

    fn cast_or_compound_literal(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let ty = self.bracketed_type()?;
        if self.at("{") {
            return self.compound_literal(ty, start);
        }
        let kind = ExprKind::Cast(ty, Box::new(self.unary_expression()?));
        Ok(Expr { kind, span: self.since(start) })
    }

    fn compound_literal(&mut self, ty: Type, start: Span) -> Parsed<Expr> {
        let kind = ExprKind::CompoundLiteral(ty, Box::new(self.initializer()?));
        self.postfix_expression(kind, start)
    }

    /// `first`, which has been read since `start`, with all the postfix operators after it.
    fn postfix_expression(&mut self, first: ExprKind, start: Span) -> Parsed<Expr> {
        let mut left = Expr { kind: first, span: self.since(start) };
        while matches!(self.text(0), "[" | "(" | "." | "->" | "++" | "--") {
            self.deepen(if self.at("->") { 2 } else { 1 })?;
            let kind = match &*self.advance().text {
                "[" => {
                    let index = self.expression()?;
                    self.expect("]")?;
                    ExprKind::Index(Box::new(left), Box::new(index))
                }
                "(" => self.call(left)?,
                "." => ExprKind::Member(Box::new(left), self.identifier("the name of a member")?),
                "->" => {
                    let object = Expr { span: left.span, kind: ExprKind::Dereference(Box::new(left)) };
                    ExprKind::Member(Box::new(object), self.identifier("the name of a member")?)
                }
                symbol => ExprKind::Postfix(step(symbol), Box::new(left)),
            };
            left = Expr { kind, span: self.since(start) };
        }
        Ok(left)
    }

    /// A call of `callee`, from just after its `(`.
    fn call(&mut self, callee: Expr) -> Parsed<ExprKind> {
        let arguments = if self.at(")") { Vec::new() } else { self.separated(Self::assignment_expression)? };
        self.expect(")")?;
        Ok(match (self.ghost_list("a ghost argument")?, callee.kind) {
            (Some(ghost), _) => ExprKind::Unsupported(ghost),
            (None, ExprKind::Name(text)) => ExprKind::Call(Name { text, span: callee.span }, arguments),
            (None, _) => ExprKind::Unsupported(self.unsupported("a call through a function pointer", callee.span)),
        })
    }

    fn primary_expression(&mut self) -> Parsed<ExprKind> {
        self.no_annotation("inside an expression")?;
        let start = self.span();
        let literal = match self.peek(0).kind {
            TokenKind::Number => self.integer_constant()?,
            TokenKind::Character => literals::character(self.advance())?.map(ExprKind::Character),
            TokenKind::String => self.string_literals()?.map(ExprKind::String),
            _ if self.at("(") && self.text(1) == "{" => {
                self.skip_brackets("(", ")")?;
                Err("a statement expression")
            }
            _ if self.eat("(") => {
                let inner = self.expression()?;
                self.expect(")")?;
                Ok(inner.kind)
            }
            _ if self.is_typedef(0) => return Err(self.expected("an expression, which the name of a type is not")),
            _ if self.is_identifier(0) => Ok(ExprKind::Name(self.take_name().text)),
            _ => {
                let what =
                    keywords::unsupported_operator(self.text(0)).ok_or_else(|| self.expected("an expression"))?;
                self.advance();
                self.skip_brackets("(", ")")?;
                Err(what)
            }
        };
        Ok(literal.unwrap_or_else(|what| ExprKind::Unsupported(self.unsupported(what, start))))
    }

    fn integer_constant(&mut self) -> Parsed<Literal<ExprKind>> {
        let token = self.advance();
        let Integer { value, is_decimal, is_unsigned, rank } = match literals::number(token)? {
            Ok(integer) => integer,
            Err(what) => return Ok(Err(what)),
        };
        let Ok(value) = u64::try_from(value) else {
            return error("this constant is too large for any integer type", token.span);
        };
        Ok(Ok(ExprKind::Number(Number { value, is_decimal, is_unsigned, rank })))
    }

    /// The bytes of all the string literals that come next.
    pub(super) fn string_literals(&mut self) -> Parsed<Literal<Vec<u8>>> {
        let mut parts = Vec::new();
        while self.at_kind(TokenKind::String) {
            parts.push(literals::string(self.advance())?);
        }
        Ok(parts.into_iter().collect::<Literal<Vec<_>>>().map(|parts| parts.concat()))
    }
}

/// What `++` or `--` does.
fn step(symbol: &str) -> BinaryOp {
    if symbol == "++" { BinaryOp::Add } else { BinaryOp::Subtract }
}
