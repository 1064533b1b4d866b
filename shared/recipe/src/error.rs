//! Why a design or a render could not be made.

use std::fmt::Display;

use periphon_spatial::ConventionError;

/// A failure, worded for the user.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] periphon_formats::Error),
    /// The engine refused the filters.
    #[error(transparent)]
    Engine(#[from] periphon_convolution::Error),
    /// The settings ask for something that cannot be done. The text says what, and the remedy.
    #[error("{0}")]
    Settings(String),
}

impl Error {
    /// A fault of `subject`, such as a file. Its `cause` is in lower case and has no full stop.
    pub fn of(subject: impl Display, cause: impl Display) -> Self {
        Self::Settings(format!("{subject}: {cause}."))
    }

    /// A file called `name` with a number of channels that its convention does not have.
    pub fn miscounted(name: &str, cause: ConventionError) -> Self {
        Self::Settings(format!("{name} {cause}"))
    }
}

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Returns an [`Error::Settings`] with a formatted message.
#[macro_export]
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::Error::Settings(format!($($message)*)))
    };
}
