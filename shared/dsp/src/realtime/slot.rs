//! Passing a box from one thread to another without waiting.

use std::marker::PhantomData;
use std::ptr::{NonNull, null_mut};
use std::sync::atomic::{AtomicPtr, Ordering};

/// A place for one box. Each method is a single atomic step, so unlike a queue it never spins on a
/// thread that has been put to sleep half-way.
#[derive(Debug)]
pub struct Slot<T> {
    held: AtomicPtr<T>,
    /// It lets other threads have what it holds, as a mutex does.
    owns: PhantomData<std::sync::Mutex<Box<T>>>,
}

impl<T> Default for Slot<T> {
    fn default() -> Self {
        Self { held: AtomicPtr::default(), owns: PhantomData }
    }
}

impl<T> Slot<T> {
    /// Whether it holds nothing just now.
    pub fn is_empty(&self) -> bool {
        self.held.load(Ordering::Relaxed).is_null()
    }

    /// Leaves `new` in it, and returns what was there.
    pub fn replace(&self, new: Box<T>) -> Option<Box<T>> {
        self.swap(Box::into_raw(new))
    }

    /// Empties it. That costs no fence if it is empty already.
    pub fn take(&self) -> Option<Box<T>> {
        if self.is_empty() { None } else { self.swap(null_mut()) }
    }

    fn swap(&self, new: *mut T) -> Option<Box<T>> {
        let old = NonNull::new(self.held.swap(new, Ordering::AcqRel))?;
        // SAFETY: every pointer in the slot comes from a box, and one swap alone takes it out.
        Some(unsafe { Box::from_raw(old.as_ptr()) })
    }
}

impl<T> Drop for Slot<T> {
    fn drop(&mut self) {
        self.take();
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn each_box_comes_out_exactly_once() {
        let (slot, mut seen) = (Slot::default(), Vec::new());
        thread::scope(|scope| {
            let displace = || (0..100_000).filter_map(|n| slot.replace(Box::new(n))).collect();
            let sender = scope.spawn(displace);
            while !sender.is_finished() {
                seen.extend(slot.take());
            }
            seen.append(&mut sender.join().unwrap());
        });
        seen.extend(slot.take());
        seen.sort();
        assert!(seen.into_iter().map(|number| *number).eq(0..100_000));
    }
}
