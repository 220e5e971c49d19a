//! What the audits of all problems have in common.

use cellroute_kernel::Digest;

/// What the verifier found, in terms common to all problems.
pub trait Verdict {
    /// The cost, in the problem's own units.
    fn cost(&self) -> f64;

    /// The hash of the plan's decisions.
    fn digest(&self) -> Digest;

    /// Whether the plan breaks no rule.
    fn is_valid(&self) -> bool;

    /// Whether the plan leaves no work unassigned.
    fn is_complete(&self) -> bool {
        true
    }
}

/// What is wrong with the cost stated in a file, unless it agrees to the digits that files keep.
pub(crate) fn misstatement(stated: Option<f64>, found: f64) -> Option<String> {
    let stated =
        stated.filter(|stated| stated.is_nan() || (stated - found).abs() > 0.005 + 1e-4 * found.abs())?;
    Some(format!("the plan states a cost of {stated}, but costs {found:.2}"))
}

/// A stated cost, unless `audit` found it right. That one is not held against prices that change later.
pub(crate) fn disputed(stated: Option<f64>, audit: &impl Verdict) -> Option<f64> {
    stated.filter(|_| misstatement(stated, audit.cost()).is_some())
}
