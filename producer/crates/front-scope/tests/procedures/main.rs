//! What the front end makes of procedures, and of the expressions that came with them.
//!
//! The tests compare the `ir` in the notation of `shown`. The messages for mistakes are tested in `tests/tests/source`.

mod expressions;
mod names;
mod shown;
mod statements;
mod whole;

use std::path::Path;

use scopecert_base::files::Overlay;
use scopecert_front_scope::analyse;
use scopecert_ir::{Claim, Module};

/// What every source here may use.
const DECLARATIONS: &str = "
record Node { next: ptr<Node>, val: int }
var total: int, byte: u8, cells: array<i32, 4>;
function Nodes(x: ptr<Node>): set<ptr<Node>> = x == nil ? {} : {x} union Nodes(x->next);
predicate Same(before: memory) = at(before, total) == total;
extern procedure one(): int;
extern procedure low(k: u8): u8;
";

/// The module of a source that has no error. It is read on the small stack of a test's thread.
#[track_caller]
fn module_of(text: &str) -> Module {
    let path = Path::new("new.scope");
    let analysis = analyse(path, &Overlay { path, text }, &[]);
    let errors: Vec<String> = analysis.errors.iter().map(|error| error.render(&analysis.module.files, false)).collect();
    assert!(errors.is_empty(), "{}", errors.join("\n"));
    analysis.module
}

#[track_caller]
fn with_declarations(text: &str) -> Module {
    module_of(&format!("{DECLARATIONS}{text}"))
}

fn last_claim(module: &Module) -> &Claim {
    module.claims.last().unwrap()
}
