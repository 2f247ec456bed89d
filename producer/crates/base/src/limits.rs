//! What a source may not exceed. Each is far above real use, and keeps time, memory and stack bounded.

/// Bytes in a file and all that it imports, together.
pub const BYTES: usize = 4 << 20;
/// Files in a module, the one that was named included.
pub const FILES: usize = 1000;
/// Imports in a chain, each made by the file that the one before it imported.
pub const IMPORT_DEPTH: usize = 100;
/// Levels of an expression, a type or a statement. Each operator of a chain and each `else if` is a level.
pub const DEPTH: usize = 2000;
/// Items in one list: arguments, parameters, fields, or the elements of a literal.
pub const ITEMS: usize = 2000;
/// Bound variables that are in scope at once.
pub const BINDERS: usize = 500;
/// Characters in a name.
pub const NAME: usize = 255;
/// Errors that one run reports.
pub const ERRORS: usize = 20;
/// Units of work in one attempt at a claim; see `meter`. `--timeout` sets a limit on time in its place.
pub const WORK: usize = 1_500_000_000;
/// More for each statement of a program's longest block: long programs are real, and deeply nested ones are not.
pub const WORK_PER_STATEMENT: usize = WORK / 50;
