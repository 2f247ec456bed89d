//! Drawings of memories, as SVG: a box for each variable and object, and an arrow for each pointer.
//!
//! `diagram` says what is drawn, `layout` says where, and `svg` writes it.

mod diagram;
mod layout;
mod svg;

pub use svg::drawing;
