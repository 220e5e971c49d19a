//! Who may ask: the office with the token, and a driver with the key of one vehicle.

use std::net::IpAddr;

use aws_lc_rs::{constant_time, hmac};
use axum::extract::{Extension, Path, Request};
use axum::http::{StatusCode, header};
use axum::middleware::Next;
use axum::response::{Html, IntoResponse};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Deserialize;

use super::rate::{Client, Rate};
use super::reply::{Asked, Refused, Reply};
use super::{Service, State, assets};
use crate::error::Error;

/// The bytes of a driver's key.
const KEY_LENGTH: usize = 18;
const IN_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
const DRIVERS: Rate = Rate { per_second: 5.0, burst: 100.0 };
const STRANGERS: Rate = Rate { per_second: 1.0, burst: 30.0 };

pub(crate) struct Token(hmac::Key, hmac::Tag);

impl Token {
    /// One with fewer characters gets a warning.
    pub const SHORT: usize = 16;

    pub fn new(text: &str) -> crate::Result<Self> {
        if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(Error::new("expected one line with a token, of ASCII letters, digits and signs"));
        }
        let key = hmac::Key::new(hmac::HMAC_SHA256, text.as_bytes());
        let own = hmac::sign(&key, text.as_bytes());
        Ok(Self(key, own))
    }

    /// The time that this takes tells nothing of the token.
    fn is(&self, text: &str) -> bool {
        hmac::verify(&self.0, text.as_bytes(), self.1.as_ref()).is_ok()
    }

    fn key(&self, day: &str, vehicle: &str) -> String {
        let tag = hmac::sign(&self.0, format!("driver\n{day}\n{vehicle}").as_bytes());
        BASE64_URL_SAFE_NO_PAD.encode(&tag.as_ref()[..KEY_LENGTH])
    }
}

impl Service {
    /// A driver's page: under the public URL, or else relative to the dispatcher's.
    pub(super) fn link(&self, day: &str, vehicle: &str) -> String {
        let base = self.options.public_urls.first().map_or("", |url| &url.base);
        let key = self.options.token.as_ref().map(|token| format!("?key={}", token.key(day, vehicle)));
        format!("{base}driver/{}{}", utf8_percent_encode(vehicle, IN_PATH), key.unwrap_or_default())
    }

    fn is_office(&self, request: &Request) -> bool {
        self.options.token.as_ref().is_none_or(|token| bearer(request).is_some_and(|given| token.is(given)))
    }

    fn count_office(&self, peer: IpAddr) -> Result<(), Refused> {
        let per_second = self.options.rate.into();
        self.rates.count(Client::Office(peer), Rate { per_second, burst: 2.0 * per_second })
    }

    /// Strangers are counted apart, so that they cannot use up the share of those behind the same proxy.
    fn turn_away(&self, peer: IpAddr, cause: &str) -> Refused {
        let counted = self.rates.count(Client::Stranger(peer), STRANGERS);
        counted.err().unwrap_or_else(|| Refused::new(StatusCode::UNAUTHORIZED, cause))
    }
}

fn bearer(request: &Request) -> Option<&str> {
    let (scheme, token) = request.headers().get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

pub(super) async fn office(
    service: State,
    Extension(peer): Extension<IpAddr>,
    request: Request,
    next: Next,
) -> Reply {
    if service.is_office(&request) {
        service.count_office(peer)?;
        return Ok(next.run(request).await);
    }
    let refused = service.turn_away(peer, "this needs the token, as Authorization: Bearer TOKEN");
    let wants_page = request
        .headers()
        .get(header::ACCEPT)
        .is_some_and(|accept| accept.as_bytes().starts_with(b"text/html"));
    if wants_page && request.uri().path() == "/" {
        return Ok((StatusCode::UNAUTHORIZED, [(header::WWW_AUTHENTICATE, "Bearer")], Html(assets::SIGN_IN))
            .into_response());
    }
    Err(refused)
}

#[derive(Deserialize)]
pub(super) struct Link {
    key: Option<String>,
}

pub(super) async fn driver(
    service: State,
    Extension(peer): Extension<IpAddr>,
    Path(vehicle): Path<String>,
    Asked(link): Asked<Link>,
    request: Request,
    next: Next,
) -> Reply {
    let day = service.day()?;
    let has_key = service.options.token.as_ref().is_some_and(|token| {
        let (key, given) = (token.key(&day.id, &vehicle), link.key.as_deref().or(bearer(&request)));
        constant_time::verify_slices_are_equal(key.as_bytes(), given.unwrap_or_default().as_bytes()).is_ok()
    });
    if has_key {
        service.rates.count(Client::Driver(vehicle), DRIVERS)?;
    } else if service.is_office(&request) {
        service.count_office(peer)?;
    } else {
        return Err(service
            .turn_away(peer, "this link is not for this vehicle and this day; ask the office for yours"));
    }
    Ok(next.run(request).await)
}
