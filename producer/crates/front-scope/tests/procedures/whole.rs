//! The calls between the procedures of a module.

use crate::module_of;

#[test]
fn procedures_come_in_any_order_and_are_classified() {
    let module = module_of(
        "procedure first() { even(2); }
         procedure even(k: int) decreases k; { odd(k - 1); }
         lemma between() ensures true;
         procedure odd(k: int) decreases k; { use between(); even(k - 1); }
         procedure waits() { input(); }
         extern procedure input();
         procedure counts() { for i in 0..9 { tick(); } }
         extern procedure tick() decreases _;",
    );
    let described = module.claims.iter_enumerated().filter(|(_, claim)| !claim.is_fact()).map(|(id, claim)| {
        let callees: Vec<&str> = claim.callees().map(|callee| module[callee].name.as_str()).collect();
        let ends = if claim.total() == Some(true) { "total" } else { "partial" };
        let recursive = if module.is_recursive(id) { " recursive" } else { "" };
        format!("{} {callees:?} {ends}{recursive}", claim.name).replace('"', "")
    });
    let expected = [
        "first [even] total",
        "even [odd] total recursive",
        "odd [even] total recursive",
        "waits [input] partial",
        "input [] partial",
        "counts [tick] total",
        "tick [] total",
    ];
    assert_eq!(Vec::from_iter(described), expected);
}

/// Procedures numbered below `count`, each of which calls the one that `callee` gives.
fn calling(count: usize, callee: impl Fn(usize) -> usize) -> String {
    let procedure = |number| format!("procedure p{number}(k: int) decreases k; {{ p{}(k - 1); }}\n", callee(number));
    (0..count).map(procedure).collect()
}

#[test]
fn a_long_chain_and_a_long_cycle_need_no_deep_stack() {
    let chain = module_of(&(calling(10_000, |number| number + 1) + "procedure p10000(k: int) { }"));
    assert!(chain.claims.indices().all(|claim| chain[claim].total() == Some(true) && !chain.is_recursive(claim)));

    let cycle = module_of(&calling(1000, |number| (number + 1) % 1000));
    assert!(cycle.claims.indices().all(|claim| cycle[claim].total() == Some(true) && cycle.is_recursive(claim)));
}
