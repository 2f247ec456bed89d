//! `malloc`, `calloc` and `realloc` (C11 7.22.3).
//!
//! Each may fail at will. A block of no objects is a pointer that is not `nil` and not valid. The interpreter knows it
//! by its `alloc`, which alone among the built-in ones has no count.

use super::rows::{are_copied, are_zero, memcpy, scramble_row, zero_row};
use super::shape::{Definitions, Shape, procedure};
use super::sizes::sizes_kept;

/// The clauses that say that a `result` other than `nil` is a new block of exactly `n` objects.
fn is_new_block(definitions: &mut Definitions) -> String {
    format!(
        "ensures result != nil and n > 0 ==> fresh(result) and valid(span(result, n)) and not valid(result + n);
  ensures n == 0 ==> not valid(result);
  ensures {}(old);",
        sizes_kept(definitions)
    )
}

/// The statements that return `nil`, or a block of `n` objects on which they have run `initialise`.
fn allocating(ty: &str, initialise: &str) -> String {
    format!(
        "var fails: bool;
  if (fails) {{ return nil; }}
  if (n == 0) {{ var empty := alloc({ty}); free(empty); return empty; }}
  var p := alloc({ty}, n);
  {initialise}
  return p;"
    )
}

pub fn malloc(shape: &Shape, definitions: &mut Definitions) -> String {
    let ty = shape.scope_type();
    procedure("malloc", &ty, definitions, |definitions| {
        // The integers of a new allocation are arbitrary already, but its pointers are `nil`.
        let scrambling =
            if shape.has_pointers() { format!("{}(p, n);", scramble_row(shape, definitions)) } else { "skip;".into() };
        let statements = allocating(&ty, &scrambling);
        let is_new_block = is_new_block(definitions);
        format!(
            "(n: int): ptr<{ty}>
  requires n >= 0;
  {is_new_block}
{{
  {statements}
}}"
        )
    })
}

pub fn calloc(shape: &Shape, definitions: &mut Definitions) -> String {
    let ty = shape.scope_type();
    procedure("calloc", &ty, definitions, |definitions| {
        let statements = allocating(&ty, &format!("{}(p, n);", zero_row(shape, definitions)));
        let is_new_block = is_new_block(definitions);
        let are_zero = are_zero("result", "n", shape);
        format!(
            "(n: int): ptr<{ty}>
  requires n >= 0;
  {is_new_block}
  ensures result != nil ==> {are_zero};
{{
  {statements}
}}"
        )
    })
}

/// Code cannot ask how large a block is, so the caller says how many of its objects are `known` to be there. If that is
/// too many, the copy faults. If it is too few, the others become arbitrary, and to keep their values is one case of
/// that. So whatever the caller says, what holds of every run holds of C's.
///
/// For a size of 0, C lets `realloc` free the block and return `nil`, so that the caller cannot know what it has left.
/// C23 makes that call undefined, and here it faults.
pub fn realloc(shape: &Shape, definitions: &mut Definitions) -> String {
    let ty = shape.scope_type();
    procedure("realloc", &ty, definitions, |definitions| {
        let malloc = malloc(shape, definitions);
        let memcpy = memcpy(shape, definitions);
        let is_new_block = is_new_block(definitions);
        let are_copied = are_copied("result", "p", "(known < n ? known : n)", shape);
        format!(
            "(p: ptr<{ty}>, known: int, n: int): ptr<{ty}>
  requires n >= 0 and known >= 0;
  requires p != nil ==> n > 0;
  requires p != nil ==> freeable(p) and valid(span(p, known));
  {is_new_block}
  ensures p != nil and result != nil ==> not valid(p) and {are_copied};
  ensures result == nil ==> changes_only(old) and forall u: Ptr :: old(valid(u)) ==> valid(u);
  frees p;
{{
  check p == nil || n > 0;
  var moved := {malloc}(n);
  if (p != nil && moved != nil) {{
    {memcpy}(moved, p, known < n ? known : n);
    free(p);
  }}
  return moved;
}}"
        )
    })
}
