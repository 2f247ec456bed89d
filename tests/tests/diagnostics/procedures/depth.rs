//! Deep recursions and long chains of calls end in a verdict or a stated limit.

use scopecert_eval::counterexample::Broken;
use scopecert_eval::coverage::{Milestone, cover};
use scopecert_eval::{diagnose, refute_quickly};
use scopecert_ir::Obligation;

use super::claim_named;
use crate::{folder_with, module};

/// So many procedures `p0`, `p1` and so on, each of which calls the next. The last has the body `last`.
fn chain(length: usize, clauses: &str, last: &str) -> String {
    let body = |number: usize| if number + 1 < length { format!("p{}(n);", number + 1) } else { last.to_owned() };
    (0..length).map(|number| format!("procedure p{number}(n: int) {clauses} {{ {} }}\n", body(number))).collect()
}

#[cfg(target_os = "linux")]
#[test]
fn a_deep_recursion_ends_or_meets_a_limit() {
    let nested = format!("{}nested(n + 1);{}", "if (n > 0) { ".repeat(200), "}".repeat(200));
    let folder = folder_with(&format!(
        "procedure down(n: int): int requires n >= 0; ensures result == n; decreases n;
         {{ if (n == 0) {{ return 0; }} var rest := down(n - 1); return rest + 1; }}
         procedure up(n: int) {{ up(n + 1); }}
         procedure looping(n: int) {{ while (true) {{ looping(n + 1); }} }}
         procedure nested(n: int) {{ {nested} }}
         procedure same(n: int) {{ same(n); }}
         procedure falls(n: int): int {{ if (n == 0) {{ return 1 / n; }} return falls(n - 1); }}"
    ));
    let run = |arguments: &str| folder.shell(&format!("ulimit -v 900000; scopecert run a.scope {arguments}"));
    run("down 'n = 20000'").exits(0).says("result = 20000");
    for endless in ["down 'n = 1000000'", "up 'n = 0'", "up --runs 2", "looping 'n = 0'", "nested 'n = 1'"] {
        run(endless).exits(2).says("a recursion is too deep");
    }
    run("same 'n = 0'").exits(0).says("never returns from the call on line 6");
    run("falls 'n = 20000'").exits(1).says("... 19992 more");
}

#[test]
fn a_fault_at_the_end_of_a_chain_of_ten_thousand_calls_is_found() {
    let text = chain(10_000, "", "var share := 1 / n;");
    folder_with(&text).run("scopecert run a.scope p0 n=1").exits(0);
    let module = module(&text).module;
    let first = claim_named(&module, "p0");
    let found = diagnose(&module, first, &|_| false).unwrap();
    assert_eq!((found.broken, found.stack.len()), (Broken::Obligation(Obligation::NotZero), 9999));
    // The searches that every claim may get give up early, and claim nothing.
    assert!(refute_quickly(&module, first).is_none());
    assert!(!cover(&module, &module[first], &[Milestone::End], 10_000).passed.contains(&Milestone::End));
}

#[test]
fn a_cycle_of_a_thousand_procedures_is_seen_never_to_end() {
    let module = module(&chain(1000, "decreases n;", "p0(n);")).module;
    let found = diagnose(&module, claim_named(&module, "p0"), &|_| false).unwrap();
    assert_eq!(found.broken, Broken::EndlessRecursion);
}

#[test]
fn many_calls_of_externs_end_or_meet_a_limit() {
    let folder = folder_with(
        "var n: int;
         extern procedure key(): int ensures result > 3;
         extern procedure touch() modifies n;
         procedure keys(count: int) requires count >= 0; { for i in 0..count { key(); } }
         procedure touches(count: int) requires count >= 0; modifies n; { for i in 0..count { touch(); } }",
    );
    folder.run("scopecert run a.scope keys count=1000").exits(0);
    folder.run("scopecert run a.scope touches count=10000").exits(0);
    folder.run("scopecert run a.scope touches count=100000").exits(2).says("too many calls of `extern` procedures");
}
