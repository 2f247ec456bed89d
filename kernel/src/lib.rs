//! The checker of Scope Logic certificates.
