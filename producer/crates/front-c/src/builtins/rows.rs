//! The procedures that write whole objects: making pointers arbitrary, `memset`, `memcpy` and `memmove`.
//!
//! Each treats the units of an object one by one, and leaves an array in it to the procedure for a row of its elements.

use super::shape::{Definitions, MemberKind, Shape, is_pointer, procedure};
use super::sizes::ALLOCATES_NOTHING;

/// A local without a value would be the same in each round of a loop, so each arbitrary pointer comes from a call.
fn any_pointer(ty: &str, definitions: &mut Definitions) -> String {
    procedure("any", ty, definitions, |_| {
        format!(
            "(): {ty}
  ensures {ALLOCATES_NOTHING};
{{
  var any: {ty};
  return any;
}}"
        )
    })
}

fn scrambling(place: &str, shape: &Shape, definitions: &mut Definitions) -> String {
    let mut statements = Vec::new();
    for member in shape.members() {
        let place = format!("{place}{}", member.path);
        match member.kind {
            MemberKind::Unit(ty) if is_pointer(ty) => {
                statements.push(format!("{place} := {}();", any_pointer(ty, definitions)));
            }
            MemberKind::Array(element, length) if element.has_pointers() => {
                statements.push(format!("{}(&{place}[0], {length});", scramble_row(element, definitions)));
            }
            _ => {}
        }
    }
    statements.join(" ")
}

pub fn scramble(shape: &Shape, definitions: &mut Definitions) -> String {
    let ty = shape.scope_type();
    procedure("scramble", &ty, definitions, |definitions| {
        let statements = scrambling("(*p)", shape, definitions);
        format!(
            "(p: ptr<{ty}>)
  requires valid(p);
  ensures {ALLOCATES_NOTHING};
  modifies *p;
{{
  {statements}
}}"
        )
    })
}

pub fn scramble_row(shape: &Shape, definitions: &mut Definitions) -> String {
    let ty = shape.scope_type();
    procedure("scramblerow", &ty, definitions, |definitions| {
        let statements = scrambling("p[i]", shape, definitions);
        format!(
            "(p: ptr<{ty}>, n: int)
  requires n >= 0 and valid(span(p, n));
  ensures {ALLOCATES_NOTHING};
  modifies span(p, n);
{{
  for i in 0..n
    invariant {ALLOCATES_NOTHING};
  {{
    {statements}
  }}
}}"
        )
    })
}

fn zero_of(ty: &str) -> &'static str {
    match ty {
        "bool" => "false",
        _ if is_pointer(ty) => "nil",
        _ => "0",
    }
}

fn is_zero(place: &str, shape: &Shape) -> String {
    shape.every_unit(&|path, ty| format!("{place}{path} == {}", zero_of(ty)))
}

/// That the first `count` objects at `row` are zero.
pub fn are_zero(row: &str, count: &str, shape: &Shape) -> String {
    format!("forall k: int :: 0 <= k < {count} ==> {}", is_zero(&format!("{row}[k]"), shape))
}

fn zeroing(place: &str, shape: &Shape, definitions: &mut Definitions) -> String {
    let statements = shape.members().into_iter().map(|member| {
        let place = format!("{place}{}", member.path);
        match member.kind {
            MemberKind::Unit(ty) => format!("{place} := {};", zero_of(ty)),
            MemberKind::Array(element, length) => format!("{}(&{place}[0], {length});", zero_row(element, definitions)),
        }
    });
    Vec::from_iter(statements).join(" ")
}

pub fn zero(shape: &Shape, definitions: &mut Definitions) -> String {
    let ty = shape.scope_type();
    procedure("zero", &ty, definitions, |definitions| {
        let is_zero = is_zero("(*p)", shape);
        let statements = zeroing("(*p)", shape, definitions);
        format!(
            "(p: ptr<{ty}>)
  requires valid(p);
  ensures {is_zero};
  ensures {ALLOCATES_NOTHING};
  modifies *p;
{{
  {statements}
}}"
        )
    })
}

pub fn zero_row(shape: &Shape, definitions: &mut Definitions) -> String {
    let ty = shape.scope_type();
    procedure("zerorow", &ty, definitions, |definitions| {
        let all = are_zero("p", "n", shape);
        let so_far = are_zero("p", "i", shape);
        let statements = zeroing("p[i]", shape, definitions);
        format!(
            "(p: ptr<{ty}>, n: int)
  requires n >= 0 and valid(span(p, n));
  ensures {all};
  ensures {ALLOCATES_NOTHING};
  modifies span(p, n);
{{
  for i in 0..n
    invariant {so_far};
    invariant {ALLOCATES_NOTHING};
  {{
    {statements}
  }}
}}"
        )
    })
}

pub fn fill(shape: &Shape, definitions: &mut Definitions) -> String {
    let ty = shape.scope_type();
    procedure("fill", &ty, definitions, |_| {
        format!(
            "(p: ptr<{ty}>, n: int, value: {ty})
  requires n >= 0 and valid(span(p, n));
  ensures forall k: int :: 0 <= k < n ==> p[k] == value;
  ensures {ALLOCATES_NOTHING};
  modifies span(p, n);
{{
  for i in 0..n
    invariant forall k: int :: 0 <= k < i ==> p[k] == value;
    invariant {ALLOCATES_NOTHING};
  {{
    p[i] := value;
  }}
}}"
        )
    })
}

/// That the first `count` objects at `to` are what those at `from` were on entry.
pub fn are_copied(to: &str, from: &str, count: &str, shape: &Shape) -> String {
    let is_copied = shape.every_unit(&|path, _| format!("{to}[k]{path} == old({from}[k]{path})"));
    format!("forall k: int :: 0 <= k < {count} ==> {is_copied}")
}

/// C11 7.24.2.1. Two rows overlap just if one starts inside the other, which the `check` finds.
pub fn memcpy(shape: &Shape, definitions: &mut Definitions) -> String {
    let ty = shape.scope_type();
    procedure("memcpy", &ty, definitions, |definitions| {
        let all = are_copied("to", "from", "n", shape);
        let so_far = are_copied("to", "from", "i", shape);
        let statements = shape.members().into_iter().map(|member| {
            let path = member.path;
            match member.kind {
                MemberKind::Unit(_) => format!("to[i]{path} := from[i]{path};"),
                MemberKind::Array(element, length) => {
                    format!("{}(&to[i]{path}[0], &from[i]{path}[0], {length});", memcpy(element, definitions))
                }
            }
        });
        let statements = Vec::from_iter(statements).join(" ");
        format!(
            "(to: ptr<{ty}>, from: ptr<{ty}>, n: int)
  requires n >= 0 and valid(span(to, n)) and valid(span(from, n));
  requires span(to, n) inter span(from, n) == {{}};
  ensures {all};
  ensures {ALLOCATES_NOTHING};
  modifies span(to, n);
{{
  for i in 0..n
    invariant {so_far};
    invariant {ALLOCATES_NOTHING};
  {{
    check to + i != from && from + i != to;
    {statements}
  }}
}}"
        )
    })
}

/// C11 7.24.2.2, which defines it by a copy to a temporary array.
pub fn memmove(shape: &Shape, definitions: &mut Definitions) -> String {
    let ty = shape.scope_type();
    procedure("memmove", &ty, definitions, |definitions| {
        let all = are_copied("to", "from", "n", shape);
        let memcpy = memcpy(shape, definitions);
        format!(
            "(to: ptr<{ty}>, from: ptr<{ty}>, n: int)
  requires n >= 0 and valid(span(to, n)) and valid(span(from, n));
  ensures {all};
  ensures {ALLOCATES_NOTHING};
  modifies span(to, n);
{{
  if (n == 0) {{ return; }}
  var temporary := alloc({ty}, n);
  {memcpy}(temporary, from, n);
  {memcpy}(to, temporary, n);
  free(temporary);
}}"
        )
    })
}
