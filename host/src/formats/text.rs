//! The one place where bytes become text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::model::wording::{and_more, quote};

/// The largest file read.
pub(crate) const MAX_BYTES: u64 = 512 << 20;

pub(crate) fn check_size(bytes: u64) -> Result<()> {
    if bytes > MAX_BYTES {
        return Err(Error::new(format!("is larger than the limit of {} MiB", MAX_BYTES >> 20)));
    }
    Ok(())
}

/// Text whose lines end in `\n`, with a warning if the encoding had to be guessed.
pub(crate) fn decode(bytes: &[u8]) -> Result<(String, Option<String>)> {
    check_size(bytes.len() as u64)?;
    if let Some((mended, warning)) = without_stray_bytes(bytes) {
        return decode(mended.as_bytes()).map(|(text, _)| (text, Some(warning)));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if damaged {
        let line =
            text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default().matches('\n').count() + 1;
        return Err(Error::on_line(
            line,
            format!("this is not valid {}; save the file as UTF-8", encoding.name()),
        ));
    }
    // Old files may end in padding or a DOS end-of-file mark.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    let guessed = ![UTF_8, UTF_16LE, UTF_16BE].contains(&encoding);
    let warning = guessed.then(|| {
        format!("it is not UTF-8, and is read as {}; if names look wrong, save it as UTF-8", encoding.name())
    });
    Ok((
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() },
        warning,
    ))
}

/// UTF-8 into which a few bytes of Windows-1252 were pasted.
fn without_stray_bytes(bytes: &[u8]) -> Option<(String, String)> {
    let first = std::str::from_utf8(bytes).err()?.valid_up_to();
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    // Other code pages hit on UTF-8 by chance, but seldom so often.
    (sound >= 2 * stray).then(|| {
        let mend = |chunk: std::str::Utf8Chunk| {
            chunk.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
        };
        let line = bytes[..first].iter().filter(|&&byte| byte == b'\n').count() + 1;
        let warning = format!(
            "line {line}: a byte{} is not UTF-8 as the rest is, and is read as windows-1252",
            and_more(stray - 1)
        );
        (bytes.utf8_chunks().map(mend).collect(), warning)
    })
}

fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(400)];
    let zeros = |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > 4 * even + start.len() / 8 => UTF_16LE,
        (even, odd) if even > 4 * odd + start.len() / 8 => UTF_16BE,
        _ => std::str::from_utf8(bytes).map_or_else(|_| code_page(bytes), |_| UTF_8),
    }
}

/// A few names are too little for the detector to tell related code pages apart, so in doubt the two
/// that this solver's users have most often win.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let sample: Vec<u8> = bytes
        .split_inclusive(|&byte| byte == b'\n')
        .filter(|line| !line.is_ascii())
        .flatten()
        .copied()
        .take(1 << 16)
        .collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < 1 << 16);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let everyday_japanese =
        |c: char| matches!(SHIFT_JIS.encode(c.encode_utf8(&mut [0; 4])).0[..], [0x81..=0x98, _] | [_]);
    let japanese = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes).is_some_and(|text| {
        text.chars().all(everyday_japanese)
            && text
                .split(|c: char| c.is_ascii())
                .any(|run| run.chars().filter(|&c| c < '\u{ff61}').count() > 1)
    });
    match guess {
        _ if japanese => SHIFT_JIS,
        _ if guess == SHIFT_JIS || sample.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii())) => {
            guess
        }
        _ => WINDOWS_1252,
    }
}

/// A finite number.
pub(crate) fn number(token: &str, line: usize) -> Result<f64> {
    token
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| Error::on_line(line, format!("{} is not a number", quote(token))))
}

/// The lines that hold something, trimmed, with their numbers.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
}
