//! One request, with its time-out and its retries.

use std::time::Duration;

use ureq::Agent;
use ureq::tls::{RootCerts, TlsConfig};

use super::address::Address;
use crate::model::wording::quote;

const FIRST_PAUSE: Duration = Duration::from_millis(250);
/// However long a server asks to be left alone.
const LONGEST_PAUSE: Duration = Duration::from_secs(10);
const LARGEST_REPLY: u64 = 64 << 20;

pub(super) struct Response {
    pub status: u16,
    pub body: Vec<u8>,
}

impl Response {
    /// For a reply that is not what a router would send.
    pub fn in_words(&self) -> String {
        format!("HTTP status {} and {}", self.status, quote(String::from_utf8_lossy(&self.body).trim()))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Patience {
    /// Of each try.
    pub timeout: Duration,
    pub tries: u32,
}

pub(super) struct Client {
    agent: Agent,
    patience: Patience,
}

impl Client {
    pub fn new(address: &Address, patience: Patience) -> Self {
        let tls = TlsConfig::builder().root_certs(RootCerts::PlatformVerifier);
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("cellroute/", env!("CARGO_PKG_VERSION")))
            .http_status_as_error(false)
            // Customers' positions go only where the user has said.
            .max_redirects(0)
            .timeout_global(Some(patience.timeout));
        Self { agent: if address.is_local { config.proxy(None) } else { config }.build().into(), patience }
    }

    /// Gets `url`, or posts `json` to it. The error says what the server does.
    pub fn ask(&self, url: &str, json: Option<&str>) -> Result<Response, String> {
        let (mut tries, mut pause) = (0, FIRST_PAUSE);
        loop {
            tries += 1;
            let cause = match self.once(url, json) {
                Ok((response, wait)) if matches!(response.status, 408 | 429 | 500..) => {
                    pause = wait.map_or(pause, |wait| wait.clamp(pause, LONGEST_PAUSE));
                    format!("it answers with {}", response.in_words())
                }
                Ok((Response { status: status @ 300..400, .. }, _)) => {
                    return Err(format!(
                        "it redirects, with HTTP status {status}; give the URL that it leads to"
                    ));
                }
                Ok((response, _)) => return Ok(response),
                Err(ureq::Error::Timeout(_)) if tries > 1 => {
                    let seconds = self.patience.timeout.as_secs_f64();
                    return Err(format!("it has not answered within {seconds} s, which --road-timeout sets"));
                }
                Err(ureq::Error::BodyExceedsLimit(_)) => return Err("its reply is far too long".to_owned()),
                Err(ureq::Error::Io(error)) => format!("the connection failed: {error}"),
                Err(error) => format!("the connection failed: {error}"),
            };
            if tries == self.patience.tries {
                return Err(format!("{cause} (tried {tries} times)"));
            }
            std::thread::sleep(pause);
            pause = (3 * pause).min(LONGEST_PAUSE);
        }
    }

    /// The response, and its `Retry-After`.
    fn once(&self, url: &str, json: Option<&str>) -> Result<(Response, Option<Duration>), ureq::Error> {
        let mut response = match json {
            Some(json) => self.agent.post(url).content_type("application/json").send(json)?,
            None => self.agent.get(url).call()?,
        };
        let wait = response.headers().get("retry-after").and_then(|wait| wait.to_str().ok()?.parse().ok());
        let body = response.body_mut().with_config().limit(LARGEST_REPLY).read_to_vec()?;
        Ok((Response { status: response.status().as_u16(), body }, wait.map(Duration::from_secs)))
    }
}
