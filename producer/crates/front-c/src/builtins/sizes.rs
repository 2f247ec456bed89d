//! What keeps the size of a block known.
//!
//! `\fresh(p, n)` says that the object after the last is not valid. But the frame of a call only says that what was
//! valid still is, so for all that the caller knows, the block has grown. These clauses say that it has not.

use super::shape::{Definitions, instance_name};

const SIZES_KEPT: &str = "_SizesKept";

/// The clause of a procedure that leaves nothing allocated.
pub const ALLOCATES_NOTHING: &str = "forall u: Ptr :: valid(u) ==> old(valid(u))";

/// The name of the predicate that no block has grown since a memory. It speaks only of the types that are given to
/// [`keep_sizes_of`], now or later, so a program without `\fresh` pays nothing for it.
pub fn sizes_kept(definitions: &mut Definitions) -> &'static str {
    if !definitions.contains_key(SIZES_KEPT) {
        define_sizes_kept(definitions);
    }
    SIZES_KEPT
}

/// Makes [`sizes_kept`] speak of the blocks whose objects have the `.scope` type `ty`.
pub fn keep_sizes_of(ty: &str, definitions: &mut Definitions) {
    let name = instance_name("SizesKept", ty);
    let text = format!(
        "predicate {name}(before: memory) =
  forall p: ptr<{ty}>, k: int :: valid(p + k) and at(before, freeable(p)) ==> at(before, valid(p + k));\n"
    );
    definitions.insert(name, text);
    define_sizes_kept(definitions);
}

fn define_sizes_kept(definitions: &mut Definitions) {
    let prefix = format!("{SIZES_KEPT}_");
    let names = definitions.keys().filter(|name| name.starts_with(&prefix));
    let conjuncts = Vec::from_iter(names.map(|name| format!("{name}(before)")));
    let body = if conjuncts.is_empty() { "true".to_owned() } else { conjuncts.join(" and ") };
    definitions.insert(SIZES_KEPT.to_owned(), format!("predicate {SIZES_KEPT}(before: memory) = {body};\n"));
}
