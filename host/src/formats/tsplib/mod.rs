//! The syntax that TSPLIB and VRPLIB share: `KEY : value` lines, and sections of numbers.

mod document;
mod weights;

pub(super) use document::{Document, Entry, Row, index_from_one, is_tour_type};
pub(super) use weights::{Map, all_legs, check_extent, integer};
