/// How a benchmark file's distances and times become integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Rounding {
    /// To the nearest integer, as in TSPLIB.
    Nearest,
    /// Cut to one decimal.
    Dimacs,
    /// To three decimals.
    Exact,
}

impl Rounding {
    /// Integer units per unit of the file.
    pub fn scale(self) -> f64 {
        match self {
            Self::Nearest => 1.0,
            Self::Dimacs => 10.0,
            Self::Exact => 1000.0,
        }
    }

    /// A value of the file in integer units.
    pub(crate) fn apply(self, value: f64) -> f64 {
        (value * self.scale() + if self == Self::Dimacs { 0.0 } else { 0.5 }).floor()
    }
}

/// What a problem's integer times and distances stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Units {
    /// Seconds since midnight, and metres.
    Clock,
    /// The file's own units, times [`Rounding::scale`].
    Benchmark(Rounding),
}

impl Units {
    /// Integer units per unit of a benchmark file, or per kilometre.
    pub(crate) fn scale(self) -> f64 {
        match self {
            Self::Clock => 1000.0,
            Self::Benchmark(rounding) => rounding.scale(),
        }
    }

    /// A point in time: `08:05:00`, or a plain number.
    pub(crate) fn time(self, time: i64) -> String {
        match self {
            Self::Clock => format!("{:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60),
            Self::Benchmark(rounding) => (time as f64 / rounding.scale()).to_string(),
        }
    }

    /// A length of time: `1 h 5 min`, or a plain number.
    pub(crate) fn span(self, span: i64) -> String {
        if self != Self::Clock {
            return self.time(span);
        }
        let parts = [(span / 3600, "h"), (span / 60 % 60, "min"), (span % 60, "s")];
        let shown: Vec<_> = parts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, unit)| format!("{count} {unit}"))
            .collect();
        if shown.is_empty() { "0 s".to_owned() } else { shown.join(" ") }
    }

    /// A distance: `12.3 km`, or a plain number.
    pub(crate) fn distance(self, distance: i64) -> String {
        match self {
            Self::Clock => format!("{:.1} km", distance as f64 / 1000.0),
            Self::Benchmark(_) => self.time(distance),
        }
    }

    /// A cost, to the decimals that mean something.
    pub(crate) fn money(self, cost: f64) -> String {
        let decimals = match self {
            Self::Clock => 2,
            Self::Benchmark(Rounding::Nearest) if cost.fract() != 0.0 => 2,
            Self::Benchmark(rounding) => rounding.scale().log10().round() as usize,
        };
        format!("{cost:.decimals$}")
    }

    /// The cost for a JSON plan: rounded as it prints, unless that would lose a small cost.
    pub(crate) fn stated(self, cost: f64) -> f64 {
        let text = if cost < 1000.0 { format!("{cost:.6}") } else { self.money(cost) };
        text.parse().unwrap_or(cost)
    }
}
