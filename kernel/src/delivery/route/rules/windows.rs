//! Several windows, and service that starts late.

use super::context::Context;
use super::stays;
use crate::delivery::route::view::Route;

/// One span in which a stay may start.
#[derive(Clone, Copy)]
pub struct Span {
    pub open: i32,
    /// A start after this is late.
    pub punctual: i32,
    pub close: i32,
}

/// The spans of one visit, rising.
#[derive(Clone, Copy)]
pub struct Windows<'r> {
    /// Empty for a visit that has only its own.
    windows: &'r [[i32; 2]],
    hull: [i32; 2],
    lead: i32,
    max_late: i32,
}

impl<'r> Windows<'r> {
    #[inline]
    pub fn at(route: Route, at: usize, context: &Context<'r>) -> Self {
        let visit = &route.visits[at];
        let plain = Self { windows: &[], hull: [visit.open, visit.close], lead: 0, max_late: 0 };
        match (at > 0 && at < route.end()).then(|| context.stop(visit.node)) {
            Some(stop) if stop.has_choices.is_set() => Self {
                windows: context.extras.windows(stop.windows),
                lead: stays::lead(visit, context),
                max_late: stop.max_late,
                ..plain
            },
            _ => plain,
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.windows.len().max(1)
    }

    #[inline]
    pub fn get(&self, index: usize) -> Span {
        let [earliest, close] = self.hull;
        let Some(&[open, punctual]) = self.windows.get(index) else {
            return Span { open: earliest, punctual: close, close };
        };
        // Once the next window has opened, nobody is late for this one.
        let last =
            self.windows.get(index + 1).map_or(i32::MAX, |next| next[0] - 1).min(punctual + self.max_late);
        // A loading also waits for its orders' release.
        Span {
            open: earliest.max(open - self.lead),
            punctual: punctual - self.lead,
            close: close.min(last - self.lead),
        }
    }

    /// The latest start that is no later than `latest`.
    #[inline]
    pub fn latest_start(&self, latest: i32) -> Option<i32> {
        let mut spans = (0..self.len()).rev().map(|index| self.get(index));
        spans.find(|span| span.open <= latest.min(span.close)).map(|span| latest.min(span.close))
    }
}
