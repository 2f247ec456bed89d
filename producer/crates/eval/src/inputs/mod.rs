//! Reads the inputs of `scopecert run` into a world. They are equations, as the reports write them.
//!
//! ```text
//! equation = parameter "=" value | place "=" contents | "alloc" "=" "[" root, ... "]"
//!          | "live" "(" root ")" "=" integer | extern "(" ")" "=" "[" value, ... "]"
//! root     = variable | "::" variable | kind "#" number | memory "@" root
//! place    = root | place "." field | place "->" field | place "[" integer "]" | place "[" "+" integer "]"
//! contents = value | "{" field ":" contents, ... "}" | "[" contents, ... "]" | "[" integer, ..., "..." "]"
//! value    = integer | "true" | "false" | pointer
//!          | "{" value, ... "}" | "[" value, ... "]" | "{" value "|->" value, ... "}"
//! pointer  = "nil" | "&" place | kind "#" number | contents
//! ```
//!
//! The type of the left side says which form the right side must have. An index after a place that is no array, or
//! one with a sign, is a step along its row. A list of contents for a heap object that is no array fills its row.

mod cursor;
mod equations;
mod places;
mod reader;
mod values;

pub use equations::read;
