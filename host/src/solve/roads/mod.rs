//! Road travel from an OSRM or Valhalla server, with a cache file. This is the feature `roads`.
//!
//! ```no_run
//! use cellroute::model::Problem;
//! use cellroute::roads::{Roads, Router};
//! use cellroute::{Limit, ReadOptions, Settings, Solvable, read_problem};
//!
//! let mut options = ReadOptions::default();
//! options.on_roads = true;
//! let Problem::Delivery(mut day) = read_problem("day.json".as_ref(), &options)?.problem else { return Ok(()) };
//! let roads = Roads::new().server(Router::Osrm, None, "http://127.0.0.1:5000")?.cache("day.roads");
//! roads.for_solving(&mut day)?.warnings.iter().for_each(|warning| eprintln!("{warning}"));
//! let solution = day.solve(None, &Settings::new(Limit::Stall))?;
//! roads.for_drawing(&mut day, &solution.audit.plan);
//! let page = day.report(&solution.audit, &[])?;
//! # Ok::<(), cellroute::Error>(())
//! ```

mod access;
mod day;
mod vroom;

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::model::delivery::USUAL_PROFILE;
use crate::model::wording::quote;
pub use crate::routing::Router;
use crate::routing::{Address, Cache, Memory, OnProgress, Patience, Server, Source};

/// The most places with a row. Their table takes about a gigabyte, and the search's copy nearly two.
const MOST_PLACES: usize = 15_000;

/// Where roads come from. Without a server, they are those that a plan records and the cache holds.
#[derive(Clone)]
#[must_use]
pub struct Roads {
    servers: Vec<(Option<String>, Address)>,
    cache: Option<PathBuf>,
    /// Once it has anything, it takes the cache's place.
    memory: Option<Arc<Memory>>,
    patience: Patience,
    progress: Arc<OnProgress>,
}

/// What it took to give a day its roads.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Supply {
    /// The legs that came from a server.
    pub fetched: usize,
    /// The legs that came from the cache.
    pub cached: usize,
    /// For the user to see. They name each place that is far from a road or cannot be reached.
    pub warnings: Vec<String>,
}

impl Roads {
    /// How long a request may take, unless [`timeout`](Self::timeout) says otherwise.
    pub const TIMEOUT: Duration = Duration::from_secs(20);

    /// With no server and no cache.
    pub fn new() -> Self {
        Self {
            servers: Vec::new(),
            cache: None,
            memory: None,
            patience: Patience { timeout: Self::TIMEOUT, tries: 3 },
            progress: Arc::new(|_, _| {}),
        }
    }

    /// Adds the server of a profile. Without one, Valhalla serves all the others, and OSRM serves `car` or
    /// the only one.
    ///
    /// # Errors
    /// If the URL is malformed, or the profile has a server already.
    pub fn server(mut self, router: Router, profile: Option<&str>, url: &str) -> Result<Self> {
        if self.servers.iter().any(|(other, _)| other.as_deref() == profile) {
            let name =
                profile.map_or_else(|| "without a profile".to_owned(), |name| format!("for {}", quote(name)));
            return Err(Error::new(format!("there are two servers {name}; give each as PROFILE=URL")));
        }
        self.servers.push((profile.map(str::to_owned), Address::parse(router, url)?));
        Ok(self)
    }

    /// Keeps what the servers answer in this file, and looks there first.
    pub fn cache(mut self, path: impl Into<PathBuf>) -> Self {
        self.cache = Some(path.into());
        self
    }

    /// How long one request may take, up to a day.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.patience.timeout = timeout.min(Duration::from_secs(24 * 3600));
        self
    }

    /// Calls `progress` with the number of legs fetched, and the number to fetch.
    pub fn on_progress(mut self, progress: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        self.progress = Arc::new(progress);
        self
    }

    /// For what nobody is waiting for.
    #[cfg(feature = "cli")]
    pub(crate) fn impatient(self) -> Self {
        Self {
            patience: Patience { timeout: self.patience.timeout.min(Duration::from_secs(2)), tries: 1 },
            ..self
        }
    }

    /// For a day that is replanned all the time. It and its copies use the cache only for their first plan.
    #[cfg(feature = "serve")]
    pub(crate) fn remembering(self) -> Self {
        Self { memory: Some(Arc::default()), ..self }
    }

    fn cache_unless(&self, is_remembered: fn(&Memory) -> bool) -> Cache<'_> {
        Cache::new(self.cache.as_deref().filter(|_| !self.memory.as_deref().is_some_and(is_remembered)))
    }

    fn check_size(places: usize) -> Result<()> {
        if places > MOST_PLACES {
            return Err(Error::new(format!(
                "there are {places} places, and the limit on roads is {MOST_PLACES}"
            )));
        }
        Ok(())
    }

    /// The server of one of so many `profiles`.
    fn served(&self, profile: &str, profiles: usize) -> Option<Source> {
        let serves_all = |address: &Address| {
            address.router == Router::Valhalla || profile == USUAL_PROFILE || profiles == 1
        };
        let named = self.servers.iter().find(|(name, _)| name.as_deref() == Some(profile));
        let (_, address) = named
            .or_else(|| self.servers.iter().find(|(name, address)| name.is_none() && serves_all(address)))?;
        Some(Source {
            name: address.source(profile),
            server: Some(Server::new(address, profile, self.patience)),
        })
    }
}

impl Default for Roads {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Roads {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Roads")
            .field("servers", &self.servers)
            .field("cache", &self.cache)
            .finish_non_exhaustive()
    }
}
