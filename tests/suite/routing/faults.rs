//! Servers that are down, slow or talk nonsense.

use cellroute_tests::mock::Reply;
use cellroute_tests::town::{TOWN, Town, day, table_of};

use super::*;

/// With an old plan and a cache at hand, `command` must be refused with `words` and touch neither.
#[track_caller]
fn assert_refused(scratch: &Scratch, command: &str, words: &str) {
    let files = scratch.files();
    scratch.refuses(&format!("{command} --report plan.html"), &["at http://127.0.0.1:", words]);
    assert_eq!(scratch.files(), files);
}

fn with_news(router: &str) -> (Mock, Scratch) {
    let (server, scratch) = (TOWN.serve(), with_day(&day(6)));
    scratch.ok(&on(SOLVE, router, &server));
    tell(&scratch, "8:05", json!([new_order(2.01, 48.02)]));
    server.requests();
    (server, scratch)
}

#[test]
fn a_server_that_is_down() {
    let (server, scratch) = with_news("osrm");
    let (port, _socket) = server.closed_port();
    for (command, router) in [(SOLVE, "osrm"), (REPLAN, "valhalla")] {
        assert_refused(
            &scratch,
            &format!("{command} --{router} http://127.0.0.1:{port}"),
            "the connection failed",
        );
    }
}

#[test]
fn a_server_that_is_slow() {
    let (server, scratch) = with_news("osrm");
    server.answer_with(|_| Reply::Silence);
    assert_refused(
        &scratch,
        &format!("{} --road-timeout 0.3", on(REPLAN, "osrm", &server)),
        "has not answered within 0.3 s",
    );
}

#[test]
fn replies_that_are_no_routers() {
    let raw = |text: &str| Reply::Raw(text.into());
    for router in ROUTERS {
        let (server, scratch) = with_news(router);
        for (reply, words, tries) in [
            (Reply::text(200, "<html>Welcome</html>"), "Welcome", 1),
            (Reply::text(200, ""), "is no reply of", 1),
            (Reply::text(200, "{}"), "makes no sense", 1),
            (Reply::text(200, "{\"code\": \"Ok\", \"durat"), "makes no sense", 1),
            (Reply::Http(200, "", vec![b'{', 0xff, 0]), "makes no sense", 1),
            (Reply::text(401, "Who are you?"), "401", 1),
            (Reply::Http(302, "Location: /elsewhere\r\n", Vec::new()), "it redirects", 1),
            (Reply::text(503, "Busy"), "tried 3 times", 3),
            (raw("HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n{"), "the connection failed", 3),
        ] {
            server.answer_with(move |_| reply.clone());
            assert_refused(&scratch, &on(REPLAN, router, &server), words);
            assert_eq!(server.requests().len(), tries, "{words}");
        }
    }
}

#[test]
fn tables_that_cannot_be_true() {
    for (router, path, value, words) in [
        ("osrm", "/durations/0", json!([1]), "makes no sense"),
        ("osrm", "/durations", json!([]), "makes no sense"),
        ("osrm", "/distances", json!(null), "it lacks"),
        ("osrm", "/durations/0/1", json!(-4000), "makes no sense"),
        ("osrm", "/durations/0/1", json!("soon"), "makes no sense"),
        ("osrm", "/sources/0/location", json!([9, 50]), "from the place that it is for"),
        ("osrm", "/code", json!("InvalidQuery"), "InvalidQuery"),
        ("valhalla", "/sources_to_targets/0", json!([]), "the table is not 7 by 7"),
        ("valhalla", "/sources_to_targets/0/1", json!({}), "makes no sense"),
        ("valhalla", "/sources_to_targets/0/1/time", json!(-1), "negative"),
        ("valhalla", "/sources_to_targets/0/1/to_index", json!(2), "out of order"),
        ("valhalla", "/units", json!("miles"), "not in kilometres"),
    ] {
        let server = Mock::new(move |request| {
            TOWN.answer(request).edited(|reply| *reply.pointer_mut(path).unwrap() = value.clone())
        });
        assert_refused(&with_day(&day(6)), &on(SOLVE, router, &server), words);
    }
}

#[test]
fn tables_of_zeros_or_in_kilometres() {
    for (key, factor) in [("durations", 0.0), ("distances", 0.0), ("distances", 0.001)] {
        let server = Mock::new(move |request| {
            TOWN.answer(request).edited(|reply| {
                let cells =
                    reply[key].as_array_mut().unwrap().iter_mut().flat_map(|row| row.as_array_mut().unwrap());
                cells.for_each(|cell| *cell = json!(cell.as_f64().unwrap() * factor));
            })
        });
        assert_refused(&with_day(&day(6)), &on(SOLVE, "osrm", &server), "makes no sense");
    }
}

#[test]
fn a_server_that_fails_halfway_leaves_no_cache() {
    let mut left = 3;
    let server = Mock::new(move |request| {
        left -= 1;
        if left < 0 {
            Reply::text(400, "No more")
        } else {
            Town { most_legs: Some(2500), ..TOWN }.answer(request)
        }
    });
    assert_refused(&with_day(&day(70)), &on(SOLVE, "valhalla", &server), "No more");
}

#[test]
fn a_passing_fault_is_tried_again() {
    let mut faults = vec![Reply::Http(429, "Retry-After: 0\r\n", Vec::new()), Reply::Raw(Vec::new())];
    let server = Mock::new(move |request| faults.pop().unwrap_or_else(|| TOWN.answer(request)));
    with_day(&day(6)).ok(&on(SOLVE, "osrm", &server)).says("49 legs fetched");
}

#[test]
fn a_plan_is_not_lost_for_want_of_its_shapes() {
    for router in ROUTERS {
        let server =
            Mock::new(|request| table_of(request).map_or(Reply::text(200, "{}"), |_| TOWN.answer(request)));
        let scratch = with_day(&day(3));
        scratch
            .ok(&format!("{} --report plan.html", on(SOLVE, router, &server)))
            .warns("a straight line is drawn for 4 legs");
        assert!(scratch.read("plan.html").contains("<polyline"));
        scratch.ok(CHECK);
    }
}
