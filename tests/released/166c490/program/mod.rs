//! A program written against the public API of release 166c490.

#[macro_use]
mod shapes;

pub mod contents;
#[expect(dead_code, reason = "it only has to compile")]
mod host;
mod implementations;
#[expect(dead_code, reason = "it only has to compile")]
mod kernel;
mod usage;
