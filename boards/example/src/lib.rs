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
