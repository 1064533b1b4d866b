//! Why a speaker layout cannot be calibrated.

/// A cause and its remedy, in lower case. The message counts loudspeakers from 1.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    response: Option<usize>,
}

impl Error {
    /// The index of the response at fault. Of two that clash, it is the later.
    pub fn response(&self) -> Option<usize> {
        self.response
    }

    pub(super) fn general(message: impl Into<String>) -> Self {
        Self { message: message.into(), response: None }
    }

    pub(super) fn of(response: usize, fault: &str) -> Self {
        Self { message: format!("loudspeaker {} {fault}", response + 1), response: Some(response) }
    }
}
