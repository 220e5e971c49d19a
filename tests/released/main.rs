//! What a release wrote still opens, and what was written against it still runs.

mod commands;
mod files;
mod memory;
#[expect(clippy::type_complexity, reason = "it spells out whole signatures")]
#[expect(clippy::extra_unused_lifetimes, reason = "the signatures in its bodies use them")]
#[path = "166c490/program/mod.rs"]
mod program_166c490;
mod record;
mod wire;
