//! Finding the responses of a speaker layout's loudspeakers on disk.

use std::path::{Path, PathBuf};

use periphon_spatial::SpeakerLayout;

use crate::{Error, Result, folder, set};

/// A file for each response that `chosen` stands for, in the order of the loudspeakers.
///
/// Several files keep their order, and those of one [set](crate::set) count once. One file stands
/// for all whose names differ from it only in the last number, as `IMP_W_04.WAV` does for
/// `IMP_W_01.WAV`. A folder stands for the `IMP_` files in it, or else for all its audio files.
pub fn responses(chosen: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let [one] = chosen else { return each_set_once(chosen) };
    let mut files = folder::siblings(&if one.is_dir() { one.join("any") } else { one.clone() });
    files.retain(|file| folder::has_known_extension(file) && file.is_file());
    sort(&mut files);
    if one.is_dir() {
        let is_papers = |file: &PathBuf| stem(file).starts_with("imp_");
        if files.iter().any(is_papers) {
            files.retain(is_papers);
        }
        if files.is_empty() {
            let remedy = "choose one with a response of each loudspeaker";
            return Err(Error::new(one, "this folder holds no audio files", remedy));
        }
    } else {
        let Some(own) = Numbered::of(one).filter(|_| one.exists()) else {
            return Ok(chosen.into());
        };
        files.retain(|file| Numbered::of(file).is_some_and(|other| other.rest == own.rest));
    }
    let files = each_set_once(&files)?;
    check_complete(&files)?;
    Ok(if files.is_empty() { chosen.into() } else { files })
}

/// Puts files in the order of their names, with 2 before 10.
pub fn sort(files: &mut [PathBuf]) {
    files.sort_by_cached_key(|file| folder::natural_key(file));
}

/// A gap in a numbered series would put every later loudspeaker on the wrong output.
fn check_complete(files: &[PathBuf]) -> Result<()> {
    let Some(series) = files.iter().map(|file| Numbered::of(file)).collect::<Option<Vec<_>>>()
    else {
        return Ok(());
    };
    let [first, _, ..] = series.as_slice() else { return Ok(()) };
    if series.iter().any(|each| each.rest != first.rest) {
        return Ok(());
    }
    for ((expected, found), file) in (first.number.min(1)..).zip(&series).zip(files) {
        if found.number > expected {
            let cause = format!("number {expected} is missing before this file");
            let remedy = "add it, or choose all the files, which then go to outputs 1, 2, 3, …";
            return Err(Error::new(file, cause, remedy));
        }
    }
    Ok(())
}

/// Each set is a search of the folder, so a large one is not gone through in vain.
fn each_set_once(files: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let (mut firsts, mut covered) = (Vec::new(), Vec::new());
    for file in files {
        if !covered.contains(file) {
            if firsts.len() == SpeakerLayout::MAX_LOUDSPEAKERS {
                let cause = format!("this would be loudspeaker {}", firsts.len() + 1);
                return Err(Error::new(file, cause, format!("choose up to {}", firsts.len())));
            }
            firsts.push(file.clone());
            covered.extend(set::members(file).into_iter().filter(|member| member != file));
        }
    }
    Ok(firsts)
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A file's name, split at its last number.
struct Numbered {
    number: i64,
    rest: String,
}

impl Numbered {
    fn of(path: &Path) -> Option<Self> {
        let mut rest = stem(path);
        let end = rest.rfind(|each: char| each.is_ascii_digit())? + 1;
        let start = rest[..end].trim_end_matches(|each: char| each.is_ascii_digit()).len();
        let number = rest[start..end].parse().ok()?;
        rest.replace_range(start..end, "/");
        rest += &path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        Some(Self { number, rest })
    }
}
