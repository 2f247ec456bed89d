//! Files of under a megabyte that would take minutes, gigabytes or the whole stack if some walk were quadratic,
//! exponential or recursive. The command must give its verdict under caps that a linear one stays far below.
#![cfg(target_os = "linux")]

use std::process::Command;

use scopecert_kernel::internals::{Kind, Op, Rule};

use crate::calls::{Body, procedures};
use crate::writer::{Part, declaration, file, theorem};

/// Seconds of processor time, then kilobytes of memory and of stack.
const CAPS: &str = "ulimit -t 10 && ulimit -v 400000 && ulimit -s 512";
const ACCEPTED: Option<&str> = None;
const TOO_COSTLY: Option<&str> = Some("exceeds the limit on work for each byte");
const MANY: usize = 24_000;

/// Requires acceptance, or rejection with `error`, while every statement and fault is printed.
fn expect(bytes: &[u8], error: Option<&str>) {
    let name = std::thread::current().name().unwrap().replace(':', "-");
    let path = format!("{}/{name}-{}.scert", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    std::fs::write(&path, bytes).unwrap();
    let script = format!("{CAPS} && exec \"$0\" --jobs 1 --statements \"$1\"");
    let output =
        Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_scopecert-check"), &path]).output().unwrap();
    std::fs::remove_file(path).unwrap();
    let said = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
    assert_eq!(output.status.code(), Some(error.is_some().into()), "{}: {said:.400}", output.status);
    assert!(said.contains(error.unwrap_or_default()), "{said:.400}");
}

fn trivial() -> Vec<u8> {
    Part::default().statement(&[], &[], None)
}

fn proving(part: Part) -> Vec<u8> {
    file(&[], &[theorem("t", &trivial(), &[], &part.proof())])
}

fn stating(declarations: &[Vec<u8>], statement: &[u8]) -> Vec<u8> {
    file(declarations, &[theorem("t", statement, &[], &Part::default().proof())])
}

fn names(count: usize) -> Vec<String> {
    (0..count).map(|number| format!("n{number:06}")).collect()
}

/// `op` applied `depth` times to variable 0, which is entry 1; its type is entry 0.
fn tower(ty: Op, op: Op, depth: usize) -> (Part, usize) {
    let mut part = Part::default();
    let ty = part.node(ty, &[]);
    let variable = part.node(Op::Variable, &[ty, 0]);
    let top = (0..depth).fold(variable, |below, _| part.node(op, &vec![below; op.shape().arity]));
    (part, top)
}

fn variables(count: usize) -> Vec<Vec<u8>> {
    let mut part = Part::default();
    let int = part.node(Op::IntType, &[]);
    names(count).iter().map(|name| declaration(name, Kind::Variable, &[], &part.signature(&[], int), &[])).collect()
}

/// Functions of no parameters, each of which calls the one before.
fn chain_of_functions(count: usize) -> Vec<Vec<u8>> {
    let (names, mut signature) = (names(count), Part::default());
    let result = signature.node(Op::BoolType, &[]);
    let function = |index: usize| {
        let (body, root) = calling(&names[index.saturating_sub(1)]);
        declaration(&names[index], Kind::Function, &[], &signature.signature(&[], result), &body.body(root))
    };
    (0..count).map(function).collect()
}

fn calling(name: &str) -> (Part, usize) {
    let mut part = Part::default();
    let operands = [part.named(Op::Function, name), part.node(Op::Now, &[]), part.node(Op::NoArguments, &[])];
    let call = part.node(Op::Call, &operands);
    (part, call)
}

/// A step that concludes a sequent of `width` different formulas and one more.
fn wide_sequent(width: usize) -> (Part, usize) {
    let mut part = Part::default();
    let zero = part.node(Op::Number, &[0]);
    let mut operands = vec![1, part.node(Op::Less, &[zero, zero])];
    for value in 1..=width {
        let number = part.node(Op::Number, &[value]);
        operands.extend([0, part.node(Op::Less, &[zero, number])]);
    }
    let step = part.step(Rule::Arith, &operands);
    (part, step)
}

#[test]
fn deep_and_shared_statements() {
    for op in [Op::Not, Op::And] {
        let (part, top) = tower(Op::BoolType, op, MANY);
        expect(&stating(&[], &part.statement(&[0], &[top], None)), ACCEPTED);
        expect(&stating(&[], &part.statement(&[0], &vec![top; MANY], None)), TOO_COSTLY);
    }
}

#[test]
fn deep_and_shared_types() {
    for op in [Op::PointerType, Op::SetType, Op::MapType] {
        let mut part = Part::default();
        let int = part.node(Op::IntType, &[]);
        let deep = (0..MANY).fold(int, |ty, _| part.node(op, &vec![ty; op.shape().arity]));
        expect(&stating(&[], &part.statement(&[deep], &[], None)), ACCEPTED);
    }
}

#[test]
fn deep_and_shared_programs() {
    for (left, right) in [(true, false), (false, true), (true, true)] {
        let mut part = Part::default();
        let skip = part.node(Op::Skip, &[]);
        let longer = |rest, _| part.node(Op::Sequence, &[left, right].map(|deep| if deep { rest } else { skip }));
        let program = (0..MANY).fold(skip, longer);
        expect(&stating(&[], &part.statement(&[], &[], Some(program))), Some("a triple, not a sequent"));
    }
}

#[test]
fn substitution_in_a_deep_term() {
    for (times, error) in [(1, ACCEPTED), (MANY, TOO_COSTLY)] {
        let (mut part, top) = tower(Op::BoolType, Op::And, MANY);
        (0..times).for_each(|_| _ = part.step(Rule::Subst, &[1, top, top]));
        expect(&proving(part), error);
    }
}

#[test]
fn instances_that_double() {
    for (times, error) in [(3, ACCEPTED), (MANY, TOO_COSTLY)] {
        let (mut part, top) = tower(Op::BoolType, Op::And, 2);
        let first = part.axiom("IDENTITY", &[top, top]);
        (0..times).fold(first, |last, _| part.step(Rule::Inst, &[last, 1, top]));
        expect(&proving(part), error);
    }
}

#[test]
fn a_deep_sum() {
    for (times, error) in [(1, ACCEPTED), (MANY, TOO_COSTLY)] {
        let (mut part, top) = tower(Op::IntType, Op::Negate, MANY);
        let absurd = part.node(Op::Less, &[top, top]);
        (0..times).for_each(|_| _ = part.step(Rule::Arith, &[1, absurd]));
        expect(&proving(part), error);
    }
}

#[test]
fn a_power_that_squares() {
    for (depth, error) in [(4, ACCEPTED), (64, TOO_COSTLY)] {
        let (mut part, top) = tower(Op::IntType, Op::Multiply, depth);
        let absurd = part.node(Op::Less, &[top, top]);
        part.step(Rule::Arith, &[1, absurd]);
        expect(&proving(part), error);
    }
}

#[test]
fn a_wide_sequent_copied_many_times() {
    for rule in [Rule::Cut, Rule::Inst] {
        for (times, error) in [(2, ACCEPTED), (MANY, TOO_COSTLY)] {
            let (mut part, wide) = wide_sequent(MANY / 2);
            (0..times).for_each(|_| _ = part.step(rule, &[wide]));
            expect(&proving(part), error);
        }
    }
}

#[test]
fn a_wide_lemma_cited_many_times() {
    let (part, formula) = tower(Op::BoolType, Op::Not, 0);
    let lemma =
        theorem("wide", &part.statement(&[0], &vec![formula; MANY], None), &[], &Part::default().padded(MANY).proof());
    for (listed, cited, error) in [(1, 1, ACCEPTED), (1, MANY, TOO_COSTLY), (MANY, 1, TOO_COSTLY)] {
        let mut part = Part::default();
        (0..cited).for_each(|_| _ = part.step(Rule::Lemma, &[0]));
        let citing = theorem("t", &trivial(), &vec!["wide".to_owned(); listed], &part.padded(MANY).proof());
        expect(&file(&[], &[lemma.clone(), citing]), error);
    }
}

#[test]
fn binders_around_a_large_open_term() {
    for (binders, error) in [(1, ACCEPTED), (MANY, TOO_COSTLY)] {
        let mut part = Part::default();
        let ty = part.node(Op::BoolType, &[]);
        let bound = part.node(Op::Bound, &[ty, 0]);
        let body = (0..MANY).fold(bound, |body, _| part.node(Op::Not, &[body]));
        (0..binders).for_each(|_| _ = part.node(Op::Forall, &[ty, body]));
        expect(&proving(part), error);
    }
}

#[test]
fn a_wide_record_opened_many_times() {
    let mut signature = Part::default();
    let ty = signature.node(Op::BoolType, &[]);
    let record = declaration("R", Kind::Record, &names(MANY / 10), &signature.signature(&vec![ty; MANY / 10], ty), &[]);
    for (times, error) in [(1, ACCEPTED), (MANY, TOO_COSTLY)] {
        let mut part = Part::default();
        let ty = part.named(Op::RecordType, "R");
        let pointer = part.node(Op::PointerType, &[ty]);
        let variable = part.node(Op::Variable, &[pointer, 0]);
        (0..times).for_each(|_| _ = part.step(Rule::RecordBlock, &[variable]));
        expect(
            &file(std::slice::from_ref(&record), &[theorem("t", &trivial(), &[], &part.padded(MANY).proof())]),
            error,
        );
    }
}

#[test]
fn a_long_chain_of_definitions_reached_many_times() {
    let (functions, (part, call)) = (chain_of_functions(MANY / 5), calling(names(MANY / 5).last().unwrap()));
    for (count, error) in [(1, ACCEPTED), (MANY / 5, TOO_COSTLY)] {
        let reaching = |name: &String| theorem(name, &part.statement(&[], &[call], None), &[], &[]);
        let mut theorems: Vec<_> = names(count).iter().map(reaching).collect();
        theorems.push(theorem("t", &trivial(), &[], &Part::default().proof()));
        expect(&file(&functions, &theorems), error);
    }
}

#[test]
fn many_axioms_behind_many_lemmas() {
    let axioms = names(MANY / 5);
    for (count, error) in [(1, Some("which is not allowed")), (MANY / 5, TOO_COSTLY)] {
        let mut theorems: Vec<_> = axioms.iter().map(|name| theorem(name, &trivial(), &[], &[])).collect();
        theorems.push(theorem("all", &trivial(), &axioms, &Part::default().proof()));
        let resting =
            |name: &String| theorem(&format!("t{name}"), &trivial(), &["all".into()], &Part::default().proof());
        theorems.extend(names(count).iter().map(resting));
        expect(&file(&[], &theorems), error);
    }
}

#[test]
fn many_theorems_beside_many_declarations() {
    for (formula, error) in
        [(Op::True, ACCEPTED), (Op::False, Some("n000032: wrong proof; only the first 32 are explained"))]
    {
        let mut part = Part::default();
        let formula = part.node(formula, &[]);
        part.axiom("TRUE", &[formula]);
        let proof = part.proof();
        let theorems: Vec<_> = names(MANY / 2).iter().map(|name| theorem(name, &trivial(), &[], &proof)).collect();
        expect(&file(&variables(MANY / 2), &theorems), error);
    }
}

#[test]
fn a_memory_printed_many_times_beside_many_declarations() {
    let mut part = Part::default();
    let now = part.node(Op::Now, &[]);
    let seed = part.node(Op::Same, &[now, now]);
    let top = (0..60).fold(seed, |below, _| part.node(Op::And, &[below, below]));
    expect(&stating(&variables(MANY / 2), &part.statement(&[], &[top], None)), ACCEPTED);
}

#[test]
fn a_long_chain_or_cycle_of_calls_needs_no_stack() {
    expect(&procedures(&Vec::from_iter((1..5000).map(Body::Calls).chain([Body::Skips]))), ACCEPTED);
    expect(&procedures(&Vec::from_iter((1..5000).chain([0]).map(Body::Calls))), ACCEPTED);
}
