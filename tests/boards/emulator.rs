//! The emulated boards, as processes and as a stream of frames.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

pub const BOARDS: [&str; 2] = ["pico", "an521"];
pub const EMULATE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../boards/emulate");

/// An emulator that ends with the test.
pub struct Emulator(pub Child);

impl Emulator {
    pub fn start(arguments: &[&str]) -> Self {
        Self(
            Command::new(EMULATE)
                .args(arguments)
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()
                .unwrap(),
        )
    }
}

impl Drop for Emulator {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

pub struct Wire {
    emulator: Emulator,
    frames: Receiver<Vec<u8>>,
}

impl Wire {
    pub fn to(board: &str) -> Self {
        let (mut emulator, (sender, frames)) = (Emulator::start(&[board]), mpsc::channel());
        let replies = BufReader::new(emulator.0.stdout.take().unwrap()).split(0).map_while(Result::ok);
        std::thread::spawn(move || {
            replies.filter(|frame| !frame.is_empty()).try_for_each(|frame| sender.send(frame))
        });
        Self { emulator, frames }
    }

    /// Sends `bytes`, which may be none, and returns the next frame without its zeros.
    pub fn exchange(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.emulator.0.stdin.as_mut().unwrap().write_all(bytes).unwrap();
        self.frames.recv_timeout(Duration::from_secs(120)).unwrap()
    }
}
