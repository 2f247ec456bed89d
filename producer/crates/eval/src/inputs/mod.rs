//! Reads the inputs of `scopecert run` into a world. They are equations, as the reports write them.
//!
//! ```text
//! equation = parameter "=" value | place "=" contents | "alloc" "=" "[" root, ... "]"
//! root     = variable | "::" variable | kind "#" number
//! place    = root | place "." field | place "->" field | place "[" integer "]"
//! contents = value | "{" field ":" contents, ... "}" | "[" contents, ... "]" | "[" integer, ..., "..." "]"
//! value    = integer | "true" | "false" | pointer
//!          | "{" value, ... "}" | "[" value, ... "]" | "{" value "|->" value, ... "}"
//! pointer  = "nil" | "&" place | kind "#" number | contents
//! ```
//!
//! The type of the left side says which form the right side must have.

mod cursor;
mod equations;
mod places;
mod reader;
mod values;

pub use equations::read;
