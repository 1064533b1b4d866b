//! The place of one plugin's settings within another's.

/// Where a recipe `R` keeps a `T`, so that a panel for `T` can serve any recipe that has one.
pub struct Part<R, T> {
    /// Finds it for reading.
    pub get: fn(&R) -> &T,
    /// Finds it for changing.
    pub get_mut: fn(&mut R) -> &mut T,
}

impl<R> Part<R, R> {
    /// The recipe itself.
    pub const WHOLE: Self = Self { get: |whole| whole, get_mut: |whole| whole };
}

impl<R, T> Part<R, T> {
    /// The part of `settings`.
    pub fn of(self, settings: &R) -> &T {
        (self.get)(settings)
    }

    /// The part of `settings`, to change.
    pub fn of_mut(self, settings: &mut R) -> &mut T {
        (self.get_mut)(settings)
    }
}

// Deriving these would ask for an `R` and a `T` that are `Copy`.
impl<R, T> Clone for Part<R, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R, T> Copy for Part<R, T> {}
