//! Lockstep runs give pinned digests on any number of threads. CI runs this in debug and release.
//!
//! A change to the search changes the digests. `samples/digests.txt` is then rewritten from the
//! text that the failing test prints.

use cellroute_tests::{sample, scratch};

#[test]
fn lockstep_digests_are_pinned_on_one_two_and_five_threads() {
    let scratch = scratch!().with("day.json").with("reloads.vrp");
    scratch.ok("generate delivery --orders 700 --seed 2 -o large.json");
    scratch.ok("generate tours --cities 300 -o cities.tsp");
    scratch.ok("generate facility --sites 20 --customers 100 -o sites.json");
    let pinned = std::fs::read_to_string(sample("digests.txt")).unwrap().replace('\r', "");
    let mut found = String::new();
    for (_, command) in pinned.lines().map(|line| line.split_once(' ').unwrap()) {
        let digests = [1, 2, 5]
            .map(|threads| scratch.ok(&format!("{command} --threads {threads}")).field("digest").to_owned());
        assert!(digests.iter().all(|digest| *digest == digests[0]), "{command}: {digests:?}");
        found += &format!("{} {command}\n", digests[0]);
    }
    assert!(found == pinned, "the digests are now:\n{found}");
}
