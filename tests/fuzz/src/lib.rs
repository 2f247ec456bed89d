//! What the fuzz targets share.

#[cfg(feature = "c")]
pub mod c;
pub mod kernel;
pub mod mutate;
