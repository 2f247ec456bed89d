//! The translation of C's expressions, statements and functions.
//!
//! An expression of the target has no effect, so one of C becomes some statements and then a value. The value is not
//! evaluated until it is used. That is right because no operand may write what an unsequenced one reads, which
//! [`order`] checks.

mod assignment;
mod block_sizes;
mod call;
mod conversion;
mod expression;
mod function;
mod heap;
mod initializer;
mod jumps;
mod library;
mod locals;
mod loops;
mod operators;
mod order;
mod place;
mod pointers;
mod statement;
mod strings;
mod unwritten;
