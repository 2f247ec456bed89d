//! What the fuzz targets share.

pub mod kernel;
pub mod mutate;
