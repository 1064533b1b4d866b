//! Replacing one processor by another while the sound plays.

use crate::Block;

/// Something that turns blocks of audio into other blocks, and can take over from one of its kind.
///
/// No method may allocate or free. None locks or waits either, except that a convolver with
/// [workers](crate::Workers) may wait for one that holds overdue work.
pub trait Processor {
    /// Writes every channel of `output`, which has as many frames as `input`.
    ///
    /// Channels that `input` lacks are silent, and spare output channels are set to zero.
    fn process(&mut self, input: &Block, output: &mut Block);

    /// Forgets all earlier input.
    fn reset(&mut self);

    /// Does a bounded share of the work of learning the input history from `playing`, and tells
    /// whether this processor is now ready for the very input that `playing` gets next.
    ///
    /// It is called in place of [`process`](Self::process), once before each block of `frames`
    /// frames, until it returns `true`.
    fn catch_up(&mut self, playing: &Self, frames: usize) -> bool {
        let _ = (playing, frames);
        true
    }

    /// For how many frames after catching up the output is still unfit to be heard, because of
    /// state that can only be filled by running.
    fn warm_up(&self) -> usize {
        0
    }
}

/// Plays one [`Processor`], and fades linearly to a successor that has learnt its input history.
///
/// Processors travel in boxes, so that they are built and dropped on another thread.
#[derive(Debug)]
pub struct Crossfade<P> {
    playing: Box<P>,
    successor: Option<Successor<P>>,
    retired: Option<Box<P>>,
    successor_output: Block,
    fade_frames: usize,
}

#[derive(Debug)]
struct Successor<P> {
    processor: Box<P>,
    /// Frames since it caught up, or `None` until then.
    running_for: Option<usize>,
}

impl<P: Processor> Crossfade<P> {
    /// Allocates for output blocks of up to `channels` by `max_frames`.
    pub fn new(playing: Box<P>, channels: usize, max_frames: usize, fade_frames: usize) -> Self {
        Self {
            playing,
            successor: None,
            retired: None,
            successor_output: Block::new(channels, max_frames),
            fade_frames: fade_frames.max(1),
        }
    }

    /// Whether [`fade_to`](Self::fade_to) would accept a processor: the last fade has ended, and
    /// what it retired has been taken.
    pub fn is_free(&self) -> bool {
        self.successor.is_none() && self.retired.is_none()
    }

    /// Starts to replace the playing processor.
    ///
    /// # Errors
    ///
    /// Gives `next` back unless the crossfade [`is_free`](Self::is_free).
    pub fn fade_to(&mut self, next: Box<P>) -> Result<(), Box<P>> {
        if !self.is_free() {
            return Err(next);
        }
        self.successor = Some(Successor { processor: next, running_for: None });
        Ok(())
    }

    /// Ends a fade at once, which is inaudible while the output is silent.
    pub fn cut(&mut self) {
        if let Some(successor) = self.successor.take() {
            self.retired = Some(std::mem::replace(&mut self.playing, successor.processor));
        }
    }

    /// The processor that the last fade replaced, to be dropped away from the audio thread.
    pub fn take_retired(&mut self) -> Option<Box<P>> {
        self.retired.take()
    }

    /// The playing processor, then its successor if there is one.
    pub fn iter(&self) -> impl Iterator<Item = &P> {
        let successor = self.successor.as_ref().map(|next| &*next.processor);
        std::iter::once(&*self.playing).chain(successor)
    }

    /// The playing processor, then its successor if there is one.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut P> {
        let successor = self.successor.as_mut().map(|next| &mut *next.processor);
        std::iter::once(&mut *self.playing).chain(successor)
    }

    /// Ends any fade and forgets all earlier input.
    pub fn reset(&mut self) {
        self.cut();
        self.playing.reset();
    }

    /// Processes a block as [`Processor::process`] does.
    ///
    /// # Panics
    ///
    /// During a fade, if `output` is larger than the shape given to [`new`](Self::new).
    pub fn process(&mut self, input: &Block, output: &mut Block) {
        let frames = input.frames();
        if let Some(next) = &mut self.successor
            && next.running_for.is_none()
            && next.processor.catch_up(&self.playing, frames)
        {
            next.running_for = Some(0);
        }
        self.playing.process(input, output);

        let Some(Successor { processor, running_for: Some(elapsed) }) = &mut self.successor else {
            return;
        };
        self.successor_output.reshape(output.channels(), frames);
        processor.process(input, &mut self.successor_output);
        let warm_up = processor.warm_up();
        let step = (self.fade_frames as f32).recip();
        for (old, new) in output.iter_mut().zip(self.successor_output.iter()) {
            for (frame, (old, new)) in old.iter_mut().zip(new).enumerate() {
                let faded_for = (*elapsed + frame + 1).saturating_sub(warm_up);
                let share = (faded_for as f32 * step).min(1.0);
                *old = (1.0 - share) * *old + share * new;
            }
        }
        *elapsed += frames;
        if *elapsed >= warm_up + self.fade_frames {
            self.cut();
        }
    }
}
