//! A street map behind the routes.

use crate::error::{Error, Result};

/// Where a report's page loads the pictures of a street map from, in the usual Web Mercator tiles.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Tiles {
    pub(super) template: String,
    /// The one place that the page may load from, as its content security policy has it.
    pub(crate) origin: String,
    pub(super) attribution: String,
}

impl Tiles {
    /// `template` is a URL with `{z}`, `{x}` and `{y}`. It may have `{s}` for a subdomain, `{r}`, and `{-y}`.
    ///
    /// # Errors
    /// If it is not.
    pub fn new(template: &str) -> Result<Self> {
        let origin = || {
            let (scheme, rest) =
                template.split_once("://").filter(|(scheme, _)| matches!(*scheme, "http" | "https"))?;
            let host = rest.split(['/', '?']).next().filter(|host| !host.is_empty())?;
            let has_keys = rest.contains("{z}")
                && rest.contains("{x}")
                && (rest.contains("{y}") || rest.contains("{-y}"));
            let host = host.replace("{s}", "a");
            let is_plain =
                host.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '.' | '-' | ':' | '_'));
            (has_keys && is_plain).then(|| format!("{scheme}://{host}"))
        };
        let cause = "expected a URL with {z}, {x} and {y}, such as https://tiles.example.org/{z}/{x}/{y}.png";
        Ok(Self {
            origin: origin().ok_or_else(|| Error::new(cause))?,
            template: template.replace("{s}", "a").replace("{r}", ""),
            attribution: "© OpenStreetMap contributors".to_owned(),
        })
    }

    /// The credit on the map, in place of OpenStreetMap's.
    pub fn attribution(mut self, text: impl Into<String>) -> Self {
        self.attribution = text.into();
        self
    }
}
