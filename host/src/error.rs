use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong, and where. It prints as `file: place: cause`.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub struct Error {
    /// The file at fault, if there is one.
    pub file: Option<PathBuf>,
    /// The line, row or key at fault, if there is one.
    pub place: Option<String>,
    /// What is wrong.
    pub cause: String,
    /// True for a defect in cellroute, false for bad input.
    pub internal: bool,
}

impl Error {
    pub(crate) fn new(cause: impl Display) -> Self {
        Self { file: None, place: None, cause: cause.to_string(), internal: false }
    }

    pub(crate) fn at(place: impl Display, cause: impl Display) -> Self {
        Self { place: Some(place.to_string()), ..Self::new(cause) }
    }

    pub(crate) fn on_line(line: usize, cause: impl Display) -> Self {
        Self::at(format!("line {line}"), cause)
    }

    pub(crate) fn internal(cause: impl Display) -> Self {
        Self { internal: true, ..Self::new(format!("internal error, please report it: {cause}")) }
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}: ", file.display())?;
        }
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl From<cellroute_kernel::Error> for Error {
    fn from(error: cellroute_kernel::Error) -> Self {
        Self::new(error)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(error)
    }
}
