//! The outcome of `scopecert check` in the forms that CI services read.
//!
//! Both forms hold every error of the kernel's report. Where an error is about a source, they also say where it is.

mod github;
mod junit;
mod sites;

pub use github::github_annotations;
pub use junit::junit_xml;
pub use sites::{ErrorSite, ErrorSites};
