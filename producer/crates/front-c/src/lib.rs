//! The front end for C with ACSL. It translates a program to the text of a `.scope` source, which is what is proved.
//!
//! Whoever reads only the C trusts this translation. So it has one case for each construct, with the clause of the
//! standard that it follows, and what has no case is an error.
//!
//! | Modules | Job |
//! | --- | --- |
//! | `target`, `builtins` | The source that is made, as a tree and as text, and the procedures for C's library |
//! | `types`, `value`, `arithmetic`, `bits`, `access` | C's types and values, its operators on integers, and its effects |
//! | `symbols`, `survey`, `frame`, `translator` | What is known of the program, and of the function at hand |
//! | `representation`, `declared_types`, `globals`, `constants` | Declarations |
//! | `code`, `logic` | C's expressions and statements, and ACSL |
//! | `program`, `analysis`, `extents`, `fault_words` | The entry points: to the text, and on to the typed program |

mod access;
mod analysis;
mod arithmetic;
mod bits;
mod builtins;
mod code;
mod constants;
mod declared_types;
mod error;
mod extents;
mod fault_words;
mod frame;
mod globals;
mod logic;
mod program;
mod representation;
mod survey;
mod symbols;
mod target;
mod translation;
mod translator;
mod types;
mod value;

pub use analysis::{analyse_translation, restore_declared_names};
pub use program::{Input, translate};
pub use scopecert_syntax_c::preprocessor::{MacroSetting, Settings};
pub use translation::{Fault, Origin, Role, Translation};
