//! Routing servers, and the file that keeps their answers. Nothing here knows a problem or a plan.

mod address;
mod cache;
mod http;
mod memory;
mod osrm;
mod server;
mod shapes;
mod source;
mod survey;
mod tile;
mod tiling;
mod valhalla;

pub(crate) use address::Address;
pub use address::Router;
pub(crate) use cache::Cache;
pub(crate) use http::Patience;
pub(crate) use memory::Memory;
pub(crate) use server::Server;
pub(crate) use shapes::encode_line;
pub(crate) use source::{OnProgress, Source};
pub(crate) use survey::Survey;
pub(crate) use tile::Estimate;
