//! Prints expressions, with the brackets that they need.

use scopecert_syntax::words::LARGEST_NUMBER;

use super::expr::{Expr, Op};
use super::memories::OLD;
use super::printer::Printer;
use crate::translation::Role;

/// How tightly an expression holds together, from the loosest on. Where the language has more levels, they are merged
/// into `Loose`, which is always bracketed as an operand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Loose,
    Implication,
    Disjunction,
    Conjunction,
    Negation,
    Relation,
    Sum,
    Product,
    Prefix,
    Postfix,
}

impl Printer {
    pub fn formula(&mut self, expr: &Expr) {
        self.is_in_formula = true;
        self.operand(expr, Level::Loose);
    }

    pub fn term(&mut self, expr: &Expr) {
        self.is_in_formula = false;
        self.operand(expr, Level::Loose);
    }

    fn level(&self, expr: &Expr) -> Level {
        match &expr.op {
            Op::Quantifier(..) | Op::If | Op::Iff => Level::Loose,
            Op::Implies => Level::Implication,
            Op::Or => Level::Disjunction,
            Op::And => Level::Conjunction,
            Op::Not if self.is_in_formula => Level::Negation,
            Op::Relation(_) => Level::Relation,
            Op::Infix("*" | "/" | "%" | "inter") => Level::Product,
            Op::Infix(_) | Op::Shift => Level::Sum,
            Op::Dereference if expr.operands[0].op == Op::Shift => Level::Postfix,
            Op::Number(..0) | Op::Not | Op::Negate | Op::Dereference | Op::AddressOf => Level::Prefix,
            _ => Level::Postfix,
        }
    }

    /// Prints `expr` where nothing looser than `least` may stand.
    fn operand(&mut self, expr: &Expr, least: Level) {
        let print = |printer: &mut Self| {
            let needs_brackets = printer.level(expr) < least;
            printer.put(if needs_brackets { "(" } else { "" });
            printer.node(expr);
            printer.put(if needs_brackets { ")" } else { "" });
        };
        match expr.origin {
            Some(span) => self.marked(span, expr.fault.map_or(Role::Code, Role::Check), print),
            None => print(self),
        }
    }

    fn prefix(&mut self, symbol: &str, operand: &Expr, least: Level) {
        self.put(symbol);
        self.operand(operand, least);
    }

    fn infix(&mut self, symbol: &str, operands: &[Expr], left: Level, right: Level) {
        self.operand(&operands[0], left);
        self.prefix(&format!(" {symbol} "), &operands[1], right);
    }

    fn bracketed(&mut self, open: &str, items: &[Expr], close: &str) {
        self.put(open);
        self.separated(items, |printer, item| printer.operand(item, Level::Loose));
        self.put(close);
    }

    fn indexed(&mut self, operands: &[Expr]) {
        self.operand(&operands[0], Level::Postfix);
        self.bracketed("[", &operands[1..], "]");
    }

    fn node(&mut self, expr: &Expr) {
        use Level::*;
        let operands = &expr.operands[..];
        let [and, or] = if self.is_in_formula { ["and", "or"] } else { ["&&", "||"] };
        match &expr.op {
            Op::Number(value) if value.abs() > LARGEST_NUMBER => {
                self.put(&format!("({} * {LARGEST_NUMBER} + {})", value / LARGEST_NUMBER, value % LARGEST_NUMBER))
            }
            Op::Number(value) => self.put(&value.to_string()),
            Op::Bool(value) => self.put(&value.to_string()),
            Op::Name(name) | Op::Memory(name) => self.put(name),
            Op::Typed { constant, ty } => self.put(&format!("({constant} : {ty})")),
            Op::Not if self.is_in_formula => self.prefix("not ", &operands[0], Prefix),
            Op::Not => self.prefix("!", &operands[0], Prefix),
            Op::And => self.infix(and, operands, Conjunction, Negation),
            Op::Or => self.infix(or, operands, Disjunction, Conjunction),
            Op::Implies if self.is_in_formula => self.infix("==>", operands, Disjunction, Implication),
            Op::Implies => self.node(&Expr::new(Op::Or, [operands[0].clone().inverted(), operands[1].clone()])),
            Op::Iff if self.is_in_formula => self.infix("<==>", operands, Disjunction, Disjunction),
            Op::Iff => self.infix("==", operands, Sum, Sum),
            Op::Negate => self.prefix("-", &operands[0], Postfix),
            Op::Relation(symbol) => self.infix(symbol, operands, Sum, Sum),
            Op::Infix(symbol) if self.level(expr) == Product => self.infix(symbol, operands, Product, Prefix),
            Op::Infix(symbol) => self.infix(symbol, operands, Sum, Product),
            Op::Shift => self.infix("+", operands, Sum, Product),
            Op::If => {
                self.infix("?", operands, Relation, Relation);
                self.prefix(" : ", &operands[2], Relation);
            }
            Op::Call(function) => self.bracketed(&format!("{function}("), operands, ")"),
            Op::Set => self.bracketed("{", operands, "}"),
            Op::Seq => self.bracketed("[", operands, "]"),
            Op::Quantifier(quantifier, variables) => {
                self.put(&format!("{quantifier} "));
                self.variables(variables);
                self.prefix(" :: ", &operands[0], Loose);
            }
            Op::Comprehension(variables) => {
                self.prefix("{ ", &operands[0], Prefix);
                self.put(" | ");
                self.variables(variables);
                self.bracketed(" :: ", &operands[1..], " }");
            }
            Op::Dereference if operands[0].op == Op::Shift => self.indexed(&operands[0].operands),
            Op::Dereference => self.prefix("*", &operands[0], Prefix),
            Op::Field(name) if operands[0].op == Op::Dereference && self.level(&operands[0]) == Prefix => {
                self.operand(&operands[0].operands[0], Postfix);
                self.put(&format!("->{name}"));
            }
            Op::Field(name) => {
                self.operand(&operands[0], Postfix);
                self.put(&format!(".{name}"));
            }
            Op::Index => self.indexed(operands),
            Op::AddressOf => self.prefix("&", &operands[0], Postfix),
            Op::At { memory, .. } if memory == OLD => self.bracketed("old(", operands, ")"),
            Op::At { memory, .. } => self.bracketed(&format!("at({memory}, "), operands, ")"),
        }
    }
}
