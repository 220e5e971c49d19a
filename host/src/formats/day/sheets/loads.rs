//! Matches the loads of orders with the capacities of vehicles, by what each column counts.

use super::tab::{Part, Tab};
use crate::error::Result;
use crate::formats::day::values::{Load, Named};
use crate::formats::sheet::keys::BY_RULE;
use crate::formats::sheet::unit::{self, Measure, Unit};
use crate::formats::sheet::words::folded;
use crate::formats::sheet::{Column, Field, Kind, Row, Table, pattern};
use crate::model::delivery::Problem;
use crate::model::wording::quote;

/// No road vehicle carries so many tonnes, so a larger capacity is in something else.
const MOST_TONNES: f64 = 100.0;
/// Beside a capacity that names no unit, weights so many times the other loads are what it is about.
const HEAVIER: f64 = 3.0;

/// What a column counts.
#[derive(Clone, Debug, PartialEq)]
enum Sort {
    Unsaid,
    Weight,
    Volume,
    /// As pallets.
    Things(&'static str),
    /// By a word that is no known unit, or by its number.
    Other(String),
}

impl Sort {
    fn of_unit(unit: &'static Unit) -> Self {
        match unit.measure {
            Measure::Weight => Self::Weight,
            Measure::Volume => Self::Volume,
            _ => Self::Things(unit.name),
        }
    }

    fn of(column: &Column, unit: Option<&'static Unit>) -> Self {
        match (&column.part, column.heading.index, unit) {
            (_, Some(index @ 2..), _) if !column.is_stated || unit.is_none() => {
                Self::Other(format!("load {index}"))
            }
            (.., Some(unit)) => Self::of_unit(unit),
            (Some(name), ..) if !matches!(&**name, "weight" | "volume") => Self::Other(name.clone()),
            (name, ..) if column.heading.has("weight") || name.as_deref() == Some("weight") => Self::Weight,
            (name, ..) if column.heading.has("volume") || name.is_some() => Self::Volume,
            _ => Self::Unsaid,
        }
    }

    fn name(&self) -> &str {
        match self {
            Self::Unsaid => "load",
            Self::Weight => "weight",
            Self::Volume => "volume",
            Self::Things(name) => name,
            Self::Other(name) => name,
        }
    }
}

/// A column of loads or capacities.
#[derive(Clone)]
struct Source {
    part: Part,
    column: Column,
    sort: Sort,
    /// That of its bare numbers.
    unit: Option<&'static Unit>,
    /// In that unit. Cells that cannot be read are refused later.
    amounts: Vec<f64>,
}

fn unit_of(field: Field, word: &str) -> Option<&'static Unit> {
    let beside = || {
        field
            .row
            .field("unit")
            .filter(|_| field.column.heading.unit.is_none() && !field.column.heading.has("volume"))
    };
    let word = if word.is_empty() { folded(&beside()?.cell.text) } else { word.to_owned() };
    unit::of_word(&word).filter(|unit| unit.is_load())
}

impl Source {
    fn new(tab: &Tab, column: &Column) -> Result<Self> {
        let (mut unit, mut bare, mut is_mixed) =
            (column.heading.unit.filter(|unit| unit.is_load()), None, false);
        let (is_headed, fields) = (unit.is_some(), tab.table.rows().filter_map(|row| row.at(column)));
        let parts: Vec<_> =
            fields.filter_map(|field| Some((field, field.part(&field.cell.text).ok()?))).collect();
        for (field, (value, word)) in &parts {
            let Some(own) = unit_of(*field, word) else {
                bare = bare.or((*value != 0.0).then_some(*field));
                continue;
            };
            let usual = *unit.get_or_insert(own);
            let expected = Some(Sort::of(column, None))
                .filter(|sort| matches!(sort, Sort::Weight | Sort::Volume) && !is_headed);
            if expected.unwrap_or(Sort::of_unit(usual)) != Sort::of_unit(own) {
                return Err(tab.source.blame(field.refusal(format!(
                    "is in {}, unlike the rest of its column; give each kind of load a column of its own",
                    own.name
                ))));
            }
            is_mixed |= own != usual;
        }
        if let Some(field) = bare.filter(|_| is_mixed && !is_headed) {
            return Err(tab.source.blame(field.refusal("has no unit, and its column has several; add one")));
        }
        let amount = |(field, (value, word)): &(Field, (f64, String))| {
            unit_of(*field, word).zip(unit).map_or(*value, |(own, usual)| own.convert(*value, usual))
        };
        Ok(Self {
            part: tab.part,
            sort: Sort::of(column, unit),
            column: column.clone(),
            unit,
            amounts: parts.iter().map(amount).collect(),
        })
    }

    /// Whether both are about one unit of load, as net and gross weight are.
    fn goes_with(&self, other: &Self) -> bool {
        self.sort == other.sort
            && (self.sort != Sort::Unsaid || (self.column.is_stated && other.column.is_stated))
    }

    fn total(&self) -> f64 {
        self.amounts.iter().sum()
    }

    fn header(&self) -> String {
        quote(&self.column.header)
    }

    /// Less is a likelier load for a capacity that names no unit. An amount is more often money.
    fn vagueness(&self) -> usize {
        match (self.column.rank, &self.sort) {
            _ if self.column.heading.concepts == ["amount"] && !self.column.is_stated => BY_RULE + 1,
            (rank @ ..=BY_RULE, _) => {
                rank.saturating_sub(usize::from(rank > 1)).max(usize::from(!self.column.is_stated))
            }
            (_, Sort::Weight | Sort::Unsaid) => 2,
            _ => BY_RULE,
        }
    }
}

/// One unit of the day's loads.
struct Dimension {
    sort: Sort,
    unit: Option<&'static Unit>,
    /// Its own name, where a header such as `capacity.kegs` gives one.
    name: Option<String>,
    capacities: Vec<Source>,
    loads: Vec<Source>,
}

impl Dimension {
    fn of(source: &Source) -> Self {
        let name = source.column.part.clone().filter(|_| source.column.is_stated);
        Self { sort: source.sort.clone(), unit: source.unit, name, capacities: Vec::new(), loads: Vec::new() }
    }

    fn name(&self) -> &str {
        self.name.as_deref().or(self.unit.map(|unit| unit.name)).unwrap_or(self.sort.name())
    }

    fn largest(&self) -> f64 {
        self.capacities.iter().flat_map(|source| &source.amounts).copied().fold(0.0, f64::max)
    }

    /// Whether most of these loads would fit some vehicle.
    fn could_limit(&self, source: &Source) -> bool {
        let largest = self.largest();
        self.capacities.is_empty()
            || 2 * source.amounts.iter().filter(|&&amount| amount <= largest).count() > source.amounts.len()
    }

    /// Warns of such as 1.200 that is read as a trifle, where a thousand times that would be a load.
    fn doubtful_points(&self) -> impl Iterator<Item = String> {
        self.loads.iter().filter_map(|source| {
            let is_doubtful = |text: &&str| pattern!(r"^[1-9]\d?\.\d{3}$").is_match(text);
            let mut pointed =
                source.column.sample.iter().map(|cell| &*cell.text).filter(|text| text.contains('.'));
            let first = pointed.clone().next().filter(|_| pointed.all(|text| is_doubtful(&text)))?;
            let value: f64 = first
                .parse()
                .ok()
                .filter(|value| source.amounts.contains(value) && 100.0 * value < self.largest())?;
            Some(format!(
                "{first} in {} is read as {value}; if it is {}, write it without the point",
                source.header(),
                first.replace('.', "")
            ))
        })
    }

    fn take(&mut self, source: &Source) {
        if self.sort == Sort::Unsaid {
            self.sort = source.sort.clone();
        }
        self.unit = self.unit.or(source.unit);
        self.loads.push(source.clone());
    }
}

#[derive(Default)]
pub(super) struct Loads {
    dimensions: Vec<Dimension>,
    is_named: bool,
    /// Whether the capacities are those of a day under way.
    is_settled: bool,
    /// The columns that no capacity limits, or that limit nothing.
    idle: Vec<Source>,
}

fn sources(tab: &Tab, key: &str) -> Result<Vec<Source>> {
    tab.table
        .all(key)
        .filter(|column| !column.sample.is_empty())
        .map(|column| Source::new(tab, column))
        .collect()
}

/// Before the matching, makes information of what only looks like a load, and loads of what the other table knows.
pub(super) fn screen(tabs: &mut [Tab]) {
    let is_numeric = |column: &Column| {
        !column.is_stated && column.holds(|cell| Kind::Load.fits(cell)) && !column.heading.unknown.is_empty()
    };
    let words = |tabs: &[Tab], has_jobs: bool| -> Vec<Vec<String>> {
        let columns = tabs
            .iter()
            .filter(|tab| tab.part != Part::Depots && tab.part.has_jobs() == has_jobs)
            .flat_map(|tab| tab.table.information());
        columns
            .filter(|column| is_numeric(column) && is_own_load(column, has_jobs))
            .map(|column| column.heading.unknown.clone())
            .collect()
    };
    let (carried, limited) = (words(tabs, true), words(tabs, false));
    for Tab { part, table, .. } in tabs.iter_mut().filter(|tab| tab.part != Part::Depots) {
        let has_pickup = table.all("pickup").any(|column| column.heading.concepts == ["pickup"]);
        let key = table.schema.key(if part.has_jobs() { "quantity" } else { "capacity" });
        for column in &mut table.columns {
            let words = &column.heading.unknown;
            if column.key.is_none()
                && is_numeric(column)
                && is_own_load(column, part.has_jobs())
                && carried.contains(words)
                && limited.contains(words)
            {
                (column.key, column.part) = (key, Some(words.join(" ")));
            } else if has_pickup
                && column.heading.concepts == ["delivery"]
                && words.is_empty()
                && !column.is_stated
                && column.holds(|cell| Kind::Load.fits(cell))
            {
                column.key = key;
            }
        }
        // As in weight per pallet.
        let is_rate = |column: &Column| {
            !column.is_stated
                && ["weight", "volume", "things"].iter().filter(|sort| column.heading.has(sort)).count() > 1
                && !column.heading.has("capacity")
        };
        ["quantity", "pickup", "capacity"]
            .into_iter()
            .for_each(|key| super::columns::demote(table, key, is_rate));
        let is_physical = |cell: &str| {
            unit::of_word(&folded(cell))
                .is_some_and(|unit| matches!(unit.measure, Measure::Weight | Measure::Volume))
        };
        let has_weights = table.all("quantity").any(|column| column.heading.unit.is_none());
        super::columns::demote(table, "unit", |column| {
            !has_weights || !column.sample.iter().any(|cell| is_physical(&cell.text))
        });
    }
}

/// As `Kegs` beside `Max kegs`.
fn is_own_load(column: &Column, has_jobs: bool) -> bool {
    let concepts = &column.heading.concepts;
    concepts.iter().all(|concept| matches!(*concept, "load" | "howmany" | "capacity" | "max"))
        && (has_jobs || column.heading.has("capacity max"))
}

impl Loads {
    /// Columns that have no counterpart become information, with a warning.
    pub fn of_tables(tabs: &mut [Tab], warnings: &mut Vec<String>) -> Result<Self> {
        let mut loads = Self::default();
        for tab in tabs.iter().filter(|tab| tab.part == Part::Vehicles) {
            loads.add_capacities(tab)?;
        }
        for tab in tabs.iter().filter(|tab| tab.part.has_jobs()) {
            loads.add_loads(tab, warnings)?;
        }
        loads.drop_idle_capacities(warnings);
        warnings.extend(loads.dimensions.iter().flat_map(Dimension::doubtful_points));
        loads.is_named = loads.dimensions.len() > 1 || loads.dimensions.iter().any(|own| own.name.is_some());
        loads.demote_idle(tabs);
        Ok(loads)
    }

    /// For the news of a day under way, whose units stand.
    pub fn of_day(day: &Problem, tab: &mut Tab, warnings: &mut Vec<String>) -> Result<Self> {
        let dimension = |name: &String| {
            let unit = unit::of_word(&folded(name)).filter(|unit| unit.is_load());
            let sort = Sort::of(
                &Column { part: Some(name.clone()).filter(|name| name != "load"), ..Column::default() },
                unit,
            );
            Dimension { sort, unit, name: Some(name.clone()), capacities: Vec::new(), loads: Vec::new() }
        };
        let bare = [day.origin.unit.clone().unwrap_or_else(|| "load".to_owned())];
        let names = if day.load_units.is_empty() { &bare[..] } else { &day.load_units };
        let mut loads = Self {
            dimensions: names.iter().map(dimension).collect(),
            is_named: !day.load_units.is_empty(),
            is_settled: true,
            idle: Vec::new(),
        };
        loads.add_loads(tab, warnings)?;
        loads.demote_idle(std::slice::from_mut(tab));
        Ok(loads)
    }

    fn demote_idle(&self, tabs: &mut [Tab]) {
        for source in &self.idle {
            for tab in tabs.iter_mut().filter(|tab| tab.part == source.part) {
                let column = &mut tab.table.columns[source.column.index];
                (column.key, column.part) = (None, None);
            }
        }
    }

    fn add_capacities(&mut self, tab: &Tab) -> Result<()> {
        let all = sources(tab, "capacity")?;
        let is_firm = |source: &Source| source.column.is_stated || source.column.heading.has("capacity max");
        let has_firm =
            all.iter().any(|source| is_firm(source) && matches!(source.sort, Sort::Unsaid | Sort::Weight));
        for source in &all {
            // Beside a capacity, a vehicle's weight is its own.
            if has_firm && !is_firm(source) && matches!(source.sort, Sort::Unsaid | Sort::Weight) {
                self.idle.push(source.clone());
                continue;
            }
            let at = self
                .dimensions
                .iter()
                .position(|own| own.sort == source.sort)
                .unwrap_or(self.dimensions.len());
            match self.dimensions.get(at) {
                Some(own) if own.sort == Sort::Unsaid => {
                    return Err(tab.source.blame(tab.table.tie(
                        &own.capacities[0].column,
                        &source.column,
                        "capacity",
                    )));
                }
                Some(_) => {}
                None => self.dimensions.push(Dimension::of(source)),
            }
            self.dimensions[at].unit = self.dimensions[at].unit.or(source.unit);
            self.dimensions[at].capacities.push(source.clone());
        }
        Ok(())
    }

    fn add_loads(&mut self, tab: &Tab, warnings: &mut Vec<String>) -> Result<()> {
        for key in
            ["quantity", "pickup", "capacity"].into_iter().filter(|key| *key != "capacity" || self.is_settled)
        {
            let (mut open, mut matched) = (Vec::new(), Vec::new());
            for source in sources(tab, key)? {
                let is_named = source.column.is_stated && source.column.part.is_some() && !self.is_settled;
                let is_same = |own: &Dimension| own.sort == source.sort && own.sort != Sort::Unsaid;
                let is_new =
                    is_named && self.dimensions.iter().all(|own| own.name.is_some() && !is_same(own));
                self.dimensions.extend(is_new.then(|| Dimension::of(&source)));
                match self.dimensions.iter().position(is_same) {
                    Some(at) => {
                        self.dimensions[at].take(&source);
                        matched.push(at);
                    }
                    None => open.push(source),
                }
            }
            open.sort_by_key(Source::vagueness);
            if let Some(first) = open.first().filter(|_| self.dimensions.is_empty()) {
                self.dimensions.push(Dimension { sort: Sort::Unsaid, unit: None, ..Dimension::of(first) });
            }
            if let Some((dimension, at)) = self.best_guess(tab, &open, &matched)? {
                let source = open.remove(at);
                self.check_unit(tab, dimension, &source)?;
                self.dimensions[dimension].take(&source);
                let is_also_meant = |other: &mut Source| other.goes_with(&source);
                open.extract_if(.., is_also_meant).for_each(|other| self.dimensions[dimension].take(&other));
                if let (Sort::Other(word), Some(unit)) = (
                    &source.sort,
                    self.dimensions[dimension].unit.filter(|unit| unit.measure != Measure::Count),
                ) {
                    warnings.push(tab.source.label(format!(
                        "{} in {} is no known unit, so its numbers are taken as {}",
                        quote(word),
                        source.header(),
                        unit.name
                    )));
                }
            }
            for source in open {
                let unit = source.unit.map_or(source.sort.name(), |unit| unit.name);
                let advice = if unit.starts_with("load") {
                    String::new()
                } else {
                    format!("; a column capacity.{unit} would")
                };
                let cause = format!("no capacity is for {}, so it limits nothing{advice}", source.header());
                warnings
                    .extend((source.column.heading.concepts != ["amount"]).then(|| tab.source.label(cause)));
                self.idle.push(source);
            }
        }
        Ok(())
    }

    /// Which of the `open` columns is for which capacity, where one of the two does not say what it counts.
    fn best_guess(&self, tab: &Tab, open: &[Source], matched: &[usize]) -> Result<Option<(usize, usize)>> {
        let mut free: Vec<usize> = (0..self.dimensions.len()).filter(|at| !matched.contains(at)).collect();
        let rank =
            |own: &Dimension| own.capacities.first().map_or(0, |source| source.column.rank.min(BY_RULE));
        free.sort_by_key(|&at| (self.dimensions[at].sort != Sort::Unsaid, rank(&self.dimensions[at])));
        let (Some(&at), Some(first)) = (free.first(), open.first()) else { return Ok(None) };
        let dimension = &self.dimensions[at];
        let is_loose = |sort: &Sort| {
            matches!(sort, Sort::Things(name) if *name != "pallets")
                || matches!(sort, Sort::Other(name) if !name.starts_with("load "))
        };
        let suits = |source: &Source| match (&dimension.sort, &source.sort) {
            (_, Sort::Other(name)) if name.starts_with("load ") => false,
            (Sort::Unsaid, _) => true,
            // A quantity beside a weight counts pieces, and a volume has not been left for it.
            (_, Sort::Unsaid) => matched.is_empty() || matches!(dimension.sort, Sort::Things(_)),
            (own, other) => {
                matched.is_empty()
                    && (matches!(other, Sort::Other(_)) && is_loose(other)
                        || matches!(own, Sort::Other(_))
                        || is_loose(own) && is_loose(other))
            }
        };
        let refuse = |cause: String| Err(tab.source.blame(tab.table.error(cause)));
        let all: Vec<usize> = (0..open.len()).filter(|&at| suits(&open[at])).collect();
        let limit = dimension
            .capacities
            .first()
            .map_or_else(|| format!("the day's {}", dimension.name()), Source::header);
        if all.is_empty() && matched.is_empty() && !first.column.is("pickup") {
            let (header, own, other) = (first.header(), first.sort.name(), dimension.sort.name());
            return refuse(format!(
                "{header} counts {own}, and the capacity {limit} counts {other}; give both in one kind of unit, or give --columns '{}=info'",
                first.column.header
            ));
        }
        let likely: Vec<usize> = all.iter().copied().filter(|&at| dimension.could_limit(&open[at])).collect();
        let rivals = if likely.is_empty() && matched.is_empty() { &all } else { &likely };
        let Some(&best) = rivals.first() else { return Ok(None) };
        if let Some(other) = free.get(1).map(|&other| &self.dimensions[other]).filter(|other| {
            dimension.sort != Sort::Unsaid && matched.is_empty() && rank(other) == rank(dimension)
        }) {
            let header = &open[best].column.header;
            return refuse(format!(
                "{} could be in {} or in {}; put its unit in the header, or give --columns '{header}=quantity.{1}'",
                quote(header),
                dimension.name(),
                other.name()
            ));
        }
        let is_heavier = |&&at: &&usize| {
            open[at].sort == Sort::Weight
                && open[at].total() > HEAVIER * open[best].total()
                && open[at].amounts.iter().all(|&weight| weight <= dimension.largest())
                && !open[best].column.is_stated
                && open[best].column.header != "quantity"
        };
        match (rivals.iter().find(is_heavier), rivals.get(1).map(|&at| &open[at])) {
            (Some(&heavier), _) => Ok(Some((at, heavier))),
            (_, Some(second))
                if second.vagueness() == open[best].vagueness()
                    && second.amounts != open[best].amounts
                    && !second.goes_with(&open[best])
                    && !dimension.capacities.is_empty() =>
            {
                Err(tab.source.blame(tab.table.tie(&open[best].column, &second.column, "quantity")))
            }
            _ => Ok(Some((at, best))),
        }
    }

    fn check_unit(&self, tab: &Tab, dimension: usize, source: &Source) -> Result<()> {
        let dimension = &self.dimensions[dimension];
        let is_odd_unit = |word: &str| {
            [
                "cwt",
                "st",
                "stone",
                "stones",
                "quintal",
                "quintales",
                "quintaux",
                "qq",
                "dz",
                "dt",
                "ztr",
                "zentner",
                "arrobas",
                "bbl",
            ]
            .contains(&word)
        };
        match dimension.capacities.first() {
            Some(capacity)
                if matches!(&source.sort, Sort::Other(word) if is_odd_unit(word))
                    && dimension.unit.is_some() =>
            {
                let cause = format!(
                    "the unit of {} is not that of the capacity {}, and is not converted; give both in one unit",
                    source.header(),
                    capacity.header()
                );
                Err(tab.source.blame(tab.table.error(cause)))
            }
            Some(capacity)
                if dimension.unit.is_none()
                    && source.unit.is_some_and(|unit| unit.name == "t")
                    && dimension.largest() > MOST_TONNES =>
            {
                let cause = format!(
                    "{} is in tonnes, and the capacity {} has no unit and cannot be; add one, as in Capacity (kg) or --capacity '3500 kg'",
                    source.header(),
                    capacity.header()
                );
                Err(tab.source.blame(tab.table.error(cause)))
            }
            _ => Ok(()),
        }
    }

    fn drop_idle_capacities(&mut self, warnings: &mut Vec<String>) {
        // Max weight beside Capacity may be the whole vehicle's, so the lower of the two holds.
        let unsaid = self.dimensions.iter().position(|own| own.sort == Sort::Unsaid && own.loads.is_empty());
        let weight = self.dimensions.iter().position(|own| own.sort == Sort::Weight && !own.loads.is_empty());
        if let Some((unsaid, weight)) = unsaid.zip(weight).filter(|&(unsaid, weight)| {
            self.dimensions[unsaid].could_limit(&self.dimensions[weight].loads[0])
        }) {
            let capacities = std::mem::take(&mut self.dimensions[unsaid].capacities);
            self.dimensions[weight].capacities.extend(capacities);
        }
        let has_loads = self.dimensions.iter().any(|own| !own.loads.is_empty());
        for (at, dimension) in std::mem::take(&mut self.dimensions).into_iter().enumerate() {
            match (dimension.capacities.first(), dimension.loads.first()) {
                (None, Some(load)) if dimension.name.is_none() => warnings.push(format!(
                    "the orders have loads in {}, but no vehicle has a capacity, so any load fits",
                    load.header()
                )),
                (Some(capacity), None) if has_loads && dimension.name.is_none() => warnings.push(format!(
                    "no column of the orders counts {}, so the capacity {} limits nothing",
                    dimension.name(),
                    capacity.header()
                )),
                _ => {}
            }
            if dimension.loads.is_empty() && dimension.name.is_none() && (has_loads || at > 0) {
                self.idle.extend(dimension.capacities);
            } else {
                self.dimensions.push(dimension);
            }
        }
    }

    /// Whether a column that is not understood may hold what the other table is waiting for.
    pub fn lacks(&self, column: &Column, has_jobs: bool, other_is_unsure: bool) -> bool {
        let sort = Sort::of(column, column.heading.unit.filter(|unit| unit.is_load()));
        let used = |own: &&Dimension| !own.loads.is_empty() && !own.capacities.is_empty();
        let is_waiting = |source: &Source| {
            source.part.has_jobs() != has_jobs && source.sort == sort && sort != Sort::Unsaid
        };
        let has_other =
            self.dimensions.iter().any(|own| !if has_jobs { &own.capacities } else { &own.loads }.is_empty());
        let is_guessed = |own: &Dimension| {
            own.sort == sort
                && sort != Sort::Unsaid
                && if has_jobs { &own.loads } else { &own.capacities }
                    .iter()
                    .all(|source| source.sort != sort)
        };
        let is_idle = self
            .idle
            .iter()
            .any(|source| source.part.has_jobs() == has_jobs && source.column.index == column.index);
        !is_idle
            && match self.dimensions.iter().find(used) {
                None => has_other || other_is_unsure,
                Some(_) => {
                    (self.idle.iter().any(is_waiting) && self.dimensions.iter().all(|own| own.sort != sort))
                        || self.dimensions.iter().any(is_guessed)
                }
            }
    }

    pub fn has_spoken_of(&self, part: Part, column: &Column) -> bool {
        self.idle.iter().any(|source| (source.part, source.column.index) == (part, column.index))
    }

    fn find(&self, part: Part, column: &Column) -> Option<(&Dimension, &Source)> {
        self.dimensions.iter().find_map(|own| {
            let source = own
                .capacities
                .iter()
                .chain(&own.loads)
                .find(|source| (source.part, source.column.index) == (part, column.index))?;
            Some((own, source))
        })
    }

    /// What a column is counted in, for the summary.
    pub fn describe(&self, part: Part, column: &Column) -> Option<String> {
        let (dimension, source) = self.find(part, column)?;
        match source.unit.zip(dimension.unit) {
            Some((own, day)) if own != day => Some(format!("{} turned into {}", own.name, day.name)),
            _ => (self.is_named || dimension.unit.is_some()).then(|| dimension.name().to_owned()),
        }
    }

    /// What the day's bare numbers count, if that is known.
    pub fn bare_unit(&self) -> Option<String> {
        self.dimensions
            .first()
            .filter(|own| !self.is_named && own.sort != Sort::Unsaid)
            .map(|own| own.name().to_owned())
    }

    pub fn nothing(&self) -> Load {
        if self.is_named { Load::ByUnit(Named::default()) } else { Load::Bare(0.0) }
    }

    /// A row's `quantity`, `pickup` or `capacity`. Of two columns for one unit, the stricter holds, but loads that the user has named add up.
    pub fn read(&self, row: Row, part: Part, key: &str) -> Result<Option<Load>> {
        let mut load: Named<f64> = Named::default();
        for field in row.fields(key) {
            let Some((dimension, source)) = self.find(part, field.column) else { continue };
            let (value, word) = field.part(&field.cell.text)?;
            let own = unit_of(field, &word);
            if own.is_none() && !word.is_empty() && !is_plain_noun(row.table, field, &word) {
                return Err(field.refusal(
                    "has a unit that is not known; use such as kg, t, m3 or pallets, or leave it out",
                ));
            }
            let amount =
                own.or(source.unit).zip(dimension.unit).map_or(value, |(own, day)| own.convert(value, day));
            let other = load.0.iter().find(|(name, _)| name == dimension.name()).map(|&(_, other)| other);
            load.set(
                dimension.name().to_owned(),
                match (key, other) {
                    (_, None) => amount,
                    ("capacity", Some(other)) => amount.min(other),
                    (_, Some(other)) if field.column.is_stated => amount + other,
                    (_, Some(other)) => amount.max(other),
                },
            );
        }
        Ok(match load.0[..] {
            [] => None,
            [(_, amount)] if !self.is_named => Some(Load::Bare(amount)),
            _ => Some(Load::ByUnit(load)),
        })
    }
}

/// As in 3 kegs and 1 keg, where all of a column that has a word has that one.
fn is_plain_noun(table: &Table, field: Field, word: &str) -> bool {
    let stem = |word: &str| word.trim_end_matches(['s', 'e', 'n']).to_owned();
    let mut words =
        field.column.sample.iter().filter_map(|cell| field.part(&cell.text).ok()).map(|(_, word)| word);
    let is_noun =
        word.chars().count() > 2 && word.chars().all(char::is_alphabetic) || !word.is_ascii() && word != "¤";
    is_noun
        && !table.has("unit")
        && !field.column.heading.has("weight volume")
        && words.all(|other| other.is_empty() || stem(&other) == stem(word))
}
