//! A counting allocator shows that the kernel allocates nothing, from preparation to timetable.

use cellroute_kernel::delivery::published::{Cellular, Population};
use cellroute_kernel::delivery::{self, Action, Depot, Order, Planner, Vehicle, Window};
use cellroute_kernel::facility::published::{Annealing, AnnealingParameters, Genetic, GeneticParameters};
use cellroute_kernel::torus::{
    Cell, ChromosomeBuf, Grid, Mailbox, PostOffice, Progress, Search, Stepped, Timing, harvest,
};
use cellroute_kernel::travel::{Metric, Point, Points};
use cellroute_kernel::{Pool, Random, facility, tours};

const GENES: usize = 2048;
const GENERATIONS: u32 = 12;

/// Runs a torus of two cells on the stack, and leaves the result in `search`.
fn run_torus(search: &mut dyn Search) {
    let mailboxes = [const { Mailbox::<GENES>::new() }; 2];
    let office = PostOffice::new(&mailboxes, Timing::Lockstep);
    let [a, b, c, d] = &mut [const { ChromosomeBuf::<GENES>::new() }; 4];
    let mut cells = [Cell::new(0, Grid::of(2), 1, a, b), Cell::new(1, Grid::of(2), 1, c, d)];
    for generation in 1..=GENERATIONS {
        for cell in &mut cells {
            while cell.step(search, &office, Progress::new(generation, GENERATIONS)).unwrap()
                == Stepped::Working
            {}
        }
    }
    harvest(search, cells.iter().map(Cell::best)).unwrap();
}

fn assert_allocates_nothing(work: impl FnOnce(&mut [u64])) {
    let mut buffer = vec![0; 1 << 19];
    assert_eq!(allocation_counter::measure(|| work(&mut buffer)).count_total, 0);
}

fn scattered(count: usize) -> Vec<Point> {
    (0..count)
        .map(|place| Point::on_plane((place * 37 % 101) as f64 / 4.0, (place * 53 % 89) as f64 / 4.0))
        .collect()
}

#[test]
fn the_counter_counts() {
    assert_eq!(allocation_counter::measure(|| drop(std::hint::black_box(Box::new(1)))).count_total, 1);
}

#[test]
fn delivery_allocates_nothing() {
    // The cells of the smaller problem mate; those of the larger share one plan out.
    for count in [40, 400] {
        let depots = [Depot { load_time: 600, cost_per_unit: 3, ..Depot::DEFAULT }; 2];
        let vehicle = |index: u32| Vehicle {
            home: index as u16 % 2,
            capacity: 20 + 5 * (index % 3),
            max_trips: 2,
            ..Vehicle::DEFAULT
        };
        let order = |index: u32| Order {
            quantity: 1 + index % 7,
            window: Window { open: 900 * (index % 9), close: 20_000 },
            release: 50 * (index % 5),
            ..Order::DEFAULT
        };
        let (vehicles, orders): (Vec<_>, Vec<_>) =
            ((0..count / 6).map(vehicle).collect(), (0..count).map(order).collect());
        let travel = &Points {
            points: &scattered(2 + orders.len()),
            metric: Metric::Plane { detour: 1.2, speed: 40.0 },
        };
        let problem = delivery::Problem {
            depots: &depots,
            vehicles: &vehicles,
            orders: &orders,
            depot_costs: &[],
            barred: &[],
            cost_per_time: 2,
            travel,
        };
        let mut served = 0;
        assert_allocates_nothing(|buffer| {
            let memory = &mut Pool::new(buffer);
            let instance = delivery::Instance::new(&problem, memory).unwrap();
            let mut planner = Planner::new(&instance, memory).unwrap();
            run_torus(&mut planner);
            planner.timetable(&mut |step| served += u32::from(step.action == Action::Serve));

            run_torus(&mut Cellular::new(&instance, 5, 1, memory).unwrap());
            let mut population = Population::new(&instance, 3, 1, 1, memory).unwrap();
            population.members().for_each(|mut member| _ = member.rebuild(&mut planner));
            population.breed(&mut Random::new(1, 0));
        });
        assert_eq!(served, count);
    }
}

#[test]
fn tours_allocate_nothing() {
    let travel = Points { points: &scattered(60), metric: Metric::Nearest { scale: 100.0 } };
    assert_allocates_nothing(|buffer| {
        let memory = &mut Pool::new(buffer);
        let instance = tours::Instance::new(&travel, 3, memory).unwrap();
        let mut planner = tours::Planner::new(&instance, memory).unwrap();
        run_torus(&mut planner);
        assert_eq!(planner.path().count(), 59 + 3);

        let (parameters, random) = (
            tours::published::Parameters {
                population: 20,
                culling: 0.3,
                mutation: 0.5,
                parents: 5,
                savings: true,
            },
            &mut Random::new(1, 0),
        );
        let mut genetic = tours::published::Genetic::new(&instance, parameters, random, memory).unwrap();
        let first = genetic.score();
        genetic.advance(random);
        assert!(genetic.score() < first);
    });
}

#[test]
fn facility_location_allocates_nothing() {
    let size = |index: u16| facility::Size {
        site: index / 2,
        capacity: 40 << (index % 2),
        build_cost: 100 + 70 * i64::from(index % 2),
        unit_cost: 1,
    };
    let (sizes, demands): (Vec<_>, Vec<_>) =
        ((0..12).map(size).collect(), (0..30).map(|customer| 3 + customer % 9).collect());
    let transport: Vec<i64> = (0..6 * 30).map(|pair| pair * pair % 47).collect();
    assert_allocates_nothing(|buffer| {
        let memory = &mut Pool::new(buffer);
        let instance = facility::Instance::new(
            &facility::Problem { sizes: &sizes, demands: &demands, transport: &transport },
            memory,
        )
        .unwrap();
        let mut planner = facility::Planner::new(&instance, memory).unwrap();
        run_torus(&mut planner);
        assert_eq!(planner.score().shortfall, 0);

        let random = &mut Random::new(1, 0);
        let parameters = AnnealingParameters {
            temperature: 9,
            boltzmann: 1.0,
            alpha: 500.0,
            beta: 5.0,
            changes: 6,
            searches: 30,
        };
        assert!(Annealing::new(&instance, parameters, memory).unwrap().advance(random));
        let parameters = GeneticParameters {
            population: 30,
            biased: 0.2,
            mu1: 5.0,
            mu2: 500.0,
            scale: 2.0,
            exponent: 2.0,
            damping: 0.5,
            ranked: 0.4,
            crossings: 6,
            mutation: 0.1,
        };
        assert!(Genetic::new(&instance, parameters, random, memory).unwrap().advance(random));
    });
}
