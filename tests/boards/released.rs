//! The firmware answers the requests of every release as that release's did, but for a better plan.

use cellroute_kernel::delivery::{self, Action, Change, Step};
use cellroute_kernel::wire::{self, Capacity, Job, Outcome, Reply, Request, Tagged, Task};
use cellroute_tests::releases;

use crate::emulator::{BOARDS, Wire};

/// The work that a plan does: the places served, the cities visited, or the customers supplied.
fn work(plan: &Outcome, task: &Task) -> Vec<u16> {
    let mut work: Vec<u16> = match task {
        Task::Tours { .. } => plan.decisions.iter().filter(|&city| city != 0).collect(),
        Task::Facility { .. } => (0..plan.decisions.len() as u16).collect(),
        _ => plan.steps.iter().filter(|step| step.action == Action::Serve).map(|step| step.place).collect(),
    };
    work.sort_unstable();
    work
}

fn assert_same_job_done(found: &Outcome, recorded: &Outcome, task: &Task) {
    let steps: Vec<Step> = found.steps.iter().collect();
    let digest = match task {
        Task::Delivery { .. } => delivery::digest(&steps),
        _ => cellroute::Digest::of(found.decisions.iter()),
    };
    assert!(found.finished && found.digest == digest.0);
    if let Task::Delivery { news: Some(news), .. } = task {
        let is_done = |step: &Step| step.action == Action::Serve && step.leave < news.now;
        // Release 166c490 also marked the stops before a reported one, which are only assumed.
        let is_named = |step: &Step| {
            let names_it = |change| matches!(change, Change::Progress { last_stop, .. } if last_stop == Some(step.place));
            news.events.iter().any(|event| names_it(event.change))
        };
        let past = recorded.steps.iter().filter(is_done);
        let past: Vec<Step> =
            past.map(|step| Step { reported: step.reported && is_named(&step), ..step }).collect();
        assert!(!past.is_empty() && past.iter().all(|step| steps.contains(step)), "{steps:?}");
        assert!(work(found, task).len() >= work(recorded, task).len());
    } else {
        assert_eq!((found.score.shortfall, work(found, task)), (0, work(recorded, task)));
    }
}

/// Without the memory, which differs between boards.
fn limits(board: &Capacity) -> [u32; 5] {
    [board.orders.into(), board.depots.into(), board.vehicles.into(), board.cells.into(), board.frame]
}

fn assert_answers_alike(request: &Request, found: &Reply, recorded: &Reply) {
    match (found, recorded, request) {
        (Reply::Running { .. }, Reply::Running { .. }, _) => {}
        (Reply::Plan(found), Reply::Plan(recorded), Request::Run(Job { task, .. })) => {
            assert_same_job_done(found, recorded, task)
        }
        (Reply::Capacity(found), Reply::Capacity(recorded), _) => {
            assert!(limits(found).iter().zip(limits(recorded)).all(|(&now, then)| now >= then), "{found:?}")
        }
        (Reply::Refused(found), Reply::Refused(recorded), _) => {
            assert_eq!((found.fault, found.event), (recorded.fault, recorded.event))
        }
        _ => panic!("{found:?} in place of {recorded:?}"),
    }
}

#[test]
fn released_requests_are_answered() {
    let (exchanges, questions): (Vec<_>, Vec<_>) = releases::recordings("requests")
        .into_iter()
        .partition(|path| path.with_extension("replies").exists());
    for board in BOARDS {
        let (mut link, mut last_digest) = (Wire::to(board), None);
        // Those without recorded replies ask for the last plan, so they come after the jobs.
        for path in exchanges.iter().chain(&questions) {
            println!("{board}: {}", path.display());
            let (mut bytes, mut frame) = (std::fs::read(path).unwrap(), releases::frames(path).remove(0));
            let request: Tagged<Request> = wire::decode(&mut frame).unwrap();
            if questions.contains(path) {
                let mut frame = link.exchange(&bytes);
                let Tagged { tag, message: Reply::Plan(plan) } = wire::decode(&mut frame).unwrap() else {
                    panic!("no plan")
                };
                assert_eq!((tag, Some(plan.digest)), (request.tag, last_digest));
                continue;
            }
            for mut recorded in releases::frames(&path.with_extension("replies")) {
                let mut found = link.exchange(&std::mem::take(&mut bytes));
                let [found, recorded] =
                    [&mut found, &mut recorded].map(|frame| wire::decode::<Tagged<Reply>>(frame).unwrap());
                assert_eq!(found.tag, request.tag);
                assert_answers_alike(&request.message, &found.message, &recorded.message);
                if let Reply::Plan(plan) = found.message {
                    last_digest = Some(plan.digest);
                }
            }
        }
    }
}
