//! Playing a design over audio that is not live.

use std::path::Path;
use std::sync::mpsc;
use std::{iter, mem, thread};

use periphon_dsp::{Block, FilterMatrix, Processor, Signal, realtime::samples};
use periphon_formats::audio::{Reader, Tags, Writer};
use periphon_spatial::{Component, Convention, harmonics};

use crate::{Controls, Design, Motion, Player, Recipe, Result, Setup};

/// Streams `input` through a design made for [`Setup::offline`] into a float WAV, tail and all, and
/// returns its peak.
///
/// `progress` is told of each number of input frames done.
pub fn file<R: Recipe>(
    design: &mut Design<R>,
    controls: &Controls,
    input: &mut Reader,
    output: &Path,
    mut progress: impl FnMut(usize),
) -> Result<f32> {
    let port = &design.io.output;
    let mut writer =
        Writer::create(output, input.rate(), port.width(), &tags(output, port.convention))?;
    let (channels, wanted) = (input.channels(), design.io.input.width());
    let places = places(channels, design.io.input.convention);
    let mut stored = Block::new(channels, Setup::OFFLINE_BLOCK);
    let read = |block: &mut Block, frames| {
        let Some(places) = &places else {
            return Ok(input.read(block, frames).inspect(|&n| progress(n))?);
        };
        block.reshape(wanted, input.read(&mut stored, frames)?);
        block.silence();
        for (samples, &place) in stored.iter().zip(places).filter(|&(_, &place)| place < wanted) {
            block.channel_mut(place).copy_from_slice(samples);
        }
        progress(block.frames());
        Ok(block.frames())
    };
    let spare = Block::new(port.width(), Setup::OFFLINE_BLOCK);
    let mut peak = 0.0;
    write_behind(&mut writer, spare, |write| {
        run(design, controls, channels.max(wanted), read, |block| {
            peak = block.iter().map(samples::peak).fold(peak, f32::max);
            write(block)
        })
    })?;
    writer.finish()?;
    Ok(peak)
}

/// Gives `produce` a way to write blocks on another thread, which trades each for a `spare` one.
fn write_behind(
    writer: &mut Writer,
    spare: Block,
    produce: impl FnOnce(&mut dyn FnMut(&mut Block) -> Result<()>) -> Result<()>,
) -> Result<()> {
    const SPARES: usize = 3;
    thread::scope(|scope| {
        let (send_full, full) = mpsc::channel::<Block>();
        let (send_written, written) = mpsc::channel();
        scope.spawn(move || {
            let spares = iter::repeat_n(spare, SPARES).map(Ok);
            let emptied = full.into_iter().map(|block| writer.write(&block).map(|()| block));
            spares.chain(emptied).try_for_each(|outcome| send_written.send(outcome)).ok();
        });
        produce(&mut |block| {
            let spare = written.recv().expect("the writer outlives the producer")?;
            send_full.send(mem::replace(block, spare)).expect("the writer outlives the producer");
            Ok(())
        })?;
        drop(send_full);
        Ok(written.into_iter().try_for_each(|outcome| outcome.map(drop))?)
    })
}

/// Where the channels of a mixed-order FuMa file belong in a full set. Other files need no moving.
fn places(channels: usize, convention: Option<Convention>) -> Option<Vec<usize>> {
    let convention = convention.filter(|_| harmonics::order_for(channels).is_none())?;
    let place = |held: Component| {
        (0..Setup::MAX_CHANNELS).find(|&at| convention.component(at) == Some(held))
    };
    convention.channels(channels).ok()?.into_iter().map(place).collect()
}

/// Plays `input` through a recipe, tail and all.
pub fn signal<R: Recipe>(settings: &R, controls: &Controls, input: &Signal) -> Result<Signal> {
    play(&mut settings.design(Setup::offline(input.rate()))?, controls, input)
}

/// The impulse responses of a recipe that is linear and does not change with time.
pub fn matrix<R: Recipe>(settings: &R, controls: &Controls, rate: f64) -> Result<FilterMatrix> {
    let mut design = settings.design(Setup::offline(rate))?;
    let (inputs, outputs) = (design.io.input.width(), design.io.output.width());
    let mut matrix = FilterMatrix::new(rate, inputs, outputs);
    for input in 0..inputs {
        let mut impulse = Signal::silence(rate, inputs, 1);
        impulse.channel_mut(input)[0] = 1.0;
        design.player.reset();
        for (output, taps) in play(&mut design, controls, &impulse)?.iter().enumerate() {
            matrix.add(input, output, 0, taps);
        }
    }
    Ok(matrix)
}

fn play<R: Recipe>(design: &mut Design<R>, controls: &Controls, input: &Signal) -> Result<Signal> {
    let mut output = vec![Vec::new(); design.io.output.width()];
    let mut done = 0;
    let read = |block: &mut Block, frames: usize| {
        block.reshape(input.channels(), frames.min(input.frames() - done));
        for (to, from) in block.iter_mut().zip(input.iter()) {
            to.iter_mut().zip(&from[done..]).for_each(|(to, &from)| *to = from as f32);
        }
        done += block.frames();
        Ok(block.frames())
    };
    let write = |block: &mut Block| {
        for (to, from) in output.iter_mut().zip(block.iter()) {
            to.extend(from.iter().map(|&sample| f64::from(sample)));
        }
        Ok(())
    };
    run(design, controls, input.channels(), read, write)?;
    Ok(Signal::new(input.rate(), output))
}

/// The marks by which our other tools will know the convention of a file written to `path`.
pub fn tags(path: &Path, convention: Option<Convention>) -> Tags {
    let is_amb = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("amb"));
    Tags {
        amb: is_amb && convention == Some(Convention::FUMA),
        convention: Some(
            convention.map_or("plain".into(), |known| known.to_string().to_lowercase()),
        ),
        ..Tags::default()
    }
}

fn run<R: Recipe>(
    design: &mut Design<R>,
    controls: &Controls,
    channels: usize,
    mut read: impl FnMut(&mut Block, usize) -> Result<usize>,
    mut write: impl FnMut(&mut Block) -> Result<()>,
) -> Result<()> {
    let (player, outputs) = (&mut design.player, design.io.output.width());
    let frames = Setup::OFFLINE_BLOCK;
    let (mut input, mut output) = (Block::new(channels, frames), Block::new(outputs, frames));
    player.set_parameters(controls, Motion::Jump);
    let mut tail = player.tail();
    let mut play = |input: &Block| {
        output.reshape(outputs, input.frames());
        player.process(input, &mut output);
        write(&mut output)
    };
    while read(&mut input, frames)? > 0 {
        play(&input)?;
    }
    while tail > 0 {
        input.reshape(channels, tail.min(frames));
        input.silence();
        play(&input)?;
        tail -= input.frames();
    }
    Ok(())
}
