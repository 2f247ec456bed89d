//! What follows from the calls between procedures: digests, rejections, and the cost of long chains and cycles.

use scopecert_kernel::internals::{Certificate, Kind, Op, Rule, Terms, examine};
use scopecert_kernel::{Finding, check};

use crate::vectors::vector;
use crate::writer::{Part, contract, declaration, file_of_version};

#[derive(Clone, Copy)]
pub enum Body {
    Skips,
    /// It calls the procedure with this number.
    Calls(usize),
    /// It takes an exit, which no proof can excuse.
    Exits,
}

fn name(number: usize) -> String {
    format!("p{number:05}")
}

impl Body {
    /// Adds the body to `part`, and returns its position.
    fn write(self, part: &mut Part) -> usize {
        match self {
            Body::Skips => part.node(Op::Skip, &[]),
            Body::Exits => part.node(Op::Exit, &[0]),
            Body::Calls(callee) => {
                let (callee, none) = (part.named(Op::Procedure, &name(callee)), part.node(Op::NoArguments, &[]));
                part.node(Op::Invoke, &[callee, none, none])
            }
        }
    }

    /// The proof that it keeps `requires false`.
    fn proof(self) -> Vec<u8> {
        let mut part = Part::default();
        let [memory, now, truth, falsity] = [Op::MemoryType, Op::Now, Op::True, Op::False].map(|op| part.node(op, &[]));
        let start = part.node(Op::Variable, &[memory, 0]);
        let started = part.node(Op::Same, &[now, start]);
        let (pre, code) = (part.node(Op::And, &[started, falsity]), self.write(&mut part));
        let absurd = [part.axiom("AND-E-2", &[pre, falsity]), part.axiom("FALSE", &[falsity])];
        let inner = match self {
            Body::Calls(_) => part.step(Rule::Call, &[code, truth]),
            _ => part.step(Rule::Skip, &[truth]),
        };
        let (before, after) = (part.step(Rule::Cut, &absurd), part.axiom("TRUE", &[truth]));
        part.step(Rule::Conseq, &[pre, truth, before, inner, after]);
        part.proof_as_it_is()
    }
}

/// A file of procedures with these bodies. Each has no parameters, and requires `false`.
pub fn procedures(bodies: &[Body]) -> Vec<u8> {
    let mut signature = Part::default();
    let no_results = signature.node(Op::NoTypes, &[]);
    let signature = signature.signature(&[], no_results);
    let (mut declarations, mut theorems) = (Vec::new(), Vec::new());
    for (number, body) in bodies.iter().enumerate() {
        let (name, mut code, mut statement) = (name(number), Part::default(), Part::default());
        let root = body.write(&mut code);
        declarations.push(declaration(&name, Kind::Procedure, &[], &signature, &code.body(root)));
        let (falsity, symbol) = (statement.node(Op::False, &[]), statement.named(Op::Procedure, &name));
        theorems.push(contract(&name, &statement.statement(&[], &[falsity], Some(symbol)), &body.proof()));
    }
    file_of_version(2, &declarations, &theorems)
}

fn findings(bodies: &[Body]) -> Vec<Finding> {
    examine(&procedures(bodies), 1, false).theorems
}

/// 0 calls 1, which calls 2, whose body is `second`. Apart from those, 5 calls 3, which calls 4, whose body is `last`.
fn two_groups(second: Body, last: Body) -> Vec<Finding> {
    findings(&[Body::Calls(1), Body::Calls(2), second, Body::Calls(4), last, Body::Calls(3)])
}

#[test]
fn a_lemma_keeps_its_digests_beside_a_procedure() {
    let digests = |name: &str| {
        let lemma = check(&vector(&format!("versions/{name}.scert")), &[]).unwrap().theorems.pop().unwrap();
        (lemma.statement, lemma.proof, lemma.contract)
    };
    assert_eq!(digests("lemma-in-2"), digests("lemma-in-1"));
    assert_eq!(digests("lemma-beside-a-procedure"), digests("lemma-in-1"));
}

#[test]
fn a_changed_body_changes_its_statement_and_its_callers_but_no_contract() {
    let before = two_groups(Body::Calls(1), Body::Skips);
    let changed = |after: Vec<Finding>| {
        assert!(before.iter().zip(&after).all(|(old, new)| old.contract.is_some() && old.contract == new.contract));
        Vec::from_iter((0..before.len()).filter(|&at| before[at].statement != after[at].statement))
    };
    assert_eq!(changed(two_groups(Body::Calls(1), Body::Calls(0))), [3, 4, 5]);
    assert_eq!(changed(two_groups(Body::Calls(0), Body::Skips)), [0, 1, 2]);
    assert_eq!(changed(two_groups(Body::Calls(2), Body::Skips)), [0, 1, 2]);
}

#[test]
fn the_callers_of_a_rejected_procedure_are_rejected() {
    let errors = Vec::from_iter(two_groups(Body::Calls(1), Body::Exits).into_iter().map(|finding| finding.error));
    assert_eq!(errors[..3], [None, None, None]);
    assert_eq!(errors[3].as_deref(), Some("p00003: rests on the rejected procedure `p00004`"));
    assert!(errors[4].as_ref().unwrap().starts_with("p00004: wrong program of the last step"));
    assert_eq!(errors[5].as_deref(), Some("p00005: rests on the rejected procedure `p00003`"));
}

/// The work that opening the file takes, and the number of each procedure's cycle.
fn opened(bodies: impl Iterator<Item = Body>) -> (usize, Vec<usize>) {
    let (bytes, mut terms) = (procedures(&Vec::from_iter(bodies)), Terms::default());
    Certificate::open(&bytes, &mut terms).unwrap();
    let cycles = terms.declarations.iter().map(|declaration| declaration.contract.cycle).collect();
    (crate::limits::allowance(bytes.len()) - terms.fuel, cycles)
}

#[test]
fn a_chain_of_ten_thousand_calls_opens_in_linear_work() {
    let chain = |length: usize| opened((1..=length).map(Body::Calls).chain([Body::Skips]));
    let (work, cycles) = chain(10_000);
    assert!(cycles.into_iter().eq((1..=10_001).rev()));
    assert!(work <= 100 * chain(100).0);
}

#[test]
fn a_cycle_of_a_thousand_procedures_opens_in_linear_work() {
    let cycle = |length: usize| opened((1..length).chain([0]).map(Body::Calls));
    let (work, cycles) = cycle(1000);
    assert_eq!(cycles, [1; 1000]);
    assert!(work <= 100 * cycle(10).0);
}
