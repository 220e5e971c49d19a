//! Limits how often each client asks, with a leaky bucket.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use axum::http::StatusCode;

use super::reply::Refused;

/// Any more clients than this share one bucket.
const MOST_CLIENTS: usize = 50_000;
/// How often empty buckets are dropped.
const SWEEP: Duration = Duration::from_secs(10);

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Client {
    Office(IpAddr),
    Driver(String),
    Stranger(IpAddr),
    Crowd,
}

#[derive(Clone, Copy)]
pub(super) struct Rate {
    pub per_second: f64,
    pub burst: f64,
}

#[derive(Default)]
pub(super) struct Rates(Mutex<Buckets>);

#[derive(Default)]
struct Buckets {
    /// When each will be empty.
    empty_at: HashMap<Client, Instant>,
    swept: Option<Instant>,
}

impl Rates {
    pub fn count(&self, client: Client, rate: Rate) -> Result<(), Refused> {
        let (mut buckets, now) = (self.0.lock().unwrap_or_else(PoisonError::into_inner), Instant::now());
        if buckets.swept.is_none_or(|swept| now > swept + SWEEP) {
            buckets.empty_at.retain(|_, empty| *empty > now);
            buckets.swept = Some(now);
        }
        let is_crowd = matches!(client, Client::Stranger(_)) && buckets.empty_at.len() >= MOST_CLIENTS;
        let empty = buckets.empty_at.entry(if is_crowd { Client::Crowd } else { client }).or_insert(now);
        if empty.saturating_duration_since(now).as_secs_f64() * rate.per_second > rate.burst - 1.0 {
            let cause = format!("too many requests: the limit is {} a second", rate.per_second);
            return Err(Refused::new(StatusCode::TOO_MANY_REQUESTS, cause));
        }
        *empty = now.max(*empty) + Duration::from_secs_f64(1.0 / rate.per_second);
        Ok(())
    }
}
