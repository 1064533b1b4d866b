use std::fs;

use periphon_dsp::{Block, Signal};
use periphon_formats::audio::{self, Reader, Tags, Writer};
use periphon_formats::{write_atomically, write_together};

use crate::{Folder, assert_refused, noise};

/// A WAV file as the simplest writers make it: 16 bits, one channel, and `data_size` as given.
fn wav(rate: u32, data_size: u32, samples: &[u8]) -> Vec<u8> {
    let parts: [&[u8]; _] = [
        b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0",
        &rate.to_le_bytes(),
        b"\0\0\0\0\x02\0\x10\0data",
        &data_size.to_le_bytes(),
        samples,
    ];
    parts.concat()
}

#[test]
fn samples_and_tags_come_back_as_they_were_written() {
    let folder = Folder::new();
    let tagged = Tags {
        amb: true,
        convention: Some("fuma".into()),
        packed_inputs: Some(-1),
        lambda: Some(-0.7564),
        may_be_ambix: false,
    };
    for (channels, tags) in [(1, Tags::default()), (4, tagged), (64, Tags::default())] {
        let (path, signal) = (folder.path("salle é.txt"), noise(channels, 5000));
        audio::write(&path, &signal, &tags).unwrap();
        assert_eq!(audio::read(&path).unwrap(), audio::AudioFile { signal, tags });
    }
}

#[test]
fn streaming_in_blocks_of_any_length_copies_a_file_exactly() {
    let folder = Folder::new();
    let (original, copy) = (folder.audio("a.wav", &noise(3, 20_000)), folder.path("b.wav"));
    let mut reader = Reader::open(&original).unwrap();
    let mut writer = Writer::create(&copy, reader.rate(), 3, reader.tags()).unwrap();
    let (mut block, mut random) = (Block::new(4, 7000), fastrand::Rng::with_seed(1));
    while reader.read(&mut block, random.usize(1..=7000)).unwrap() > 0 {
        writer.write(&block).unwrap();
    }
    writer.finish().unwrap();
    assert_eq!(fs::read(copy).unwrap(), fs::read(original).unwrap());
}

#[test]
fn a_header_written_to_a_pipe_means_all_that_follows() {
    let folder = Folder::new();
    for size in [0, 0xFFFF_FFFF, 0x7FFF_F000] {
        let path = folder.file("piped.wav", wav(8000, size, &[0, 0x40, 0, 0x80].repeat(4)));
        assert_eq!(audio::read(&path).unwrap().signal.channel(0), [0.5, -1.0].repeat(4));
    }
}

#[test]
fn a_size_that_has_wrapped_past_4_gib_is_taken_from_the_file() {
    let folder = Folder::new();
    let path = folder.file("long.wav", wav(8000, 6, &[]));
    let file = fs::File::options().write(true).open(&path).unwrap();
    file.set_len(file.metadata().unwrap().len() + (1 << 32) + 6).unwrap();
    assert_eq!(Reader::open(&path).unwrap().frames(), (1 << 31) + 3);
}

#[test]
fn the_sizes_in_a_vorbis_header_are_not_believed() {
    use ogg::PacketWriteEndInfo::{EndPage, EndStream};
    let mut writer = ogg::PacketWriter::new(Vec::new());
    for (packet, end) in [
        (&b"\x01vorbis\0\0\0\0\x01\x80\xbb\0\0\0\0\0\0\0\0\0\0\0\0\0\0\xb8\x01"[..], EndPage),
        // Four thousand million comments, and a codebook of a million million values.
        (b"\x03vorbis\0\0\0\0\xff\xff\xff\xff", EndPage),
        (b"\x05vorbis\0BCV\xff\xff\xff\xff\xff\xef\xff\xff\xbf\0\0\0\0\0\0\0\0\0\0", EndStream),
    ] {
        writer.write_packet(packet.into(), 1, end, 100).unwrap();
    }
    let result = audio::read(&Folder::new().file("a.ogg", writer.into_inner()));
    assert_refused(result, &["a.ogg", "codebooks"]);
}

#[test]
fn an_odd_chunk_is_skipped_with_or_without_its_pad_byte() {
    let folder = Folder::new();
    for odd in [&b"note\x01\0\0\0\x07\0"[..], b"note\x01\0\0\0\x07"] {
        let mut bytes = wav(8000, 2, &[0, 0x40]);
        bytes.splice(12..12, odd.iter().copied());
        assert_eq!(audio::read(&folder.file("odd.wav", bytes)).unwrap().signal.channel(0), [0.5]);
    }
}

#[test]
fn bad_files_are_refused_by_name_and_cause() {
    let folder = Folder::new();
    let mut not_a_number = fs::read(folder.audio("good.wav", &noise(2, 24_001))).unwrap();
    *not_a_number.last_chunk_mut().unwrap() = f32::NAN.to_le_bytes();
    for (bytes, cause) in [
        (vec![], "empty"),
        (wav(48_000, 0, &[]), "no samples"),
        (wav(48_000, 0, b"LIST\x04\0\0\0INFO"), "no samples"),
        (wav(48_000, 100, &[0; 98]), "truncated"),
        (wav(48_000, 2, &[0; 2])[..30].to_vec(), "truncated"),
        (b"OggS and no more".to_vec(), "truncated"),
        (b"Dear diary".to_vec(), "not audio"),
        (wav(1, 2, &[0; 2]), "rate is 1 Hz"),
        (wav(4_000_000_000, 2, &[0; 2]), "rate is 4000000000 Hz"),
        (not_a_number, "channel 2 has a non-finite sample (NaN) at 0.500 s"),
    ] {
        assert_refused(audio::read(&folder.file("bad.wav", bytes)), &["bad.wav", cause]);
    }
    assert_refused(audio::read(&folder.path("absent.wav")), &["absent.wav", "no such file"]);
    assert_refused(audio::read(&folder.path("")), &["a folder"]);
}

#[test]
fn a_failed_write_leaves_the_older_file_and_nothing_else() {
    let folder = Folder::new();
    let path = folder.file("take.wav", "older");
    let broken = Signal::mono(48_000.0, vec![0.0, f64::INFINITY]);
    assert_refused(audio::write(&path, &broken, &Tags::default()), &["take.wav", "finite"]);
    assert_eq!(fs::read(&path).unwrap(), b"older");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn files_that_are_written_together_appear_together_or_not_at_all() {
    let folder = Folder::new();
    let first = folder.file("first", "older");
    let write = |second: &str| {
        write_together(|| {
            write_together(|| write_atomically(&first, b"newer"))?;
            audio::write(&folder.path(second), &noise(1, 1), &Tags::default())
        })
    };
    let state = || (fs::read(&first).unwrap(), fs::read_dir(folder.path("")).unwrap().count());
    assert_refused(write("absent/second"), &["second", "no such"]);
    assert_eq!(state(), (b"older".into(), 1));
    write("second").unwrap();
    assert_eq!(state(), (b"newer".into(), 2));
}

#[test]
fn a_written_file_has_the_permissions_of_any_other() {
    let folder = Folder::new();
    write_atomically(&folder.path("ours"), b"text").unwrap();
    let permissions = |path| fs::metadata(path).unwrap().permissions();
    assert_eq!(permissions(folder.path("ours")), permissions(folder.file("other", "text")));
}
