//! The problem that a command is given.

use std::path::Path;

use super::terminal::tell;
use crate::error::Result;
use crate::formats::options::ReadOptions;
use crate::model::Problem;
use crate::solve::disk::read_problem;

/// Reads it, and prints its warnings.
pub(super) fn load(path: &Path, options: &ReadOptions) -> Result<Problem> {
    let loaded = read_problem(path, options)?;
    warn(path, &loaded.warnings);
    Ok(loaded.problem)
}

pub(super) fn warn(path: &Path, warnings: &[String]) {
    warnings.iter().for_each(|warning| tell(&format!("warning: {}: {warning}", path.display())));
}

/// Evaluates `$body` with `$name` bound to the problem, whatever its kind.
macro_rules! with_problem {
    ($problem:expr, $name:ident => $body:expr) => {
        match $problem {
            crate::model::Problem::Delivery($name) => $body,
            crate::model::Problem::Tours($name) => $body,
            crate::model::Problem::Facility($name) => $body,
        }
    };
}
pub(super) use with_problem;
