//! The producer of Scope Logic certificates.
