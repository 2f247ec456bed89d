//! What a source may not exceed.
//!
//! Each limit is far above real use. Together they keep time, memory and stack bounded, so that any input ends in a
//! verdict or a message. `docs/language.md` lists them for users.

/// Bytes in a file and all that it imports, together.
pub const BYTES: usize = 4 << 20;
/// Files in a source: the one that the user named, and all that it imports.
pub const FILES: usize = 1000;
/// Imports in a chain, each made by the file that the one before it imported.
pub const IMPORT_DEPTH: usize = 100;
/// Levels of an expression, a type or a statement. Each operator of a chain and each `else if` is a level.
pub const DEPTH: usize = 2000;
/// The same for C and ACSL. It is lower, since their translation nests more deeply than they do.
pub const C_DEPTH: usize = 500;
/// Items in one list: arguments, parameters, fields, or the elements of a literal.
pub const ITEMS: usize = 2000;
/// Bound variables that are in scope at once.
pub const BINDERS: usize = 500;
/// Characters in a name.
pub const NAME: usize = 255;
/// Errors that one run reports.
pub const ERRORS: usize = 20;
/// Units of work in one attempt at a claim, as [`meter`](crate::meter) counts them. It comes to about a minute.
/// `--timeout` sets a limit on time in its place.
pub const WORK: usize = 1_500_000_000;
/// The further work that a program may take for each statement of its longest block. Only length earns more, and not
/// nesting, since real programs are often long and never nested very deeply.
pub const WORK_PER_STATEMENT: usize = WORK / 50;

// The limits of C's preprocessor. Each holds for one translation unit, as `BYTES` and `FILES` then do.

/// Tokens that are read from files, directives and skipped groups too. A header counts as often as it is read.
pub const READ_TOKENS: usize = 2_000_000;
/// Tokens that are left after preprocessing.
pub const TOKENS: usize = 1_000_000;
/// Tokens that all the uses of macros together read as arguments, copy or make.
pub const MACRO_TOKENS: usize = 2_000_000;
/// Bytes in those tokens.
pub const MACRO_BYTES: usize = 16 << 20;
/// Uses of macros, each within the replacement or an argument of the one before.
pub const MACRO_DEPTH: usize = 500;
/// Headers in a chain, each included by the one before.
pub const INCLUDE_DEPTH: usize = 200;
/// Times that an `#include` is obeyed.
pub const INCLUSIONS: usize = 20_000;
/// Bytes in the included headers, where each counts as often as it is read.
pub const INCLUDED_BYTES: usize = 16 << 20;
/// Sections of `#if` in one file, each within the one before.
pub const IF_DEPTH: usize = 500;
/// Levels of brackets, unary operators and `?:` in the condition of an `#if`.
pub const CONDITION_DEPTH: usize = 200;
