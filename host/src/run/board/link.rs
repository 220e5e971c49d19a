//! Frames to and from a serial port or an emulator.

use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use cellroute_kernel::wire::{self, Request, Tagged};

use crate::error::{Error, Result};

/// No reply is this long, so a longer run of bytes is noise.
const MAX_REPLY: usize = 1 << 20;

pub(crate) struct Link {
    writer: Box<dyn Write>,
    frames: Receiver<Vec<u8>>,
    emulator: Option<Child>,
    /// Bits per second, of a serial port.
    baud: Option<u32>,
}

impl Link {
    pub fn serial(path: &str, baud: u32) -> Result<Self> {
        let failed =
            |error| Error::new(format!("cannot be opened as a serial port: {error}")).in_file(path.as_ref());
        let port = serialport::new(path, baud).timeout(Duration::from_secs(10)).open().map_err(failed)?;
        Ok(Self {
            frames: listen(port.try_clone().map_err(failed)?),
            writer: Box::new(port),
            emulator: None,
            baud: Some(baud),
        })
    }

    /// Starts a command that is a board on its standard input and output.
    pub fn emulator(command: &str) -> Result<Self> {
        let words = shell_words::split(command).map_err(|error| Error::at("--emulator", error))?;
        let (program, arguments) =
            words.split_first().ok_or_else(|| Error::at("--emulator", "the command is empty"))?;
        let mut command = Command::new(program);
        // Ctrl-C must reach only this process, which then asks the board to stop.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let child = command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = child
            .map_err(|error| Error::new(format!("cannot be started: {error}")).in_file(program.as_ref()))?;
        let (stdin, stdout) = child
            .stdin
            .take()
            .zip(child.stdout.take())
            .ok_or_else(|| Error::internal("the emulator has no pipes"))?;
        Ok(Self { writer: Box::new(stdin), frames: listen(stdout), emulator: Some(child), baud: None })
    }

    /// How long `bytes` take to cross a serial port.
    pub fn transfer_time(&self, bytes: usize) -> Duration {
        self.baud
            .map_or(Duration::ZERO, |baud| Duration::from_secs_f64(10.0 * bytes as f64 / f64::from(baud)))
    }

    pub fn send(&mut self, tag: u16, message: Request) -> Result<()> {
        let request = Tagged { tag, message };
        let mut buffer = vec![0; wire::encoded_len(&request)];
        let frame = wire::encode(&request, &mut buffer).map_err(Error::internal)?;
        self.writer.write_all(frame).and_then(|()| self.writer.flush()).map_err(|_| closed())
    }

    /// The next frame's bytes between its zeros, if one comes in time.
    pub fn receive(&mut self, timeout: Duration) -> Result<Option<Vec<u8>>> {
        match self.frames.recv_timeout(timeout) {
            Ok(frame) => Ok(Some(frame)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(closed()),
        }
    }
}

fn closed() -> Error {
    Error::new("the link to the board has closed")
}

fn listen(reader: impl Read + Send + 'static) -> Receiver<Vec<u8>> {
    let (sender, frames) = mpsc::sync_channel(64);
    std::thread::spawn(move || {
        let (mut reader, mut frame) = (BufReader::new(reader), Vec::new());
        loop {
            match reader.by_ref().take((MAX_REPLY - frame.len()) as u64).read_until(0, &mut frame) {
                Err(error) if error.kind() == ErrorKind::TimedOut => continue,
                Ok(0) | Err(_) => return,
                Ok(_) => frame.pop(),
            };
            if !frame.is_empty() && sender.send(std::mem::take(&mut frame)).is_err() {
                return;
            }
        }
    });
    frames
}

impl Drop for Link {
    fn drop(&mut self) {
        if let Some(child) = &mut self.emulator {
            child.kill().and_then(|()| child.wait()).ok();
        }
    }
}
