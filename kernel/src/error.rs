/// Why the kernel refused its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The [`Memory`](crate::Memory) or a chromosome is too small for the problem.
    #[error("the problem needs more storage than was given")]
    Full,
    /// The problem is beyond a size limit.
    #[error("too many {what}: the limit is {limit}")]
    TooMany {
        /// What there are too many of.
        what: &'static str,
        /// How many are allowed.
        limit: usize,
    },
    /// A value is negative, too large, or names something that does not exist.
    #[error("{what} {index} has a value out of range")]
    OutOfRange {
        /// The kind of item.
        what: &'static str,
        /// Its position in its list, counted from 0.
        index: usize,
    },
    /// The dearest conceivable plan would not fit in a [`Cost`](crate::Cost).
    #[error("the costs are too large to add up")]
    CostOverflow,
    /// A plan or chromosome is not one of this problem.
    #[error("the plan does not belong to this problem")]
    ForeignPlan,
    /// An event cannot have happened.
    #[error("event {index}: {refusal}")]
    Event {
        /// Its position in the day's events, counted from 0.
        index: usize,
        /// Why not.
        refusal: crate::delivery::Refusal,
    },
}

impl Error {
    pub(crate) fn at_most(what: &'static str, count: usize, limit: usize) -> Result<(), Self> {
        if count <= limit { Ok(()) } else { Err(Self::TooMany { what, limit }) }
    }

    /// Names the first item that is not `valid`.
    pub(crate) fn check_each<T>(
        what: &'static str,
        items: &[T],
        valid: impl Fn(&T) -> bool,
    ) -> Result<(), Self> {
        items
            .iter()
            .position(|item| !valid(item))
            .map_or(Ok(()), |index| Err(Self::OutOfRange { what, index }))
    }
}
