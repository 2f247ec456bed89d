//! Tests that need the kernel alone.

mod table;
