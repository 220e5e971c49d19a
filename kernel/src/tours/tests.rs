//! Each operator on random asymmetric problems. The exchanges also check their own prices.

use std::vec::Vec;

use proptest::prelude::*;

use super::balance::Balance;
use super::long_legs::LongLegs;
use super::*;
use crate::testing::{Genes, cases, with_memory};
use crate::torus::{Crossing, Search};
use crate::travel::{Leg, Matrix};
use crate::{Pool, Random};

fn assert_sound(planner: &mut Planner, travel: &Matrix) {
    let (path, cost): (Vec<u16>, _) = (planner.path().collect(), planner.score().cost);
    let mut cities: Vec<u16> = path.iter().copied().filter(|&place| place > 0).collect();
    cities.sort_unstable();
    assert!(cities.into_iter().eq(1..travel.places() as u16));
    let length = |tour: &[u16]| {
        tour.iter()
            .zip(tour[1..].iter().chain(tour))
            .map(|(&from, &to)| i64::from(travel.leg(from.into(), to.into()).distance))
            .sum()
    };
    assert_eq!(path.chunk_by(|_, &next| next > 0).map(length).max().unwrap_or(0), cost);
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn every_operator_keeps_all_cities_and_true_lengths(seed: u64, cities in 2..25_usize, salesmen in 1..6_usize) {
        let random = &mut Random::new(seed, 0);
        let legs: Vec<Leg> = (0..cities * cities).map(|_| Leg { distance: random.below(100) as u32, duration: 0 }).collect();
        let travel = Matrix::new(&legs).unwrap();
        with_memory(|buffer| {
            let memory = &mut Pool::new(buffer);
            let instance = Instance::new(&travel, salesmen, memory).unwrap();
            let (planner, mut mate) = (&mut Planner::new(&instance, memory).unwrap(), Genes::new());
            planner.adopt(&[0, 1, 1, 999]);
            for _ in 0..200 {
                planner.store(&mut mate);
                let (city, balance) = (instance.salesmen + random.below(cities - 1) as u16, Balance::of(planner.tours.lengths, 50));
                let long_legs = LongLegs::find(&planner.tours, 100, random);
                if !planner.ruin_and_recreate(city, &long_legs, balance, balance.allowance(20), random) {
                    assert!(planner.tours.all().eq(mate.genes.iter().copied()), "a rejected move is undone");
                }
                assert_sound(planner, &travel);
                (0..instance.salesmen).for_each(|tour| planner.tours.index(tour));
                planner.exchange(city, balance, i128::MAX, random);
                assert_sound(planner, &travel);
                if random.chance(30) {
                    let better_parent = planner.score().min(mate.score);
                    planner.cross(&mate, Crossing::Cheaper, random);
                    assert_sound(planner, &travel);
                    assert!(planner.score() <= better_parent);
                }
            }
            mate.genes[1] = mate.genes[0];
            assert_eq!(planner.load(&mate), Err(Error::ForeignPlan));
        });
    }
}
