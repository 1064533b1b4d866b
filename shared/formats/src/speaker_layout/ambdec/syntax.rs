//! The lines of an AmbDec file, sorted into settings and blocks.

use std::collections::BTreeMap;
use std::path::Path;

use crate::error::Fault;
use crate::limits::MAX_LAYOUT_PARTS;
use crate::{Error, Result, text};

/// A line that is not blank, without its comment.
#[derive(Clone)]
pub struct Line<'a> {
    path: &'a Path,
    pub number: usize,
    /// In lower case.
    pub keyword: String,
    pub arguments: Vec<&'a str>,
}

/// A line that starts with `/`, and the lines within it if it opens a block.
pub struct Command<'a> {
    pub line: Line<'a>,
    pub body: Vec<Line<'a>>,
}

/// The commands of a file by their keywords.
pub struct Commands<'a> {
    path: &'a Path,
    commands: BTreeMap<String, Command<'a>>,
}

impl<'a> Commands<'a> {
    /// Whatever stands above the first command is a title.
    pub fn parse(text: &'a str, path: &'a Path) -> Result<Self> {
        let lines =
            (1..).zip(text.lines()).filter_map(|(number, line)| Line::new(path, number, line));
        if lines.clone().nth(MAX_LAYOUT_PARTS).is_some() {
            let cause = format!("there are over {MAX_LAYOUT_PARTS} lines");
            return Err(Error::new(path, cause, "check that it is the layout file you meant"));
        }
        let mut lines = lines
            .skip_while(|line| !line.keyword.starts_with('/'))
            .take_while(|line| line.keyword != "/end");
        let mut commands = BTreeMap::<_, Command>::new();
        while let Some(line) = lines.next() {
            if !line.keyword.starts_with('/') || line.keyword == "/}" {
                return Err(line.error("stands outside a block", "move or remove it"));
            }
            if let Some(earlier) = commands.get(&line.keyword) {
                return Err(
                    line.error(&format!("repeats line {}", earlier.line.number), "remove one")
                );
            }
            let mut body = Vec::new();
            if line.keyword.ends_with('{') {
                loop {
                    match lines.next() {
                        Some(end) if end.keyword == "/}" => break,
                        Some(inner) if !inner.keyword.starts_with('/') => body.push(inner),
                        _ => return Err(line.error("is not closed", "end the block with /}")),
                    }
                }
            }
            commands.insert(line.keyword.clone(), Command { line, body });
        }
        Ok(Self { path, commands })
    }

    pub fn optional(&self, keyword: &str) -> Option<&Line<'a>> {
        self.commands.get(keyword).map(|command| &command.line)
    }

    pub fn required(&self, keyword: &str) -> Result<&Line<'a>> {
        Ok(&self.block(keyword)?.line)
    }

    pub fn block(&self, keyword: &str) -> Result<&Command<'a>> {
        self.commands
            .get(keyword)
            .ok_or_else(|| Error::new(self.path, format!("there is no {keyword} line"), "add it"))
    }

    /// Refuses the first command that is not among `known`, lest a misspelt option be passed over.
    pub fn check_known(&self, known: &[&str]) -> Result<()> {
        let lines = self.commands.values().map(|command| &command.line);
        let unknown =
            lines.filter(|line| !known.contains(&&*line.keyword)).min_by_key(|line| line.number);
        unknown.map_or(Ok(()), |line| {
            Err(line.error("is not an AmbDec command", "correct or remove it"))
        })
    }
}

impl<'a> Line<'a> {
    fn new(path: &'a Path, number: usize, line: &'a str) -> Option<Self> {
        let mut words = line.split_whitespace().take_while(|word| !text::starts_comment(word));
        Some(Self {
            path,
            number,
            keyword: words.next()?.to_lowercase(),
            arguments: words.collect(),
        })
    }

    /// The argument at `index`, from 0, as `parse` reads it.
    pub fn argument<T>(
        &self,
        index: usize,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T> {
        let remedy = format!("give {expected}");
        let word = self.arguments.get(index).ok_or_else(|| self.error("lacks a value", &remedy))?;
        parse(word).ok_or_else(|| self.error(&format!("has \"{word:.40}\""), &remedy))
    }

    pub fn numbers(&self) -> Result<Vec<f64>> {
        (0..self.arguments.len())
            .map(|index| self.argument(index, "a number", text::number))
            .collect()
    }

    pub fn choice<T: Clone>(&self, choices: &[(&str, T)]) -> Result<T> {
        let expected = text::choice("", choices).err().unwrap_or_default();
        self.argument(0, &expected, |word| text::choice(word, choices).ok())
    }

    /// An error whose cause reads on from the keyword.
    pub fn error(&self, predicate: &str, remedy: &str) -> Error {
        self.blame(Fault::new(format!("{:.40} {predicate}", self.keyword), remedy))
    }

    pub fn blame(&self, fault: Fault) -> Error {
        fault.on_line(self.path, self.number)
    }
}
