//! The worked examples of docs/hints.md.

use scopecert_tests::docs;

use crate::prove;

#[test]
fn each_example_is_proved() {
    for block in docs::blocks_in("docs/hints.md", "scope") {
        assert!(!prove(&block.text).theorems.is_empty(), "line {} claims nothing", block.line);
    }
}
