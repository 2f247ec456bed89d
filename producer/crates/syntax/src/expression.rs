//! Expressions, by precedence climbing.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;
use scopecert_base::source::Span;

use super::ast::{Binary, Expr, ExprKind, Order, Unary};
use super::cursor::{Cursor, Parsed};
use super::lexer::{Kind, Token};
use super::words::{CLAUSES, RESERVED, TYPES};
use super::{advice, precedence};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Iff,
    Implies,
    Or,
    And,
    Conditional,
    OrElse,
    AndThen,
    Comparison,
    Sum,
    Product,
    Prefix,
}

#[derive(Clone, Copy)]
enum Infix {
    /// An operator, and the loosest level of its right operand.
    Binary(Binary, Level),
    Order(Order),
    Conditional,
}

fn infix(token: Token) -> Option<(Level, Infix)> {
    let comparison = |operator| (Level::Comparison, Infix::Binary(operator, Level::Sum));
    let order = |order| (Level::Comparison, Infix::Order(order));
    let sum = |operator| (Level::Sum, Infix::Binary(operator, Level::Product));
    let product = |operator| (Level::Product, Infix::Binary(operator, Level::Prefix));
    Some(match token.text {
        "<==>" => (Level::Iff, Infix::Binary(Binary::Iff, Level::Implies)),
        "==>" => (Level::Implies, Infix::Binary(Binary::Implies, Level::Implies)),
        "or" => (Level::Or, Infix::Binary(Binary::Or, Level::And)),
        "and" => (Level::And, Infix::Binary(Binary::And, Level::Conditional)),
        "?" => (Level::Conditional, Infix::Conditional),
        "||" => (Level::OrElse, Infix::Binary(Binary::OrElse, Level::AndThen)),
        "&&" => (Level::AndThen, Infix::Binary(Binary::AndThen, Level::Comparison)),
        "==" => comparison(Binary::Equal),
        "!=" => comparison(Binary::NotEqual),
        "in" => comparison(Binary::In),
        "!in" => comparison(Binary::NotIn),
        "subset" => comparison(Binary::Subset),
        "<" => order(Order::Less),
        "<=" => order(Order::AtMost),
        ">" => order(Order::Greater),
        ">=" => order(Order::AtLeast),
        "+" => sum(Binary::Add),
        "-" => sum(Binary::Subtract),
        "union" => sum(Binary::Union),
        "\\" => sum(Binary::Minus),
        "++" => sum(Binary::Override),
        "^" => sum(Binary::Concat),
        "*" => product(Binary::Multiply),
        "/" => product(Binary::Divide),
        "%" => product(Binary::Remainder),
        "inter" => product(Binary::Inter),
        _ => return None,
    })
}

pub fn starts_expression(token: Token) -> bool {
    match token.kind {
        Kind::Word => infix(token).is_none(),
        Kind::Symbol => matches!(token.text, "(" | "{" | "[" | "!" | "-" | "*" | "&" | "∅"),
        Kind::Number => true,
        Kind::Text | Kind::End => false,
    }
}

impl Cursor<'_> {
    pub fn expression(&mut self) -> Parsed<Expr> {
        self.at_level(Level::Iff)
    }

    /// An expression without a comparison, so that a `>` ends it.
    pub fn sum(&mut self) -> Parsed<Expr> {
        self.operand(Level::Sum)
    }

    /// Runs `parse` on an expression that must be a constant.
    pub fn constant(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        let outer = std::mem::replace(&mut self.in_constant, true);
        let parsed = parse(self);
        self.in_constant = outer;
        parsed
    }

    /// An expression inside brackets.
    fn inner(&mut self) -> Parsed<Expr> {
        self.nested(Self::expression)
    }

    fn operand(&mut self, loosest: Level) -> Parsed<Expr> {
        self.nested(|cursor| cursor.at_level(loosest))
    }

    /// The node that starts at `first` and ends with the last token read.
    fn node(&mut self, first: Span, kind: ExprKind) -> Parsed<Expr> {
        let links = if let ExprKind::Order(_, rest) = &kind { rest.len() } else { 1 };
        if self.warnings.len() < limits::ERRORS {
            self.warnings.extend(precedence::warning(&kind, self.since(first), &|span| self.written(span)));
        }
        let height = kind.operands().iter().map(|operand| operand.height + links).max().unwrap_or(0);
        self.room_for_levels(height, self.span(self.previous()))?;
        Ok(Expr { kind, span: self.since(first), height })
    }

    fn at_level(&mut self, loosest: Level) -> Parsed<Expr> {
        let first = self.here();
        let mut left = self.prefixed()?;
        while let Some((level, operator)) = infix(self.peek()).filter(|&(level, _)| level >= loosest) {
            let written = self.here();
            self.advance();
            let kind = match operator {
                Infix::Binary(operator, right) => {
                    ExprKind::Binary(operator, written, Box::new([left, self.operand(right)?]))
                }
                Infix::Order(order) => ExprKind::Order(Box::new(left), self.order_chain(order)?),
                Infix::Conditional => {
                    let then = self.inner()?;
                    if !self.eat(":") {
                        return Err(self.unmatched("`:`", written, "to go with this").into());
                    }
                    ExprKind::Conditional(Box::new([left, then, self.operand(Level::Conditional)?]))
                }
            };
            left = self.node(first, kind)?;
            if level == Level::Comparison && infix(self.peek()).is_some_and(|(next, _)| next == level) {
                let error = Diagnostic::error("only `<`, `<=`, `>` and `>=` chain")
                    .at(self.here(), "a second comparison")
                    .also(written, "the first")
                    .help("join two comparisons with `&&`, or put one in parentheses");
                return Err(error.into());
            }
        }
        Ok(left)
    }

    fn order_chain(&mut self, first: Order) -> Parsed<Vec<(Order, Expr)>> {
        let mut chain = vec![(first, self.operand(Level::Sum)?)];
        while let Some((_, Infix::Order(order))) = infix(self.peek()) {
            self.room_for_levels(chain.len() + 1, self.here())?;
            self.advance();
            chain.push((order, self.operand(Level::Sum)?));
        }
        Ok(chain)
    }

    /// An operand with its prefix and postfix operators. Every place is one.
    pub fn prefixed(&mut self) -> Parsed<Expr> {
        let first = self.here();
        let (operator, level) = match self.peek().text {
            "forall" | "exists" => return self.quantified(),
            "not" => (Unary::Not, Level::Conditional),
            "!" => (Unary::Bang, Level::Prefix),
            "-" => (Unary::Negate, Level::Prefix),
            "*" => (Unary::Dereference, Level::Prefix),
            "&" => (Unary::AddressOf, Level::Prefix),
            _ => return self.postfixed(),
        };
        self.advance();
        let operand = self.operand(level)?;
        self.node(first, ExprKind::Unary(operator, Box::new(operand)))
    }

    fn quantified(&mut self) -> Parsed<Expr> {
        let first = self.here();
        let universal = self.advance().text == "forall";
        let bindings = self.bindings("::", Self::name).map_err(|error| error.help(advice::QUANTIFIER))?;
        if bindings.is_empty() || !self.eat("::") {
            let expected = if bindings.is_empty() { "a name" } else { "`::`" };
            return Err(self.unexpected(expected).help(advice::QUANTIFIER).into());
        }
        let body = Box::new(self.inner()?);
        self.node(first, ExprKind::Quantified { universal, bindings, body })
    }

    fn postfixed(&mut self) -> Parsed<Expr> {
        let first = self.here();
        let mut base = self.atom()?;
        loop {
            let opener = self.here();
            let kind = if self.eat("->") {
                let field = self.word("the name of a field").map_err(|error| error.help("implication is `==>`"))?;
                ExprKind::Arrow(Box::new(base), field)
            } else if self.eat(".") {
                ExprKind::Dot(Box::new(base), self.word("the name of a field")?)
            } else if self.eat("[") {
                let index = self.inner()?;
                if self.at(":=") {
                    return Err(self.unexpected("`]`").help("a map with one entry changed is `m ++ {k |-> v}`").into());
                }
                self.close("]", opener)?;
                ExprKind::Index(Box::new([base, index]))
            } else {
                return Ok(base);
            };
            base = self.node(first, kind)?;
        }
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let (token, first) = (self.peek(), self.here());
        // A clause's word at the start of a line, before an operand, is the next clause and no variable.
        let next_clause = CLAUSES.contains(&token.text) && self.starts_line() && self.ahead(1).kind == Kind::Word;
        let is_name = token.kind == Kind::Word && !RESERVED.contains(&token.text);
        let kind = match token.text {
            "(" => return self.parenthesised(),
            "{" => self.braces()?,
            "[" => ExprKind::Seq(self.bracketed("]")?),
            "∅" => self.leaf(ExprKind::Set(Vec::new())),
            "true" | "false" => self.leaf(ExprKind::Bool(token.text == "true")),
            "nil" => self.leaf(ExprKind::Nil),
            "undefined" => self.leaf(ExprKind::Undefined),
            _ if token.kind == Kind::Number => self.number()?,
            _ if is_name && !(next_clause && starts_expression(self.ahead(1))) => self.name_or_call()?,
            found => {
                let help = advice::operand(self.previous().text, found);
                return Err(self.unexpected("an expression").maybe_help(help).into());
            }
        };
        self.node(first, kind)
    }

    fn leaf(&mut self, kind: ExprKind) -> ExprKind {
        self.advance();
        kind
    }

    fn number(&mut self) -> Parsed<ExprKind> {
        let (span, text) = (self.here(), self.advance().text);
        let error = if self.at(".") && self.ahead(1).kind == Kind::Number {
            Diagnostic::error("there are no fractions").note("the only numbers are integers")
        } else if !text.bytes().all(|byte| byte.is_ascii_digit()) {
            Diagnostic::error("this is not a number").help("write decimal digits only, and `2 * n` for a product")
        } else if let Ok(value) = text.parse::<i64>() {
            return Ok(ExprKind::Number(value.unsigned_abs()));
        } else if self.in_constant {
            Diagnostic::error("this number is too large")
                .note(format!("a constant is at most {} in magnitude", i64::MAX))
                .help("in a formula, name a larger number by a function, as in `function BIG(): int = 4 * 4611686018427387904 - 1;`")
        } else {
            Diagnostic::error("this number is too large")
                .note(format!("integers are unbounded, but a literal is at most {}", i64::MAX))
                .help("write it as a sum or a product")
        };
        Err(error.at(span, "").into())
    }

    /// Whether a name or a number follows an operand on its line, which no source allows.
    fn at_second_operand(&self) -> bool {
        let next = self.peek();
        next.kind != Kind::Symbol && starts_expression(next) && next.text != "by" && !self.starts_line()
    }

    fn name_or_call(&mut self) -> Parsed<ExprKind> {
        let name = self.name("a name")?;
        if self.at_second_operand()
            && let Some(error) = advice::prefix_word(&name.text, name.span, self.peek().text)
        {
            return Err(error.into());
        }
        let opener = self.here();
        if !self.eat("(") {
            return Ok(ExprKind::Name(name.text));
        }
        let mut arguments = self.list(")", Self::inner)?;
        if name.text == "after"
            && arguments.len() == 1
            && self.eat(":=")
            && let Some(place) = arguments.pop()
        {
            let value = self.inner()?;
            self.expect(",")?;
            let body = self.inner()?;
            self.close(")", opener)?;
            return Ok(ExprKind::After(Box::new([place, value, body])));
        }
        self.close(")", opener)?;
        Ok(ExprKind::Call(name, arguments))
    }

    /// The expressions between the bracket that comes next and `closer`.
    pub fn bracketed(&mut self, closer: &str) -> Parsed<Vec<Expr>> {
        let opener = self.here();
        self.advance();
        let items = self.list(closer, Self::inner)?;
        self.close(closer, opener)?;
        Ok(items)
    }

    fn parenthesised(&mut self) -> Parsed<Expr> {
        let opener = self.here();
        self.advance();
        let inner = self.inner()?;
        let ty = if self.eat(":") { Some(self.ty()?) } else { None };
        self.close(")", opener)?;
        let is_type = matches!(&inner.kind, ExprKind::Name(name) if TYPES.contains(&name.as_str()));
        if is_type && self.at_second_operand() {
            let help = "a `ptr<t>` converts to `Ptr` by itself, and a type is stated as `(e : t)`";
            return Err(Diagnostic::error("there are no casts").at(self.since(opener), "").help(help).into());
        }
        match ty {
            Some(ty) => self.node(opener, ExprKind::Ascribed(Box::new(inner), Box::new(ty))),
            None => Ok(inner),
        }
    }

    /// A set or a map: the first item says which.
    fn braces(&mut self) -> Parsed<ExprKind> {
        let opener = self.here();
        self.advance();
        let (mut elements, mut entries) = (Vec::new(), Vec::new());
        self.list("}", |cursor| {
            let key = cursor.inner()?;
            if entries.is_empty() && !(elements.is_empty() && cursor.at("|->")) {
                elements.push(key);
            } else {
                cursor.expect("|->")?;
                entries.push((key, cursor.inner()?));
            }
            Ok(())
        })?;
        if matches!(self.peek().text, ":" | ":=" | "=>" | "|->") {
            let help = "a map reads `{k |-> v, l |-> w}`, and a set `{a, b}`";
            return Err(self.unexpected("`,` or `}`").help(help).into());
        }
        if self.at_second_operand() && advice::operator(self.peek().text, self.ahead(1).text).is_none() {
            return Err(self.unexpected("`,` or `}`").help("commas separate the elements").into());
        }
        if self.at("|") {
            let help = "there are no comprehensions: use a quantifier, or build the set with a recursive function";
            return Err(self.unexpected("`,` or `}`").help(help).into());
        }
        self.close("}", opener)?;
        Ok(if entries.is_empty() { ExprKind::Set(elements) } else { ExprKind::Map(entries) })
    }
}
