//! What a command prints, and how it ends.

use std::io::Write;

/// How a command ended, as its exit status.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Done = 0,
    Fault = 1,
    BadInput = 2,
    Incomplete = 3,
    Defect = 70,
}

/// Writes to standard output. A closed pipe is the reader's choice, not an error.
pub(super) fn show(text: &str) {
    std::io::stdout().write_all(text.as_bytes()).ok();
}

/// Writes a line to standard error.
pub(super) fn tell(line: &str) {
    writeln!(std::io::stderr(), "{line}").ok();
}
