//! Extended ambiX: a matrix that makes a full ambiX set of a CAF file's channels (Nachbar, Zotter,
//! Deleflie and Sontacchi 2011).

use periphon_spatial::harmonics;

use super::chunks::Endian;
use super::{Decoder, Description};
use crate::error::Fault;

/// What starts the `uuid` chunk, today and in the first files.
const MARKS: [&[u8; 16]; 2] =
    [b"\x1a\xd3\x18\xc3\x00\xe5\x55\x76\xbe\x2d\x0d\xca\x24\x60\xbc\x89", b"IEM.AT/AMBIX/XML"];

/// For each ambiX channel, the gains of the file's first channels. Any others are not Ambisonic.
pub struct Adaptor(Vec<Vec<f64>>);

impl Adaptor {
    /// The matrix in the body of a `uuid` chunk, if that is ambiX's.
    pub fn parse(body: &[u8], endian: Endian, channels: usize) -> Result<Option<Self>, Fault> {
        let Some(rest) = MARKS.iter().find_map(|mark| body.strip_prefix(*mark)) else {
            return Ok(None);
        };
        let mut words = rest.chunks_exact(4).map(|word| endian.number(word) as u32);
        let [rows, columns] = [(); 2].map(|()| words.next().unwrap_or(0) as usize);
        if harmonics::order_for(rows).is_none() || !(1..=channels).contains(&columns) {
            let matrix = format!("an ambiX matrix of {rows} × {columns} for {channels} channels");
            return Err(Fault::unsupported(matrix));
        }
        let gains =
            Vec::from_iter(words.take(rows * columns).map(|bits| f64::from(f32::from_bits(bits))));
        if gains.len() < rows * columns || !gains.iter().all(|gain| gain.is_finite()) {
            return Err(Fault::damaged("its ambiX matrix is incomplete"));
        }
        Ok(Some(Self(gains.chunks(columns).map(Vec::from).collect())))
    }

    /// The file as it sounds through the matrix.
    pub fn apply(
        self,
        stored: Description,
        decoder: Box<dyn Decoder>,
    ) -> (Description, Box<dyn Decoder>) {
        let channels = self.0.len();
        let adapted =
            Adapted { adaptor: self, decoder, channels: stored.channels, stored: Vec::new() };
        (Description { channels, ..stored }, Box::new(adapted))
    }
}

struct Adapted {
    adaptor: Adaptor,
    decoder: Box<dyn Decoder>,
    channels: usize,
    stored: Vec<f64>,
}

impl Decoder for Adapted {
    fn decode(&mut self, interleaved: &mut Vec<f64>) -> Result<(), Fault> {
        self.stored.clear();
        self.decoder.decode(&mut self.stored)?;
        for frame in self.stored.chunks_exact(self.channels) {
            let mix =
                |row: &Vec<f64>| row.iter().zip(frame).map(|(gain, it)| gain * it).sum::<f64>();
            interleaved.extend(self.adaptor.0.iter().map(mix));
        }
        Ok(())
    }
}
