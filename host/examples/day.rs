//! Plans a day of deliveries, and replans it when a truck breaks down.

use cellroute::build::{Day, Depot, Event, Events, Order, Vehicle};
use cellroute::schedule::Schedule;
use cellroute::{Limit, Result, Settings, Solvable};

fn main() -> Result<()> {
    let shops = [
        ("bakery", 35.90, 139.55, 600, "8:00", "12:00"),
        ("florist", 35.98, 139.66, 150, "9:00", "16:00"),
        ("grocer", 35.87, 139.63, 700, "10:00", "15:00"),
        ("school", 35.96, 139.52, 300, "13:00", "16:00"),
    ];
    let orders = shops.map(|(id, lat, lon, kg, open, close)| {
        Order::new(id).lat_lon(lat, lon).quantity(kg).window(open, close).service_minutes(10)
    });
    let truck = |id| Vehicle::new(id, "yard").capacity(1000).window("7:00", "18:00").max_trips(3);
    let built = Day::new()
        .speed_kmh(30)
        .detour(1.3)
        .per_hour(25)
        .per_km(0.5)
        .depots([Depot::new("yard").lat_lon(35.94, 139.60).load_minutes(15)])
        .vehicles(["t1", "t2"].map(truck))
        .orders(orders)
        .build()?;
    for warning in &built.warnings {
        eprintln!("warning: {warning}");
    }
    let day = built.problem;

    let morning = day.solve(None, &Settings::new(Limit::Generations(50)))?.audit;
    let schedule = day.schedule(&morning)?;
    print(&schedule);

    let broken = &schedule.routes[0].vehicle;
    let rush = Order::new("clinic").lat_lon(35.93, 139.64).quantity(50);
    let update =
        Events::new("10:30", [Event::breakdown(broken), Event::order(rush)]).build(&day, &morning.plan)?;
    let later = day.replan(&morning.plan, &update, None, &Settings::new(Limit::Generations(50)))?.audit;
    println!("\nAfter {broken} broke down:");
    print(&day.schedule(&later)?);
    Ok(())
}

fn print(schedule: &Schedule) {
    for route in &schedule.routes {
        println!("{} is out from {} to {}", route.vehicle, route.depart, route.end);
        for stop in route.stops() {
            println!("  {} {}", stop.start, stop.order);
        }
    }
    for left in &schedule.unassigned {
        println!("{} is left out: {}", left.order, left.reason);
    }
}
