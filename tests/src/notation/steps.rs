//! The steps of a proof, from their nested notation to a list.

use scopecert_kernel::internals::{Op, RULES, Rule, SCHEMAS};

use super::cbor::Cbor;
use super::nodes::{Id, Nodes, Table};
use super::sexp::Sexp;

pub struct Proof<'a> {
    pub nodes: &'a mut Nodes,
    pub table: Table,
    pub steps: Vec<Cbor>,
}

impl Proof<'_> {
    pub fn term(&mut self, form: &Sexp) -> Cbor {
        let id = self.nodes.term(form);
        self.table.enter(self.nodes, id)
    }

    fn push(&mut self, rule: Rule, operands: Vec<Cbor>) -> Cbor {
        self.steps.push(Cbor::Array([vec![Cbor::natural(rule as usize)], operands].concat()));
        Cbor::natural(self.steps.len() - 1)
    }

    pub fn axiom(&mut self, name: &str, formulas: &[Sexp]) -> Cbor {
        let code = SCHEMAS.iter().position(|schema| schema.name == name).unwrap_or_else(|| panic!("no rule {name}"));
        let operands = [Cbor::natural(code)].into_iter().chain(formulas.iter().map(|form| self.term(form))).collect();
        self.push(Rule::Axiom, operands)
    }

    /// Adds a step after its premises, and returns its number.
    pub fn step(&mut self, form: &Sexp) -> Cbor {
        if let Some(number) = form.number() {
            return Cbor::Integer(number);
        }
        let (rule, operands) = match form.split() {
            ("PICK", [from, part]) => return self.pick(from, part),
            ("WHILE-TOTAL", operands) => (Rule::WhileTotal.form(), operands),
            ("WHILE-MEASURED", operands) => (Rule::Measured.form(), operands),
            (name, operands) => match RULES.iter().find(|rule| rule.name == name) {
                Some(rule) => (rule, operands),
                None => return self.axiom(name, operands),
            },
        };
        let sorts = rule.once.iter().chain(rule.repeated.iter().cycle()).chain(std::iter::repeat(&b'n'));
        let encode =
            |(operand, sort): (&Sexp, &u8)| if *sort == b't' { self.term(operand) } else { self.step(operand) };
        let operands = operands.iter().zip(sorts).map(encode).collect();
        self.push(rule.rule, operands)
    }

    /// Proves `from ⊢ part`, where `from` is a conjunction with `part` somewhere in it.
    fn pick(&mut self, from: &Sexp, part: &Sexp) -> Cbor {
        fn holds(nodes: &Nodes, from: Id, part: Id) -> bool {
            let node = &nodes.all[from];
            from == part || node.op == Op::And && node.operands.iter().any(|&side| holds(nodes, side, part))
        }
        if from == part {
            return self.axiom("IDENTITY", &[from.clone(), part.clone()]);
        }
        let ("and", sides) = from.split() else { panic!("{part} is no conjunct of {from}") };
        let (left, wanted) = (self.nodes.term(&sides[0]), self.nodes.term(part));
        let (name, side) =
            if holds(self.nodes, left, wanted) { ("AND-E-1", &sides[0]) } else { ("AND-E-2", &sides[1]) };
        let first = self.axiom(name, &[from.clone(), side.clone()]);
        if side == part {
            return first;
        }
        let second = self.pick(side, part);
        self.push(Rule::Cut, vec![first, second])
    }
}
