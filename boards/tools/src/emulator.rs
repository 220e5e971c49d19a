//! A Pico in `rp2040-emu`. It has no UART input, so input goes through the firmware's inbox.

use std::collections::HashMap;
use std::io::{Read, Write};
use std::sync::mpsc::{self, TryRecvError};

use rp2040_emu::{Config, Emulator};

use crate::Result;
use crate::image::Image;

/// Cycles between looks at the link, and between samples of the profile.
const SLICE: u64 = 4000;

/// Runs until standard input ends. After each reply, `profile` lists where core 0 has spent its time.
pub fn run(image: &Image, profile: Option<&str>) -> Result<()> {
    let inbox =
        *image.symbols.iter().find(|(_, name)| *name == "CELLROUTE_INBOX").ok_or("the image has no inbox")?.0;
    let mut chip = Emulator::new(Config::default());
    chip.load_flash(&image.flash);
    chip.reset();
    // There is no boot ROM, so the second-stage loader is skipped.
    chip.direct_boot_from_flash(0x100);
    // Start-up clears the inbox. It is over once the firmware has started core 1.
    while chip.core(1).is_halted() {
        chip.run(SLICE).map_err(|error| format!("{error:?}"))?;
        if chip.cycles() > 100_000_000 {
            return Err("the firmware did not start".into());
        }
    }

    let (sender, input) = mpsc::channel();
    std::thread::spawn(move || {
        std::io::stdin()
            .lock()
            .bytes()
            .map_while(std::result::Result::ok)
            .try_for_each(|byte| sender.send(byte))
    });
    let (mut written, mut samples) = (0_u32, HashMap::<&str, u32>::new());
    loop {
        while written.wrapping_sub(chip.peek(inbox + 4)) < 256 {
            match input.try_recv() {
                Ok(byte) => chip.bus.write8(inbox + 8 + written % 256, byte),
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => return Ok(()),
            }
            written = written.wrapping_add(1);
            chip.bus.write32(inbox, written);
        }
        chip.run(SLICE).map_err(|error| format!("{error:?}"))?;
        let output = chip.drain_uart0_tx_log();
        if let Some(path) = profile {
            let function = image.symbols.range(..=chip.core(0).regs.pc()).next_back();
            *samples.entry(function.map_or("?", |(_, name)| name)).or_default() += 1;
            if output.contains(&0) {
                std::fs::write(path, table(&samples))?;
            }
        }
        if !output.is_empty() {
            let mut stdout = std::io::stdout();
            stdout.write_all(&output).and_then(|()| stdout.flush())?;
        }
    }
}

fn table(samples: &HashMap<&str, u32>) -> String {
    let mut rows: Vec<_> = samples.iter().collect();
    rows.sort_by_key(|&(name, count)| (std::cmp::Reverse(count), name));
    let total: u32 = samples.values().sum();
    rows.iter()
        .map(|&(name, &count)| format!("{:5.1}% {name}\n", 100.0 * f64::from(count) / f64::from(total)))
        .collect()
}
