//! The syntax that TSPLIB and VRPLIB share: `KEY : value` lines, and sections of numbers.

mod document;
mod weights;

pub(super) use document::{Document, Row, index_from_one, is_tour_type};
pub(super) use weights::{Map, check_extent, integer};
