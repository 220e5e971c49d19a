//! The report, as a file.

use std::process::Command;

use cellroute_tests::mock::{Mock, Reply};
use cellroute_tests::town::{TOWN, day};
use cellroute_tests::{Ran, Scratch, sample, scratch};
use serde_json::{Value, json};

fn chromium(scratch: &Scratch, page: &str, action: &str) -> Ran {
    let mut command = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    command.args(crate::chromium_flags()).args(["--window-size=1400,900", action]);
    command.arg(format!("--user-data-dir={}", scratch.path("profile").display())).arg(scratch.path(page));
    Ran::from(command.current_dir(scratch.path("")).output().unwrap()).exits(0)
}

/// What `script` returns when it runs at the end of the report.
fn ask(scratch: &Scratch, script: &str) -> Value {
    let helpers =
        "const all = (s) => [...document.querySelectorAll(s)], one = (s) => document.querySelector(s),
        click = (s) => one(s).dispatchEvent(new MouseEvent('click', {bubbles: true})),
        shown = (s) => all(s).filter((e) => e.getClientRects().length > 0).length;";
    let probe = format!(
        "<script>{helpers} document.title = 'ANSWER' + JSON.stringify((() => {{ {script} }})());</script></body>"
    );
    scratch.write("probe.html", scratch.read("plan.html").replace("</body>", &probe));
    let page = chromium(scratch, "probe.html", "--dump-dom").out;
    let (_, answer) = page.split_once("<title>ANSWER").expect("the script ran");
    serde_json::from_str(&answer.split("</title>").next().unwrap().replace("&lt;", "<").replace("&gt;", ">"))
        .unwrap()
}

#[test]
fn picking_a_vehicle_highlights_it_in_map_and_chart_and_each_paper_has_a_page() {
    let scratch = scratch!().with("day.json");
    let vehicles: usize =
        scratch.ok("solve day.json --generations 10 --report plan.html").field("vehicles").parse().unwrap();
    let answer = ask(&scratch, "const state = () => [all('.picked[data-route]').map((e) => e.closest('[id]').id + e.dataset.route), shown('.run'), one('#pick').value];
        const states = [state()];
        click('#gantt [data-route=\"2\"] b'); states.push(state());
        const dimmed = getComputedStyle(one('#map [data-route=\"1\"]')).opacity < 0.5;
        click('#map [data-route=\"3\"] polyline'); states.push(state());
        click('#map'); states.push(state());
        const width = one('#map').viewBox.baseVal.width; click('[data-zoom]');
        return {states, dimmed, zoomed: one('#map').viewBox.baseVal.width < width, trace: shown('#trace path'),
            counts: ['#map circle', '#gantt .service', '#gantt [data-route]'].map(shown),
            kinds: ['loading', 'driving'].map((kind) => shown('#gantt .' + kind) > 0), fetched: performance.getEntriesByType('resource').length,
            lists: all('.load').length};");
    let states =
        json!([[[], 0, ""], [["map2", "gantt2"], 1, "2"], [["map3", "gantt3"], 1, "3"], [[], 0, ""]]);
    let lists = answer["lists"].as_u64().unwrap() as usize;
    assert_eq!(
        answer,
        json!({"states": states, "dimmed": true, "zoomed": true, "trace": 1, "counts": [80, 80, vehicles], "kinds": [true, true], "fetched": 0, "lists": lists})
    );

    chromium(&scratch, "plan.html", "--print-to-pdf=plan.pdf");
    let pdf = String::from_utf8_lossy(&std::fs::read(scratch.path("plan.pdf")).unwrap()).into_owned();
    assert_eq!(pdf.matches("/Type /Page\n").count(), vehicles + lists);
}

#[test]
fn a_thousand_orders_fit_the_window() {
    let scratch = scratch!();
    scratch.ok("generate delivery --orders 1000 --vehicles 200 -o day.json");
    scratch.run("solve day.json --generations 1 --report plan.html");
    let answer = ask(&scratch, "click('#gantt > :last-child'); one('#gantt').scrollTop = 0; pick(String(all('#gantt [data-route]').length));
        const row = one('#gantt .picked').getBoundingClientRect(), chart = one('#gantt').getBoundingClientRect();
        return [document.documentElement.scrollWidth <= innerWidth, chart.height < innerHeight, row.height >= 20, row.bottom <= chart.bottom + 1];");
    assert_eq!(answer, json!([true, true, true, true]));
}

#[test]
fn markup_in_an_id_shows_as_text() {
    let (scratch, id) = (scratch!().with("day.json"), "<img src=x onerror=\"document.body.remove()\">");
    let mut day = scratch.json("day.json");
    (day["orders"][0]["id"], day["orders"][0]["quantity"]) = (json!(id), json!(99_999));
    scratch.write_json("day.json", &day);
    scratch.run("solve day.json --generations 1 --report plan.html").exits(3);
    assert_eq!(
        ask(
            &scratch,
            "return [one('#unassigned th').textContent, all('img').length, shown('#map .unassigned')];"
        ),
        json!([id, 0, 1])
    );
}

#[test]
fn tours_get_a_map_and_facilities_their_loads() {
    let scratch = scratch!();
    scratch.ok("generate tours --cities 30 -o cities.tsp");
    scratch.ok("solve cities.tsp --salesmen 3 --generations 3 --report plan.html");
    assert_eq!(
        ask(
            &scratch,
            "click('tr[data-route=\"2\"]'); return ['#map polyline', '#map circle', '#map .picked'].map(shown);"
        ),
        json!([3, 29, 1])
    );
    scratch.ok("generate facility -o sites.json");
    let built: usize =
        scratch.ok("solve sites.json --generations 3 --report plan.html").field("sites").parse().unwrap();
    assert_eq!(
        ask(&scratch, "return all('.gauge span').filter((e) => e.offsetWidth > 0).length;"),
        json!(built)
    );
}

#[test]
fn breaks_setups_starts_and_notes_show() {
    let (scratch, note) =
        (scratch!().with("rules.json"), "</td><img src=x onerror=\"document.body.remove()\">");
    let mut day = scratch.json("rules.json");
    day["vehicles"][0]["breaks"] = json!([{"window": ["7:00", "9:00"], "minutes": 30}]);
    day["orders"][0]["vehicles"] = json!(["truck"]);
    day["orders"][0]["window"] = json!(["8:00", "9:00"]);
    day["orders"][0]["info"] = json!({"notes": note});
    day["orders"][1]["vehicles"] = json!(["van"]);
    scratch.write_json("rules.json", &day);
    scratch.ok("solve rules.json --generations 5 --report plan.html");
    let answer = ask(&scratch, "const colour = (s) => getComputedStyle(one(s)).backgroundColor;
        return [new Set(['break', 'setup', 'service', 'driving'].map((kind) => colour('#gantt .' + kind))).size, shown('#map .base'),
            all('.notes').map((e) => e.textContent.trim()).find((text) => text.includes('img')), all('img').length,
            document.documentElement.scrollWidth <= innerWidth];");
    assert_eq!(answer, json!([4, 1, format!("notes: {note}"), 0, true]));
}

#[test]
fn a_street_map_lies_where_its_tiles_belong_and_only_if_it_is_asked_for() {
    let (router, tiles, scratch) = (TOWN.serve(), Mock::new(|_| Reply::text(404, "")), scratch!());
    scratch.write_json("day.json", &day(12));
    scratch.ok(&format!(
        "solve day.json --generations 3 -o plan.json --report plan.html --osrm {}",
        router.url()
    ));
    let loads = "return [all('image, img').length, performance.getEntriesByType('resource').length];";
    assert_eq!(ask(&scratch, loads), json!([0, 0]));

    let template = format!("{}/{{z}}/{{x}}/{{y}}.png", tiles.url());
    scratch.ok(&format!("report day.json plan.json -o plan.html --tiles {template}"));
    assert!(tiles.requests().is_empty(), "only the browser asks for tiles");
    // The tile under the depot, and how far across and down it the depot is.
    let answer = ask(&scratch, "const box = one('#map .depot path').getBoundingClientRect(), x = box.x + box.width / 2, y = box.y + box.height / 2;
        const [tile, at] = all('#tiles image').map((e) => [e, e.getBoundingClientRect()]).findLast(([, at]) => at.x <= x && x < at.right && at.y <= y && y < at.bottom);
        return [new URL(tile.href.baseVal).pathname, (x - at.x) / at.width, (y - at.y) / at.height, document.body.innerText.includes('© OpenStreetMap contributors')];");
    let path = answer[0].as_str().unwrap();
    let numbers: Vec<f64> = path.split(['/', '.']).filter_map(|part| part.parse().ok()).collect();
    let mercator =
        [(2.04 + 180.0) / 360.0, (1.0 - 48.04_f64.to_radians().tan().asinh() / std::f64::consts::PI) / 2.0];
    for axis in [0, 1] {
        let found = numbers[axis + 1] + answer[axis + 1].as_f64().unwrap();
        assert!((found - mercator[axis] * numbers[0].exp2()).abs() < 0.01, "{answer}");
    }
    assert_eq!(answer[3], true);
    assert!(tiles.requests().iter().any(|request| request.path == path));
}

/// The plan of a day on which a van breaks down with its load.
fn after_a_breakdown() -> Scratch {
    let scratch = scratch!();
    scratch.copy(sample("sheet-faults/report-print").as_ref(), "".as_ref());
    scratch.run("solve day.json --generations 1 --grid 1 -o plan.json").exits(3);
    scratch.run("replan day.json plan.json events.json --generations 1 --grid 1 --report plan.html").exits(3);
    scratch
}

/// The words of each printed page.
fn printed(scratch: &Scratch, page: &str) -> Vec<String> {
    chromium(scratch, page, "--print-to-pdf=plan.pdf");
    let text =
        Command::new("pdftotext").arg("-layout").arg(scratch.path("plan.pdf")).arg("-").output().unwrap();
    let pages = Ran::from(text).exits(0).out;
    pages
        .split_terminator('\u{c}')
        .map(|page| page.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect()
}

#[test]
fn every_printed_page_says_which_plan_it_is_of() {
    let scratch = after_a_breakdown();
    let pages = printed(&scratch, "plan.html");
    let expected: [&[&str]; 4] = [
        &["Unassigned orders: 1", "van1 broke down", "gains A, B"],
        &["Run sheet: van1", "do not deliver A", "van2 delivers it"],
        &["08:25 load at hub", "08:45 leave hub", "1 09:06 deliver A new"],
        &["Loading list", "B (400, not delivered)", "B (400, again, after van1)"],
    ];
    assert_eq!(pages.len(), 4, "{pages:#?}");
    for (page, words) in pages.iter().zip(expected) {
        assert!(
            words
                .iter()
                .chain(&["Tuesday · version 2, replanned at 08:25 · plan"])
                .all(|words| page.contains(words)),
            "{page}"
        );
    }
    scratch.write("one.html", scratch.read("plan.html").replace("</body>", "<script>pick('2')</script>"));
    assert!(matches!(&printed(&scratch, "one.html")[..], [page] if page.contains("Run sheet: van2")));
}

#[test]
fn the_search_finds_an_order_and_its_vehicle() {
    let answer = ask(&after_a_breakdown(), "const find = (text) => { one('#search').value = text; one('#search').dispatchEvent(new Event('input')); return all('#hits button').map((e) => e.textContent.split('.')[0]); };
        const found = [find('zzz'), find('C')[0], find('b')[1]]; all('#hits button')[1].click();
        return [found, one('#pick').value, shown('.found'), one('#gantt .picked .full').textContent, one('#scale small').textContent.endsWith('m'),
            shown('#map .arrow') > 0, one('.run.picked a').href.includes('48.89')];");
    assert_eq!(answer, json!([[[], "C: unassigned", "B: van2 at 09:30"], "2", 2, "80%", true, true, true]));
}

#[test]
fn reports_fit_a_phone() {
    let scratch = scratch!();
    for problem in ["delivery --orders 80 --rules", "facility --sites 10 --customers 60"] {
        scratch.ok(&format!("generate {problem} -o problem.json"));
        scratch.run("solve problem.json --generations 1 --report plan.html");
        // A window cannot be so narrow, but a frame can.
        let probe = "<script>document.getElementById('pick') && pick('1');
            const labels = [...document.querySelectorAll('.axis span')].map((e) => e.getBoundingClientRect()).filter((box) => box.width > 0);
            parent.document.title = 'ANSWER' + JSON.stringify([innerWidth, document.documentElement.scrollWidth <= innerWidth,
                labels.every((box, at) => at == 0 || box.left >= labels[at - 1].right),
                Math.abs(document.querySelector('.run.picked')?.getBoundingClientRect().top ?? 0) < 400]);</script></body>";
        let page =
            scratch.read("plan.html").replace("</body>", probe).replace('&', "&amp;").replace('"', "&quot;");
        scratch.write(
            "phone.html",
            format!("<title></title><iframe width=390 height=844 srcdoc=\"{page}\"></iframe>"),
        );
        let shown = chromium(&scratch, "phone.html", "--dump-dom").out;
        assert_eq!(
            shown.split("</title>").next().unwrap().rsplit('>').next(),
            Some("ANSWER[390,true,true,true]"),
            "{problem}"
        );
    }
}
