//! The courses of legs, and their encoding as polylines.

use super::server::{Refusal, Server};
use crate::error::Result;
use crate::model::network::{Hop, Spot};

/// Both routers, and the cache, keep this many decimals.
pub(super) const DECIMALS: u32 = 6;

pub(super) fn decode_line(text: &str) -> Option<Vec<Spot>> {
    polyline::decode_polyline(text, DECIMALS).ok()?.into_iter().map(|point| Spot::at(point.into())).collect()
}

pub(crate) fn encode_line(line: &[Spot], decimals: u32) -> String {
    // Only degrees that are out of range can fail, and a spot has none.
    polyline::encode_coordinates(line.iter().map(|spot| spot.lon_lat().into()), decimals).unwrap_or_default()
}

/// Asks for `hops` as routes through as many as follow each other. Those without a way are passed over.
pub(super) fn fetch(
    server: &Server,
    hops: &[Hop],
    mut take: impl FnMut(&[Hop], Vec<Vec<Spot>>),
) -> Result<()> {
    let most = server.limits().1 - 1;
    let routes = hops.chunk_by(|a, b| a.1 == b.0).flat_map(|chain| chain.chunks(most));
    let mut open: Vec<&[Hop]> = routes.rev().collect();
    while let Some(route) = open.pop() {
        let spots: Vec<Spot> = [route[0].0].into_iter().chain(route.iter().map(|hop| hop.1)).collect();
        match server.shapes(&spots) {
            Ok(shapes) => take(route, shapes),
            Err(Refusal::TooBig(_) | Refusal::NoWay(_)) if route.len() > 1 => {
                open.extend(route.chunks(route.len().div_ceil(2)))
            }
            Err(Refusal::NoWay(_)) => {}
            Err(refusal) => return Err(server.error(refusal)),
        }
    }
    Ok(())
}
