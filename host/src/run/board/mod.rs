//! Runs the torus on a board.

mod client;
mod link;

pub(crate) use client::{Answer, Board};
pub(crate) use link::Link;
