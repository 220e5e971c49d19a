//! Released frames decode to the values that they had, and encode to the same bytes.

use cellroute_kernel::travel::Travel;
use cellroute_kernel::wire::{self, Day, Job, Post, Reply, Request, Roads, Tagged, Task};
use cellroute_tests::{read_json, releases};
use serde::Serialize;
use serde_json::{Value, json};

/// The fields of a message by name, and its frame.
fn describe(message: &impl Serialize) -> (Value, Vec<u8>) {
    let frame = wire::encode(message, &mut vec![0; wire::encoded_len(message)]).unwrap().to_vec();
    (json!(message), frame)
}

/// A table's fields are packed bytes, so its legs show whether they still mean the same.
fn describe_request(frame: &mut [u8]) -> (Value, Vec<u8>) {
    let request: Tagged<Request> = wire::decode(frame).unwrap();
    let (mut value, frame) = describe(&request);
    if let Request::Run(Job { task, .. }) = request.message
        && let Task::Delivery { day: Day { travel, .. }, .. } | Task::Tours { travel, .. } = task
        && let Roads::Table(table) = travel
    {
        let places = table.places();
        let legs = (0..places * places).map(|pair| table.leg(pair / places, pair % places));
        value["legs"] = legs.map(|leg| json!([leg.distance, leg.duration])).collect();
    }
    (value, frame)
}

fn assert_unchanged(extension: &str, read: fn(&mut [u8]) -> (Value, Vec<u8>)) {
    for path in releases::recordings(extension) {
        let (values, frames): (Vec<_>, Vec<_>) =
            releases::frames(&path).iter_mut().map(|frame| read(frame)).unzip();
        assert_eq!(
            json!(values),
            read_json(path.with_extension(format!("{extension}.json"))),
            "{}",
            path.display()
        );
        assert_eq!(frames.concat(), std::fs::read(&path).unwrap(), "{}", path.display());
    }
}

#[test]
fn requests_are_unchanged() {
    assert_unchanged("requests", describe_request);
}

#[test]
fn replies_are_unchanged() {
    assert_unchanged("replies", |frame| describe(&wire::decode::<Tagged<Reply>>(frame).unwrap()));
}

#[test]
fn posts_are_unchanged() {
    assert_unchanged("posts", |frame| describe(&wire::decode::<Post>(frame).unwrap()));
}
