//! `memcmp`, `strcmp` and `strlen` (C11 7.24.4 and 7.24.6.3).

use super::shape::{Definitions, Shape, instance_name, procedure};
use super::sizes::ALLOCATES_NOTHING;

/// The bits of a machine integer, from its name.
fn width(ty: &str) -> u32 {
    ty[1..].parse().expect("only rows of machine integers are compared")
}

/// The bits of `value` as an unsigned number.
fn unsigned(value: &str, ty: &str) -> String {
    if ty.starts_with('u') {
        return value.to_owned();
    }
    format!("({value} < 0 ? {value} + {} : {value})", 1u128 << width(ty))
}

/// That `result` has the sign of the difference between the bytes `a[k]` and `b[k]`.
fn has_sign_of_bytes(ty: &str) -> String {
    let left = unsigned("a[k]", ty);
    let right = unsigned("b[k]", ty);
    format!("(result < 0 <==> {left} < {right})")
}

/// C fixes only the sign of the result, so its size is arbitrary. It may read all of both rows, so the last objects are
/// read first. The lowest byte of an integer comes first in memory, and so counts most.
pub fn memcmp(shape: &Shape, definitions: &mut Definitions) -> String {
    let ty = shape.scope_type();
    procedure("memcmp", &ty, definitions, |_| {
        let left = unsigned("a[i]", &ty);
        let right = unsigned("b[i]", &ty);
        let mut is_less = "x < y".to_owned();
        for bits in (8..width(&ty)).step_by(8).rev() {
            let modulus = 1u64 << bits;
            is_less = format!("x % {modulus} != y % {modulus} ? x % {modulus} < y % {modulus} : {is_less}");
        }
        let sign = if width(&ty) == 8 { format!(" and {}", has_sign_of_bytes(&ty)) } else { String::new() };
        format!(
            "(a: ptr<{ty}>, b: ptr<{ty}>, n: int): i32
  requires n >= 0 and valid(span(a, n)) and valid(span(b, n));
  ensures result == 0 ==> forall k: int :: 0 <= k < n ==> a[k] == b[k];
  ensures result != 0 ==> exists k: int ::
    0 <= k < n and a[k] != b[k]{sign} and forall j: int :: 0 <= j < k ==> a[j] == b[j];
  ensures {ALLOCATES_NOTHING};
{{
  if (n > 0) {{ var are_last_equal := a[n - 1] == b[n - 1]; }}
  var any: i32;
  for i in 0..n
    invariant forall k: int :: 0 <= k < i ==> a[k] == b[k];
    invariant {ALLOCATES_NOTHING};
  {{
    if (a[i] != b[i]) {{
      var x := {left};
      var y := {right};
      var is_less := {is_less};
      return is_less ? (any < 0 ? any : -1) : (any > 0 ? any : 1);
    }}
  }}
  return 0;
}}"
        )
    })
}

/// That a string starts at `s`.
fn is_string(s: &str) -> String {
    format!("valid({s}) and exists end: int :: end >= 0 and {s}[end] == 0 and valid({s} + end)")
}

pub fn strlen(shape: &Shape, definitions: &mut Definitions) -> String {
    let ty = shape.scope_type();
    procedure("strlen", &ty, definitions, |definitions| {
        // The index of the first zero from `i` on, which gives the loop its measure.
        let end = instance_name("End", &ty);
        let function = format!("function {end}(s: ptr<{ty}>, i: int): int = s[i] == 0 ? i : {end}(s, i + 1);\n");
        definitions.insert(end.clone(), function);
        let is_string = is_string("s");
        format!(
            "(s: ptr<{ty}>): int
  requires {is_string};
  ensures result >= 0 and valid(span(s, result + 1)) and s[result] == 0;
  ensures forall k: int :: 0 <= k < result ==> s[k] != 0;
  ensures {ALLOCATES_NOTHING};
{{
  assert forall i: int, k: int :: i <= k and s[k] == 0 ==> i <= {end}(s, i) <= k by induction k - i;
  ghost var length := {end}(s, 0);
  assert length >= 0 and valid(s + length);
  var n := 0;
  while (s[n] != 0)
    invariant 0 <= n <= length and {end}(s, n) == length;
    invariant forall k: int :: 0 <= k < n ==> s[k] != 0;
    invariant {ALLOCATES_NOTHING};
    decreases length - n;
  {{
    n := n + 1;
  }}
  return n;
}}"
        )
    })
}

/// Both operands must be strings, even if they differ before either ends.
pub fn strcmp(shape: &Shape, definitions: &mut Definitions) -> String {
    let ty = shape.scope_type();
    procedure("strcmp", &ty, definitions, |definitions| {
        let strlen = strlen(shape, definitions);
        let memcmp = memcmp(shape, definitions);
        let is_left_string = is_string("a");
        let is_right_string = is_string("b");
        let sign = has_sign_of_bytes(&ty);
        format!(
            "(a: ptr<{ty}>, b: ptr<{ty}>): i32
  requires {is_left_string};
  requires {is_right_string};
  ensures exists k: int :: k >= 0 and (forall j: int :: 0 <= j < k ==> a[j] == b[j] and a[j] != 0)
    and (result == 0 ==> a[k] == 0 and b[k] == 0) and (result != 0 ==> a[k] != b[k] and {sign});
  ensures {ALLOCATES_NOTHING};
{{
  var left := {strlen}(a);
  var right := {strlen}(b);
  return {memcmp}(a, b, (left < right ? left : right) + 1);
}}"
        )
    })
}
