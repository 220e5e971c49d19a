//! What a plan must pass on its way out of the search, or into a file.

use super::solvable::{Solution, Solvable};
use crate::error::{Error, Result};
use crate::run::control::Run;
use crate::verify::flaw::Flaw;
use crate::verify::verdict::Verdict;

impl From<Flaw> for Error {
    fn from(flaw: Flaw) -> Self {
        Self::at(flaw.place, flaw.cause)
    }
}

/// Holds a plan of the search to the verifier.
pub(super) fn verified<P: Solvable>(problem: &P, plan: &P::Plan, run: Run) -> Result<Solution<P::Audit>> {
    let audit = problem.check(plan);
    if !audit.is_valid() {
        return Err(Error::internal(format!(
            "the verifier rejects the plan found\n{}",
            problem.summary(&audit)
        )));
    }
    Ok(Solution { audit, run })
}

/// The `fresh` check of an audit's plan, unless the audit hides faults that it finds.
pub(super) fn current<P: Solvable>(problem: &P, audit: &P::Audit, fresh: P::Audit) -> Result<P::Audit> {
    if audit.is_valid() && !fresh.is_valid() {
        return Err(Error::new(format!(
            "the plan or the problem has changed since the audit, and the plan now breaks its rules\n{}",
            problem.summary(&fresh).trim_end()
        )));
    }
    Ok(fresh)
}

/// The text of a `fresh` check, or the line that says why there is none.
pub(super) fn text<A>(fresh: std::result::Result<A, Flaw>, write: impl FnOnce(&A) -> String) -> String {
    fresh.map_or_else(|flaw| format!("fault       {flaw}\n"), |audit| write(&audit))
}
