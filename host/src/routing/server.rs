//! What can be asked of a server of either kind.

use serde::de::DeserializeOwned;

use super::address::{Address, Router};
use super::http::{Client, Patience, Response};
use super::tile::Tile;
use super::{osrm, valhalla};
use crate::error::Error;
use crate::formats::json;
use crate::model::network::Spot;

/// Why a request has no answer. Each holds the cause in words.
pub(super) enum Refusal {
    /// A smaller one may do.
    TooBig(String),
    /// Some of its places have no road near them, or between them.
    NoWay(String),
    Failed(String),
}

pub(super) type Answer<T> = Result<T, Refusal>;

impl Refusal {
    pub fn nonsense(cause: impl std::fmt::Display) -> Self {
        Self::Failed(format!("its reply makes no sense: {cause}"))
    }
}

pub(crate) struct Server {
    pub(super) address: Address,
    pub(super) profile: String,
    client: Client,
}

impl Server {
    pub fn new(address: &Address, profile: &str, patience: Patience) -> Self {
        Self { address: address.clone(), profile: profile.to_owned(), client: Client::new(address, patience) }
    }

    /// The side of the largest square table, and the most places in a route, that fit the default limits.
    pub(super) fn limits(&self) -> (usize, usize) {
        match self.address.router {
            Router::Osrm => (100, 100),
            Router::Valhalla => (50, 20),
        }
    }

    pub(super) fn tile(&self, rows: &[Spot], columns: &[Spot]) -> Answer<Tile> {
        match self.address.router {
            Router::Osrm => osrm::tile(self, rows, columns),
            Router::Valhalla => valhalla::tile(self, rows, columns),
        }
    }

    /// The course of each leg of a route through `spots`.
    pub(super) fn shapes(&self, spots: &[Spot]) -> Answer<Vec<Vec<Spot>>> {
        let shapes = match self.address.router {
            Router::Osrm => osrm::shapes(self, spots)?,
            Router::Valhalla => valhalla::shapes(self, spots)?,
        };
        if shapes.len() + 1 != spots.len() {
            return Err(Refusal::nonsense(format!("{} legs join {} places", shapes.len(), spots.len())));
        }
        Ok(shapes)
    }

    /// The reply to a request. `refusal` reads the router's own errors.
    pub(super) fn ask<T: DeserializeOwned>(
        &self,
        url: &str,
        body: Option<&str>,
        refusal: fn(&Response) -> Option<Refusal>,
    ) -> Answer<T> {
        let response = self.client.ask(url, body).map_err(Refusal::Failed)?;
        let foreign = || format!("it answers with {}", response.in_words());
        match response.status {
            200 if response.body.trim_ascii_start().starts_with(b"{") => {
                serde_json::from_slice(&response.body)
                    .or_else(|_| json::parse(&String::from_utf8_lossy(&response.body)))
                    .map_err(Refusal::nonsense)
            }
            413 | 414 | 431 => Err(Refusal::TooBig(foreign())),
            _ => Err(refusal(&response).unwrap_or_else(|| {
                Refusal::Failed(format!("{}, which is no reply of {}", foreign(), self.address.router))
            })),
        }
    }

    pub(super) fn error(&self, refusal: Refusal) -> Error {
        let (Refusal::TooBig(cause) | Refusal::NoWay(cause) | Refusal::Failed(cause)) = refusal;
        Error::at(&self.address, cause)
    }
}
