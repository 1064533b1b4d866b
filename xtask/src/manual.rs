//! The pages of the manual, and the links between them.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// The README in `top`, and then every page in its `docs/`.
pub fn pages(top: &Path) -> Result<Vec<PathBuf>> {
    let mut pages = crate::files::within(&top.join("docs"))?;
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.insert(0, top.join("README.md"));
    Ok(pages)
}

/// Each link or image in the manual under `top` that leads to no file or heading, with its page.
pub fn broken_links(top: &Path) -> Result<Vec<String>> {
    let mut broken = Vec::new();
    for page in pages(top)? {
        for link in links(&read(&page)?) {
            if !resolves(&page, &link)? {
                broken.push(format!("{}: {link}", page.strip_prefix(top)?.display()));
            }
        }
    }
    Ok(broken)
}

/// The targets of the relative links and images in Markdown.
pub fn links(text: &str) -> Vec<String> {
    let outside_code = prose(text).flat_map(|line| line.split('`').step_by(2));
    let targets = outside_code
        .flat_map(|words| words.split("](").skip(1))
        .filter_map(|rest| Some(rest.split_once(')')?.0));
    targets.filter(|target| !target.contains("://")).map(String::from).collect()
}

fn resolves(page: &Path, link: &str) -> Result<bool> {
    let (file, heading) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.into() } else { page.with_file_name(file) };
    Ok(target.exists() && (heading.is_empty() || anchors(&read(&target)?).any(|id| id == heading)))
}

/// The names by which GitHub lets links reach the headings of a page.
fn anchors(text: &str) -> impl Iterator<Item = String> {
    prose(text).filter(|line| line.starts_with('#')).map(|line| {
        let words = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
    })
}

/// The lines outside fenced code.
fn prose(text: &str) -> impl Iterator<Item = &str> {
    text.split("```").step_by(2).flat_map(str::lines)
}

fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}
