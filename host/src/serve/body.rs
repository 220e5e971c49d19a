//! Reads the bodies of requests, within limits on size, time and memory.

use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::http::StatusCode;
use http_body_util::BodyExt;
use tokio::sync::{Semaphore, SemaphorePermit};
use tokio::time::{Instant, timeout_at};

use super::reply::Refused;

/// A body may take so long, and a second more for so many bytes that have come.
const TIME: Duration = Duration::from_secs(10);
const BYTES_A_SECOND: f64 = 100_000.0;
/// Only a few bodies of more bytes than this are held at once.
pub(super) const SMALL: usize = 16 * 1024;
const LARGE_AT_ONCE: usize = 8;

pub(super) struct Bodies {
    pub largest: usize,
    large: Semaphore,
}

/// It counts against the limit for as long as it is kept.
pub(super) type Room<'a> = Option<SemaphorePermit<'a>>;

impl Bodies {
    pub fn new(largest: usize) -> Self {
        Self { largest, large: Semaphore::new(LARGE_AT_ONCE) }
    }

    pub async fn read(&self, mut body: Body, limit: usize) -> Result<(Vec<u8>, Room<'_>), Refused> {
        let too_large = || {
            Refused::new(
                StatusCode::PAYLOAD_TOO_LARGE,
                format!("the body is too large: the limit is {limit} bytes"),
            )
        };
        let too_slow = |_| Refused::new(StatusCode::REQUEST_TIMEOUT, "the body comes too slowly");
        let busy = |_| {
            Refused::new(StatusCode::SERVICE_UNAVAILABLE, "too many large requests at once; send it again")
        };
        if body.size_hint().lower() > limit as u64 {
            return Err(too_large());
        }
        let (mut bytes, mut room, began) = (Vec::new(), None, Instant::now());
        loop {
            let deadline = began + TIME + Duration::from_secs_f64(bytes.len() as f64 / BYTES_A_SECOND);
            let Some(frame) = timeout_at(deadline, body.frame()).await.map_err(too_slow)? else {
                return Ok((bytes, room));
            };
            let frame = frame.map_err(|_| Refused::new(StatusCode::BAD_REQUEST, "the body is cut short"))?;
            bytes.extend_from_slice(&frame.into_data().unwrap_or_default());
            if bytes.len() > limit {
                return Err(too_large());
            } else if bytes.len() > SMALL && room.is_none() {
                room = timeout_at(began + TIME / 2, self.large.acquire()).await.map_err(busy)?.ok();
            }
        }
    }
}
