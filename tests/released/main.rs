//! What a release wrote still opens, and what was written against it still runs.

mod commands;
mod files;
#[allow(deprecated, clippy::all, reason = "a released program is never edited to suit later lints")]
#[path = "166c490/program/mod.rs"]
mod program_166c490;
mod record;
mod wire;
