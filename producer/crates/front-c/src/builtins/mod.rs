//! The functions of `stdlib.h` and `string.h`, as procedures for one type of object each.
//!
//! None is assumed. A caller's theorem speaks of the body of what it calls, so each body does what C says and faults
//! where C leaves the behaviour undefined. The contracts only serve the proof, and are proved like any other.
//!
//! All sizes count objects, and not bytes.

mod blocks;
mod rows;
mod shape;
mod sizes;
mod strings;

use indexmap::IndexMap;

pub use shape::Shape;
pub use sizes::{keep_sizes_of, sizes_kept};

/// Each comment gives the parameters and the result for objects of type `T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    /// `(n: int): ptr<T>`
    Malloc,
    /// `(n: int): ptr<T>`
    Calloc,
    /// `(p: ptr<T>, known: int, n: int): ptr<T>`, where the block at `p` has at least `known` objects.
    Realloc,
    /// `(p: ptr<T>)` makes each pointer in `*p` arbitrary.
    Scramble,
    /// `(p: ptr<T>)` makes all of `*p` zero.
    Zero,
    /// `(p: ptr<T>, n: int)` makes `n` objects zero.
    ZeroRow,
    /// `(p: ptr<T>, n: int, value: T)`, where `T` is no aggregate.
    Fill,
    /// `(to: ptr<T>, from: ptr<T>, n: int)`
    Memcpy,
    /// `(to: ptr<T>, from: ptr<T>, n: int)`
    Memmove,
    /// `(a: ptr<T>, b: ptr<T>, n: int): i32`, where `T` is a machine integer.
    Memcmp,
    /// `(s: ptr<T>): int`, where `T` is a byte.
    Strlen,
    /// `(a: ptr<T>, b: ptr<T>): i32`, where `T` is a byte.
    Strcmp,
}

/// Adds the procedure and all that it needs to `definitions`, which holds texts by name, and returns its name.
pub fn define(builtin: Builtin, shape: &Shape, definitions: &mut IndexMap<String, String>) -> String {
    match builtin {
        Builtin::Malloc => blocks::malloc(shape, definitions),
        Builtin::Calloc => blocks::calloc(shape, definitions),
        Builtin::Realloc => blocks::realloc(shape, definitions),
        Builtin::Scramble => rows::scramble(shape, definitions),
        Builtin::Zero => rows::zero(shape, definitions),
        Builtin::ZeroRow => rows::zero_row(shape, definitions),
        Builtin::Fill => rows::fill(shape, definitions),
        Builtin::Memcpy => rows::memcpy(shape, definitions),
        Builtin::Memmove => rows::memmove(shape, definitions),
        Builtin::Memcmp => strings::memcmp(shape, definitions),
        Builtin::Strlen => strings::strlen(shape, definitions),
        Builtin::Strcmp => strings::strcmp(shape, definitions),
    }
}
