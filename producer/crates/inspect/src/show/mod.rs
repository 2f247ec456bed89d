//! The three forms in which `scopecert show` presents an accepted certificate.

pub mod html;
pub mod listing;
pub mod tree;
