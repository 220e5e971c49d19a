//! The report: one HTML file with no outside parts. The templates escape all text.

pub(crate) mod delivery;
pub(crate) mod facility;
mod gantt;
pub(super) mod happenings;
#[cfg(feature = "serve")]
pub(crate) mod live;
mod map;
mod page;
mod papers;
mod reserves;
pub(super) mod style;
mod tiles;
pub(crate) mod tours;
mod trace;

pub use page::ReportOptions;
pub use tiles::Tiles;
