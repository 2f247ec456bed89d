//! Prints items and statements.

use super::expr::{Expr, Variable};
use super::item::{Contract, Item};
use super::printer::Printer;
use super::statement::{Kind, Statement};
use crate::translation::{Origin, Role};

/// The text of a source, and the origins of its parts.
pub fn print(items: &[Item]) -> (String, Vec<Origin>) {
    let mut printer = Printer::default();
    for (position, item) in items.iter().enumerate() {
        printer.put(if position == 0 { "" } else { "\n" });
        printer.item(item);
        printer.put("\n");
    }
    (printer.text, printer.origins)
}

impl Printer {
    fn item(&mut self, item: &Item) {
        match item {
            Item::Text(text) => self.put(text.trim_end()),
            Item::Global(variable) => self.marked(variable.span, Role::Code, |printer| {
                printer.declaration(variable);
                printer.put(";");
            }),
            Item::Record { head, fields } => self.marked(head.span, Role::Code, |printer| {
                printer.put("record ");
                printer.name(head);
                printer.put(" { ");
                printer.variables(fields);
                printer.put(" }");
            }),
            Item::Definition { head, parameters, body } => self.marked(head.span, Role::Code, |printer| {
                let is_predicate = head.ty.is_empty();
                printer.head(if is_predicate { "predicate" } else { "function" }, head, parameters);
                printer.put(" =\n  ");
                if is_predicate {
                    printer.formula(body)
                } else {
                    printer.term(body)
                }
                printer.put(";");
            }),
            Item::Lemma { is_axiom, head, parameters, contract } => self.marked(head.span, Role::Code, |printer| {
                printer.head(if *is_axiom { "axiom" } else { "lemma" }, head, parameters);
                printer.contract(contract);
            }),
            Item::Procedure { head, parameters, contract, body, end } => {
                self.marked(head.span, Role::Code, |printer| {
                    printer.head(if body.is_some() { "procedure" } else { "extern procedure" }, head, parameters);
                    printer.contract(contract);
                    if let Some(body) = body {
                        printer.new_line();
                        printer.open_block(body);
                        printer.marked(*end, Role::Code, |printer| printer.put("}"));
                    }
                })
            }
        }
    }

    fn head(&mut self, keyword: &str, head: &Variable, parameters: &[Variable]) {
        self.put(&format!("{keyword} "));
        self.name(head);
        self.put("(");
        self.variables(parameters);
        self.put(")");
        if !head.ty.is_empty() {
            self.put(&format!(": {}", head.ty));
        }
    }

    fn contract(&mut self, contract: &Contract) {
        self.clauses("requires", &contract.requires);
        self.clauses("ensures", &contract.ensures);
        self.clauses("modifies", &contract.modifies);
        self.clauses("frees", &contract.frees);
        self.clauses("decreases", contract.decreases.as_slice());
    }

    /// Each on a line of its own.
    fn clauses(&mut self, keyword: &str, formulas: &[Expr]) {
        for formula in formulas {
            self.new_line();
            self.put(&format!("  {keyword} "));
            self.formula(formula);
            self.put(";");
        }
    }

    fn block(&mut self, statements: &[Statement]) {
        self.open_block(statements);
        self.put("}");
    }

    /// A block up to its closing brace.
    fn open_block(&mut self, statements: &[Statement]) {
        self.put("{");
        self.depth += 1;
        for statement in statements {
            self.new_line();
            let role = match &statement.kind {
                Kind::Check(condition) | Kind::Assert(condition) => condition.fault.map_or(Role::Code, Role::Check),
                _ => Role::Code,
            };
            self.marked(statement.span, role, |printer| printer.statement(&statement.kind));
        }
        self.depth -= 1;
        self.new_line();
    }

    fn declaration(&mut self, variable: &Variable) {
        self.put("var ");
        self.variables(std::slice::from_ref(variable));
    }

    /// The rest of a statement: `start`, the term if there is one, and `;`.
    fn finish(&mut self, start: &str, term: Option<&Expr>) {
        if let Some(term) = term {
            self.put(start);
            self.term(term);
        }
        self.put(";");
    }

    fn statement(&mut self, kind: &Kind) {
        match kind {
            Kind::Declare(variable, value) => {
                self.declaration(variable);
                self.finish(" := ", value.as_ref());
            }
            Kind::Allocate { pointer, record, scramble } => {
                self.declaration(pointer);
                self.put(&format!(" := alloc({record});"));
                if let Some(scramble) = scramble {
                    self.put(&format!(" {scramble}(&{}->it);", pointer.name));
                }
            }
            Kind::Assign(place, value) => {
                self.term(place);
                self.finish(" := ", Some(value));
            }
            Kind::Call(None, call) => self.finish("", Some(call)),
            Kind::Call(Some(result), call) => {
                self.declaration(result);
                self.finish(" := ", Some(call));
            }
            Kind::If(condition, then, otherwise) => {
                self.test("if", condition);
                self.put(" ");
                self.block(then);
                if !otherwise.is_empty() {
                    self.put(" else ");
                    self.block(otherwise);
                }
            }
            Kind::While { condition, invariants, variant, body } => {
                self.test("while", condition);
                self.clauses("invariant", invariants);
                self.clauses("decreases", variant.as_slice());
                self.new_line();
                self.block(body);
            }
            Kind::Block(name, body) => {
                self.put(&format!("block {name} "));
                self.block(body);
            }
            Kind::Break(None) => self.put("break;"),
            Kind::Break(Some(name)) => self.put(&format!("break {name};")),
            Kind::Return(value) => {
                self.put("return");
                self.finish(" ", value.as_ref());
            }
            Kind::Check(condition) => self.finish("check ", Some(condition)),
            Kind::Assert(formula) => self.hint("assert ", formula),
            Kind::Label(name) => self.put(&format!("label {name};")),
            Kind::Let(name, value) => self.hint(&format!("let {name} = "), value),
        }
    }

    fn test(&mut self, keyword: &str, condition: &Expr) {
        self.put(&format!("{keyword} ("));
        self.term(condition);
        self.put(")");
    }

    fn hint(&mut self, start: &str, formula: &Expr) {
        self.put(start);
        self.formula(formula);
        self.put(";");
    }
}
