//! Firmware sizes its buffer by what a release needed, so no later release may need more.

use cellroute_kernel::Pool;
use cellroute_kernel::delivery::{Depot, Instance, Order, Planner, Problem, Vehicle};
use cellroute_kernel::travel::{Metric, Point, Points};

use crate::record::{columns, for_each_line};

/// The bytes for a day's instance and one planner.
fn need(orders: usize, depots: usize, vehicles: usize, trips: usize) -> usize {
    let points: Vec<Point> =
        (0..depots + orders).map(|place| Point::on_plane((place % 13) as f64, (place / 13) as f64)).collect();
    let vehicle =
        |index| Vehicle { home: (index % depots) as u16, max_trips: trips as u16, ..Vehicle::DEFAULT };
    let problem = Problem {
        depots: &vec![Depot { cost_per_unit: 1, ..Depot::DEFAULT }; depots],
        vehicles: &(0..vehicles).map(vehicle).collect::<Vec<_>>(),
        orders: &vec![Order::DEFAULT; orders],
        depot_costs: &[],
        barred: &[],
        cost_per_time: 1,
        travel: &Points { points: &points, metric: Metric::Plane { detour: 1.0, speed: 30.0 } },
    };
    let mut buffer = vec![0; 1 << 18];
    let pool = &mut Pool::new(&mut buffer);
    let free = pool.free_bytes();
    let instance = Instance::new(&problem, pool).unwrap();
    Planner::new(&instance, pool).unwrap();
    free - pool.free_bytes()
}

#[test]
fn a_day_fits_in_the_memory_that_it_needed() {
    for_each_line("memory.txt", |_, line| {
        let [orders, depots, vehicles, trips, bytes] = columns(line).map(|number| number.parse().unwrap());
        assert!(need(orders, depots, vehicles, trips) <= bytes);
    });
}
