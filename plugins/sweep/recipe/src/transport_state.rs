//! Tells a transport that starts to roll from one that merely is rolling.

use periphon_recipe::Transport;

/// How far from where it stood a transport may start, in seconds, since hosts allow for latency.
const NEARBY_SECONDS: f64 = 1.0;

/// What is known of the transport. It passes from each player to its successor.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct TransportState {
    /// The last block's transport, with the position at which the next should begin.
    last: Option<Transport>,
    /// Whether the host may have gone on without us since then.
    interrupted: bool,
    /// Whether the settings are new since then.
    redesigned: bool,
    /// Whether a take has begun since the transport started.
    spent: bool,
}

impl TransportState {
    /// Notes a reset or an activation.
    pub fn interrupt(&mut self) {
        self.interrupted = true;
    }

    /// Notes that a take has begun.
    pub fn spend(&mut self) {
        self.spent = true;
    }

    /// The cue for a successor.
    pub fn handed_on(self) -> Self {
        Self { redesigned: true, ..self }
    }

    /// Whether an armed take starts with this block.
    pub fn starts(&mut self, now: Transport, frames: usize, rate: f64) -> bool {
        // Otherwise a rolling transport is a project that was opened during playback.
        let is_deliberate = now.offline || now.position.is_none_or(|position| position == 0);
        let starts = match self.last {
            _ if !now.playing => false,
            None => is_deliberate,
            Some(last) => {
                let jump = now.position.zip(last.position).map(|(now, last)| now.abs_diff(last));
                match (last.playing, self.interrupted) {
                    (false, false) => true,
                    // Many hosts reset their plugins as playback starts.
                    (false, true) => {
                        is_deliberate || jump.is_some_and(|by| by as f64 <= NEARBY_SECONDS * rate)
                    }
                    // Positions come rounded from seconds, so a single frame is no jump.
                    (true, true) => is_deliberate && jump.map_or(now.offline, |by| by > 1),
                    (true, false) => now.offline && self.redesigned && !self.spent,
                }
            }
        };
        let advance = if now.playing { frames as i64 } else { 0 };
        let position = now.position.map(|position| position.saturating_add(advance));
        let spent = self.spent && now.playing && !starts;
        *self = Self { last: Some(Transport { position, ..now }), spent, ..Self::default() };
        starts
    }
}
