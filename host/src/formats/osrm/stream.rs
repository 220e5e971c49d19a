//! Reads a large reply without holding its text, and several times as fast as serde reads a stream.
//!
//! It takes the two grids out, and leaves the rest to serde. At anything odd it gives up, so that the usual
//! reader can say what is wrong.

use std::io::Read;

use super::grid::Grid;
use super::reply::Reply;
use crate::formats::text::MAX_BYTES;
use crate::model::packed::Cell;

const BUFFER: usize = 1 << 16;
/// No number is longer.
const LONGEST_TOKEN: usize = 64;

pub(super) fn read(source: &mut dyn Read) -> Option<Reply> {
    let mut text = Text { source, buffer: Vec::with_capacity(BUFFER), at: 0 };
    if text.ahead()?.starts_with("\u{feff}".as_bytes()) {
        text.at += 3;
    }
    text.expect(b'{')?;
    let (mut rest, mut grids) = (vec![b'{'], [None, None]);
    let (mut depth, mut in_string, mut is_escaped) = (1_u32, false, false);
    while let Some(&byte) = text.ahead()?.first() {
        text.at += 1;
        rest.push(byte);
        match byte {
            _ if rest.len() as u64 > MAX_BYTES => return None,
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = true,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth = depth.checked_sub(1)?,
            b':' if depth == 1 => {
                let key = rest[..rest.len() - 1].trim_ascii_end();
                let grid = [b"\"durations\"", b"\"distances\""].iter().position(|name| key.ends_with(*name));
                if let Some(grid) = grid.filter(|_| text.peek() == Some(b'[')) {
                    grids[grid] = Some(text.grid()?);
                    rest.extend(b"[]");
                }
            }
            _ => {}
        }
    }
    let mut reply: Reply = serde_json::from_slice(&rest).ok()?;
    for (own, grid) in [&mut reply.durations, &mut reply.distances].into_iter().zip(grids) {
        if let Some(grid) = grid {
            *own.as_mut().filter(|own| own.rows() == 0)? = grid;
        }
    }
    Some(reply)
}

struct Text<'a> {
    source: &'a mut dyn Read,
    buffer: Vec<u8>,
    at: usize,
}

impl Text<'_> {
    /// What comes next: at least a token, unless the text ends first.
    #[inline(always)]
    fn ahead(&mut self) -> Option<&[u8]> {
        if self.buffer.len() - self.at < LONGEST_TOKEN {
            self.refill()?;
        }
        Some(&self.buffer[self.at..])
    }

    #[cold]
    fn refill(&mut self) -> Option<usize> {
        self.buffer.drain(..std::mem::take(&mut self.at));
        let room = BUFFER - self.buffer.len();
        self.source.take(room as u64).read_to_end(&mut self.buffer).ok()
    }

    /// The next byte that is not white space.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.ahead()?.first()? {
                b' ' | b'\t' | b'\r' | b'\n' => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    fn expect(&mut self, byte: u8) -> Option<()> {
        (self.peek()? == byte).then(|| self.at += 1)
    }

    /// After an item of a list, whether another follows.
    #[inline(always)]
    fn has_more(&mut self) -> Option<bool> {
        let byte = self.peek()?;
        self.at += 1;
        matches!(byte, b',' | b']').then_some(byte == b',')
    }

    fn grid(&mut self) -> Option<Grid> {
        let mut grid = Grid::default();
        self.expect(b'[')?;
        loop {
            self.expect(b'[')?;
            loop {
                self.cell(&mut grid)?;
                if !self.has_more()? {
                    break;
                }
            }
            grid.end_row();
            if !self.has_more()? {
                return Some(grid);
            }
        }
    }

    #[inline(always)]
    fn cell(&mut self, grid: &mut Grid) -> Option<()> {
        self.peek()?;
        let text = self.ahead()?;
        self.at += match plain_number(text) {
            Some((value, length)) => {
                grid.cells.push(Cell::of(value));
                length
            }
            None => {
                let length = text.iter().position(|byte| matches!(byte, b',' | b']' | ..=b' '))?;
                grid.push(serde_json::from_slice(&text[..length]).ok()?);
                length
            }
        };
        Some(())
    }
}

/// A short decimal number, rounded, and its length.
#[inline(always)]
fn plain_number(text: &[u8]) -> Option<(u32, usize)> {
    let (mut value, mut length) = (0, 0);
    while length < 9 && text.get(length)?.is_ascii_digit() {
        value = 10 * value + u32::from(text[length] - b'0');
        length += 1;
    }
    if length == 0 || (length > 1 && text[0] == b'0') {
        return None;
    }
    if text.get(length) == Some(&b'.') {
        value += u32::from(*text.get(length + 1).filter(|digit| digit.is_ascii_digit())? >= b'5');
        length += 2;
        while length < 15 && text.get(length)?.is_ascii_digit() {
            length += 1;
        }
    }
    matches!(text.get(length)?, b',' | b']' | ..=b' ').then_some((value, length))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_serde_or_gives_up() {
        let cells = [
            "0",
            "7.5",
            "7.49",
            "0.49999999999999999999",
            "1e3",
            "2.5E-1",
            "-0.3",
            "null",
            "268435456.4",
            "999999999",
            "12345678901234567890",
            "01",
            "1.",
            ".5",
            "1 2",
            "",
            "\"3\"",
            "1,",
            "[1]",
            "nul",
        ];
        for (at, cell) in cells.into_iter().enumerate() {
            let text = format!(
                "{{\"a\": {{\"durations\": [[\"]\\\"\"]]}}, \"durations\" :\n[ [1, {cell} ],[{cell}]], \"distances\": null}}"
            );
            let streamed = read(&mut text.as_bytes());
            assert_eq!(streamed.is_some(), at < 11, "{cell}");
            assert_eq!(streamed, serde_json::from_str(&text).ok(), "{cell}");
        }
    }
}
