//! A problem as VROOM states it: whole seconds, metres and amounts.

use std::collections::BTreeMap;
use std::ops::Range;

/// VROOM drives in hundredths of a second.
pub(crate) const SECOND: i64 = 100;

pub(crate) struct Problem {
    pub vehicles: Vec<Vehicle>,
    /// The jobs, then each shipment's pickup followed by its delivery.
    pub tasks: Vec<Task>,
    /// Those that some vehicle has. Each covers every place.
    pub profiles: Vec<Profile>,
    /// The length of every load.
    pub units: usize,
    /// Whether the indices of its places are the file's own.
    pub has_indices: bool,
    /// Whether the solution is to state distances. A server gives them even if not.
    pub states_distances: bool,
}

/// Seconds, both ends included.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Window {
    pub open: u32,
    pub close: u32,
}

impl Window {
    pub const ALWAYS: Self = Self { open: 0, close: u32::MAX };
}

#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// Its row of the matrices.
    pub index: usize,
    /// Longitude and latitude.
    pub coordinates: Option<[f64; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Job,
    Pickup,
    Delivery,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Job => "job",
            Self::Pickup => "pickup",
            Self::Delivery => "delivery",
        }
    }
}

/// Seconds that may depend on the vehicle's type.
pub(crate) struct PerType {
    pub plain: u32,
    pub types: BTreeMap<String, u32>,
}

impl PerType {
    pub fn of(&self, vehicle_type: &str) -> u32 {
        self.types.get(vehicle_type).copied().unwrap_or(self.plain)
    }

    pub fn longest(&self) -> u32 {
        self.types.values().copied().fold(self.plain, u32::max)
    }
}

/// A job, or one end of a shipment.
pub(crate) struct Task {
    pub kind: Kind,
    pub id: u64,
    pub description: String,
    pub place: Place,
    pub setup: PerType,
    pub service: PerType,
    /// Rising, apart, and at least one. They bound the start of the setup.
    pub windows: Vec<Window>,
    /// Put down here. A job's is aboard from the start.
    pub delivery: Vec<u32>,
    /// Taken on here.
    pub pickup: Vec<u32>,
    pub skills: Vec<u32>,
    pub priority: u32,
}

pub(crate) struct Break {
    pub id: u64,
    pub description: String,
    /// As a task's.
    pub windows: Vec<Window>,
    pub service: u32,
    pub max_load: Option<Vec<u32>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Costs {
    pub fixed: u32,
    pub per_hour: u32,
    pub per_task_hour: u32,
    pub per_km: u32,
}

impl Costs {
    /// A route costs its seconds of driving.
    pub const DEFAULT: Self = Self { fixed: 0, per_hour: 3600, per_task_hour: 0, per_km: 0 };
}

/// A step of a route. Tasks go by their index in the problem, and breaks by theirs in the vehicle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    Start,
    Task(usize),
    Break(usize),
    End,
}

impl Stop {
    pub fn task(self) -> Option<usize> {
        if let Self::Task(task) = self { Some(task) } else { None }
    }
}

pub(crate) struct Vehicle {
    pub id: u64,
    pub description: String,
    /// At least one of the two is given.
    pub start: Option<Place>,
    pub end: Option<Place>,
    pub profile: usize,
    pub type_name: String,
    pub capacity: Vec<u32>,
    /// Rising.
    pub skills: Vec<u32>,
    pub shift: Window,
    /// In the order in which they are taken.
    pub breaks: Vec<Break>,
    pub costs: Costs,
    pub speed_factor: f64,
    pub max_tasks: Option<u32>,
    pub max_travel_time: Option<u32>,
    pub max_distance: Option<u32>,
    /// None, or a route from start to end. Each has the span in which plan mode must begin it, which
    /// may be empty.
    pub steps: Vec<(Stop, Window)>,
}

impl Vehicle {
    /// The hundredths of a second that it takes for each second of its matrix.
    pub fn pace(&self) -> i64 {
        (SECOND as f64 / self.speed_factor).round() as i64
    }

    pub fn has_skills_for(&self, task: &Task) -> bool {
        task.skills.iter().all(|skill| self.skills.binary_search(skill).is_ok())
    }

    pub fn ends(&self) -> impl Iterator<Item = Place> {
        self.start.into_iter().chain(self.end)
    }

    /// The tasks among its steps.
    pub fn given_tasks(&self) -> impl Iterator<Item = usize> {
        self.steps.iter().filter_map(|step| step.0.task())
    }
}

/// A square table, row by row.
pub(crate) struct Matrix {
    pub size: usize,
    pub entries: Vec<u32>,
}

impl Matrix {
    pub fn at(&self, from: usize, to: usize) -> u32 {
        self.entries[from * self.size + to]
    }
}

pub(crate) struct Profile {
    pub name: String,
    pub durations: Matrix,
    /// Every profile has them, or none.
    pub distances: Option<Matrix>,
    /// They replace the costs per hour and per km.
    pub costs: Option<Matrix>,
}

impl Problem {
    pub fn has_distances(&self) -> bool {
        self.profiles.iter().any(|profile| profile.distances.is_some())
    }

    /// Whether it has any window or break.
    pub fn is_timed(&self) -> bool {
        self.tasks.iter().any(|task| task.windows != [Window::ALWAYS])
            || self
                .vehicles
                .iter()
                .any(|vehicle| vehicle.shift != Window::ALWAYS || !vehicle.breaks.is_empty())
    }

    /// The tasks that are served together with this one: itself, or both ends of its shipment.
    pub fn whole(&self, task: usize) -> Range<usize> {
        match self.tasks[task].kind {
            Kind::Job => task..task + 1,
            Kind::Pickup => task..task + 2,
            Kind::Delivery => task - 1..task + 1,
        }
    }

    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.tasks.iter().map(|task| task.place).chain(self.vehicles.iter().flat_map(Vehicle::ends))
    }

    /// The first task or vehicle with a place that `is` so, as a message names it.
    pub fn owner_of(&self, is: impl Fn(Place) -> bool) -> Option<String> {
        let task = |task: &Task| is(task.place).then(|| format!("{} {}", task.kind.name(), task.id));
        let vehicle = |vehicle: &Vehicle| vehicle.ends().any(&is).then(|| format!("vehicle {}", vehicle.id));
        self.tasks.iter().find_map(task).or_else(|| self.vehicles.iter().find_map(vehicle))
    }

    /// The rows of the matrices that are in use, rising.
    pub fn indices(&self) -> Vec<usize> {
        let mut indices: Vec<usize> = self.places().map(|place| place.index).collect();
        indices.sort_unstable();
        indices.dedup();
        indices
    }
}
