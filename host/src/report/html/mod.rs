//! The report: one HTML file with no outside parts. The templates escape all text.

pub(crate) mod delivery;
pub(crate) mod facility;
mod gantt;
mod happenings;
mod map;
mod page;
mod papers;
mod reserves;
mod style;
mod tiles;
pub(crate) mod tours;
mod trace;

pub use page::ReportOptions;
pub use tiles::Tiles;
