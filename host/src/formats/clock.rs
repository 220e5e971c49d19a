//! Clock times: `H:MM` or `H:MM:SS`, which may pass 24:00.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::model::Units;
use crate::model::delivery::HORIZON;
use crate::model::wording::quote;

/// Seconds since midnight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Clock(pub u32);

impl Clock {
    pub fn parse(text: &str) -> Result<Self, String> {
        let digits = |part: &str| {
            part.bytes().all(|byte| byte.is_ascii_digit()).then(|| part.parse::<u64>().ok()).flatten()
        };
        let parts: Option<Vec<u64>> = text.trim().split(':').map(digits).collect();
        let (hours, rest) = match parts.as_deref() {
            Some(&[hours, minutes]) if minutes < 60 => (hours, 60 * minutes),
            Some(&[hours, minutes, seconds]) if minutes < 60 && seconds < 60 => {
                (hours, 60 * minutes + seconds)
            }
            _ => return Err(format!("{} is not a time such as 8:30 or 08:30:00", quote(text))),
        };
        let seconds = hours.saturating_mul(3600).saturating_add(rest);
        if seconds > HORIZON.into() {
            return Err(format!("{} is too late: times go up to {}", quote(text), Self(HORIZON)));
        }
        Ok(Self(seconds as u32))
    }
}

impl std::fmt::Display for Clock {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let text = Units::Clock.time(self.0.into());
        f.write_str(text.strip_suffix(":00").unwrap_or(&text))
    }
}

impl Serialize for Clock {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Clock {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match serde_json::Value::deserialize(deserializer)? {
            serde_json::Value::String(text) => Self::parse(&text).map_err(de::Error::custom),
            _ => Err(de::Error::custom("expected a time in quotes, such as \"8:30\"")),
        }
    }
}
