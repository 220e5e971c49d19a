//! The ways in which a request fails, by VROOM's codes.

use crate::error::Error;

pub(crate) struct Failure {
    pub code: u8,
    pub message: String,
}

impl Failure {
    const INTERNAL: u8 = 1;
    const INPUT: u8 = 2;
    const ROUTING: u8 = 3;

    /// `what` could come only from a routing server.
    pub(super) fn needs_server(what: &str, remedy: &str) -> Self {
        Self::routing(format!("{what} needs a routing server, and none is given; {remedy}"))
    }

    pub fn routing(cause: impl ToString) -> Self {
        Self { code: Self::ROUTING, message: cause.to_string() }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { code: if error.internal { Self::INTERNAL } else { Self::INPUT }, message: error.to_string() }
    }
}
