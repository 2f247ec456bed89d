//! Declarations to build terms from, and a way to read the results.

use scopecert_kernel::internals::{Declaration, Kind, Op, Printer, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::proof::{Proof, Thm};

/// A proof over the declaration `record Node { val: int, next: ptr<Node> }`, with names for its variables.
pub struct Fixture {
    pub proof: Proof,
    /// `ptr<Node>`.
    pub pointer_type: Term,
    /// The names of the two fields.
    pub val: Term,
    pub next: Term,
    variable_types: Vec<Term>,
    variable_names: Vec<&'static str>,
}

impl Fixture {
    pub fn new() -> Self {
        let mut terms = Terms::default();
        let names = vec!["val".to_owned(), "next".to_owned()];
        terms.declarations.push(Declaration { names, ..Declaration::new(Kind::Record, "Node") });
        let record_type = terms.leaf(Op::RecordType, Term::default(), 0).unwrap();
        let pointer_type = terms.node(Op::PointerType, &[record_type]);
        terms.sign(0, vec![Term::INT, pointer_type], Term::BOOL).unwrap();
        let val = terms.leaf(Op::FieldName, record_type, 0).unwrap();
        let next = terms.leaf(Op::FieldName, record_type, 1).unwrap();
        let proof = Proof::new(terms);
        Fixture { proof, pointer_type, val, next, variable_types: Vec::new(), variable_names: Vec::new() }
    }

    /// A new logical variable, which prints as `name`.
    pub fn variable(&mut self, name: &'static str, ty: Term) -> Term {
        let number = self.variable_types.len() as u64;
        self.variable_types.push(ty);
        self.variable_names.push(name);
        self.proof.variable(ty, number)
    }

    /// `record->field`.
    pub fn read(&mut self, record: Term, field: Term) -> Term {
        let address = self.proof.node(Op::Field, &[record, field]);
        self.proof.node(Op::Load, &[Term::NOW, address])
    }

    /// Declares `name(x) = x == nil ? at_nil : combine(x, name(x->next))`, and returns its index.
    pub fn list_function(
        &mut self,
        name: &str,
        at_nil: Term,
        combine: impl FnOnce(&mut Fixture, Term, Term) -> Term,
    ) -> usize {
        let result_type = self.proof.ty(at_nil);
        let terms = self.proof.terms_mut();
        let function = terms.declarations.len();
        terms.declarations.push(Declaration { names: vec!["x".to_owned()], ..Declaration::new(Kind::Function, name) });
        terms.sign(function, vec![self.pointer_type], result_type).unwrap();

        let x = self.proof.variable(self.pointer_type, 0);
        let nil = self.proof.nil_like(x);
        let is_nil = self.proof.node(Op::Equal, &[x, nil]);
        let symbol = self.proof.symbol(function);
        let successor = self.read(x, self.next);
        let rest = self.proof.call(symbol, Term::NOW, &[successor]);
        let at_node = combine(self, x, rest);
        let body = self.proof.node(Op::If, &[is_nil, at_nil, at_node]);
        self.proof.terms_mut().define(function, body).unwrap();
        function
    }

    /// Declares `Length(x) = x == nil ? 0 : 1 + Length(x->next)`, and returns its index.
    pub fn length(&mut self) -> usize {
        let zero = self.proof.number(0);
        let one = self.proof.number(1);
        self.list_function("Length", zero, |fixture, _, rest| fixture.proof.node(Op::Add, &[one, rest]))
    }

    /// The sequent of `thm`, as text.
    pub fn show(&self, thm: Thm) -> String {
        let mut left = Vec::new();
        let mut right = Vec::new();
        for literal in self.proof.sequent(thm) {
            let side = if literal.is_right() { &mut right } else { &mut left };
            side.push(literal.formula());
        }
        show_sequent(Printer::new(self.proof.terms(), &self.variable_types, &self.variable_names), &left, &right)
    }
}

pub fn show_sequent(mut printer: Printer, left: &[Term], right: &[Term]) -> String {
    let mut list = |formulas: &[Term]| Vec::from_iter(formulas.iter().map(|&term| printer.term(term))).join(", ");
    format!("{} ⊢ {}", list(left), list(right)).trim().to_owned()
}
