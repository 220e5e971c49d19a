//! The example of `docs/embedding.md`.

#![no_std]

include!(concat!(env!("OUT_DIR"), "/example.rs"));

#[test]
fn the_example_serves_every_stop() {
    use cellroute_kernel::delivery::Action;

    let points = [(0.0, 0.0), (1.0, 1.0), (1.0, 0.0), (0.0, 1.0)]
        .map(|(x, y)| Point::on_earth(35.0 + x / 50.0, 139.0 + y / 50.0));
    let steps = plan(&points, &[Order { quantity: 5, ..Order::DEFAULT }; 3], &mut [0; 8192]).unwrap();
    let served: Vec<u16, 3> =
        steps.iter().filter(|step| step.action == Action::Serve).map(|step| step.place).collect();
    assert!(served == [2, 1, 3] || served == [3, 1, 2], "{served:?}");
}

#[test]
fn the_example_with_rules_takes_the_parcel_the_long_way_round() {
    use cellroute_kernel::delivery::Action;

    let points = [0.0, 2.0, 1.0].map(|x| Point::on_plane(x, 0.0));
    let problem = Problem {
        depots: &[Depot::DEFAULT],
        vehicles: &[Vehicle::DEFAULT],
        orders: &[Order { quantity: 0, ..Order::DEFAULT }; 2],
        depot_costs: &[],
        barred: &[],
        cost_per_time: 0,
        travel: &Points { points: &points, metric: Metric::Plane { detour: 1.0, speed: 30.0 } },
    };
    let buffer = &mut [0; 8192];
    let memory = &mut Pool::new(buffer);
    let instance = prepare(&problem, memory).unwrap();
    let mut planner = Planner::new(&instance, memory).unwrap();
    planner.adopt(&[]);
    let mut served = Vec::<u16, 2>::new();
    planner.timetable(&mut |step| served.extend((step.action == Action::Serve).then_some(step.place)));
    assert_eq!(served, [1, 2]);
}
