//! JSON whose faults name their entry, with keys in any letter case.

use std::path::Path;

use serde_json::Value;

use crate::error::{Fault, InFile};
use crate::limits::{MAX_CHANNELS, MAX_LAYOUT_PARTS};
use crate::{Result, text};

/// The document, if a line of `text` starts like one; those above it are a title.
pub fn parse(text: &str, path: &Path) -> Option<Result<Value>> {
    let title = text.lines().position(|line| line.trim_start().starts_with('{'))?;
    let broken = |error: serde_json::Error| {
        let message = error.to_string();
        let detail = message.split(" at line ").next().unwrap_or_default();
        let cause = format!("the JSON is broken at column {} ({detail})", error.column());
        let remedy = "check the commas, quotes and brackets, use decimal points, and save as UTF-8";
        Fault::new(cause, remedy).on_line(path, title + error.line())
    };
    let json = tidied(text.splitn(title + 1, '\n').last()?).in_file(path);
    // `serde_json` bounds the nesting.
    Some(json.and_then(|json| serde_json::from_str(without_postscript(&json)).map_err(broken)))
}

/// Drops words after the document. More JSON there means that a bracket closed too soon.
fn without_postscript(json: &str) -> &str {
    let mut values = serde_json::Deserializer::from_str(json).into_iter::<serde::de::IgnoredAny>();
    let end = values.next().and_then(Result::ok).map_or(json.len(), |_| values.byte_offset());
    if json[end..].contains(['{', '}', '[', ']']) { json } else { &json[..end] }
}

/// Strict JSON on the same lines, from what hands leave: comments, a comma before a closing
/// bracket, backslashes that escape nothing, and the fence around pasted text.
fn tidied(json: &str) -> Result<String, Fault> {
    let (mut tidy, mut parts) = (String::with_capacity(json.len()), 0);
    // Where the last comma is in `tidy`, while only blanks have followed it.
    let mut comma = None;
    for line in json.lines().filter(|line| !line.starts_with("```")) {
        let (mut letters, mut is_quoted) = (line.chars().peekable(), false);
        while let Some(letter) = letters.next() {
            match letter {
                '"' => is_quoted = !is_quoted,
                '\\' if is_quoted => {
                    let escaped = letters.next_if(|&next| "\"\\/bfnrtu".contains(next));
                    tidy.extend([letter, escaped.unwrap_or('\\')]);
                    continue;
                }
                _ if is_quoted => {}
                '/' if letters.peek() == Some(&'/') => break,
                '{' | '[' => parts += 1,
                '}' | ']' => comma.into_iter().for_each(|at| tidy.replace_range(at..=at, " ")),
                _ => {}
            }
            if !letter.is_whitespace() {
                comma = (letter == ',' && !is_quoted).then_some(tidy.len());
            }
            tidy.push(letter);
        }
        tidy.push('\n');
    }
    if parts > MAX_LAYOUT_PARTS {
        let cause = format!("there are over {MAX_LAYOUT_PARTS} lists and objects");
        return Err(Fault::new(cause, "check that it is the layout file you meant"));
    }
    Ok(tidy)
}

/// A value, and what to call it in a message.
pub struct Entry<'a> {
    value: &'a Value,
    label: String,
}

impl<'a> Entry<'a> {
    pub fn root(value: &'a Value) -> Self {
        Self { value, label: String::new() }
    }

    pub fn optional(&self, key: &str) -> Option<Self> {
        let mut fields = self.value.as_object()?.iter();
        let (_, value) = fields
            .find(|(name, value)| name.trim().eq_ignore_ascii_case(key) && !value.is_null())?;
        let of = if self.label.is_empty() { "" } else { " of " };
        Some(Self { value, label: format!("\"{key}\"{of}{}", self.label) })
    }

    pub fn required(&self, key: &str) -> Result<Self, Fault> {
        self.optional(key).ok_or_else(|| self.fault(&format!("has no \"{key}\""), "add it"))
    }

    /// What `read` makes of a field, or `default` if there is none.
    pub fn field_or<T>(
        &self,
        key: &str,
        default: T,
        read: impl Fn(&Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.optional(key).map_or(Ok(default), |field| read(&field))
    }

    /// The elements of a list of 1 to `most`, each called `noun` and its number.
    pub fn list(&self, noun: &str, most: usize) -> Result<Vec<Self>, Fault> {
        let elements =
            self.value.as_array().ok_or_else(|| self.is_not("a list in square brackets"))?;
        if !(1..=most).contains(&elements.len()) {
            return Err(self
                .fault(&format!("has {} entries", elements.len()), &format!("give 1 to {most}")));
        }
        let entry = |(index, value)| Self {
            value,
            label: format!("{noun} {} of {}", index + 1, self.label),
        };
        Ok(elements.iter().enumerate().map(entry).collect())
    }

    pub fn number(&self) -> Result<f64, Fault> {
        let quoted = || text::number(self.value.as_str()?);
        self.value.as_f64().or_else(quoted).ok_or_else(|| self.is_not("a number"))
    }

    /// Reads an output counted from 1, and returns it counted from 0.
    pub fn channel(&self) -> Result<usize, Fault> {
        match self.number() {
            Ok(number)
                if number.fract() == 0.0 && (1.0..=MAX_CHANNELS as f64).contains(&number) =>
            {
                Ok(number as usize - 1)
            }
            _ => Err(self.is_not(&format!("a whole number from 1 to {MAX_CHANNELS}"))),
        }
    }

    pub fn flag(&self) -> Result<bool, Fault> {
        self.choice(&[("true", true), ("false", false), ("1", true), ("0", false)])
    }

    pub fn text(&self) -> String {
        self.value.as_str().map_or_else(|| self.value.to_string(), |text| text.trim().into())
    }

    pub fn choice<T: Clone>(&self, choices: &[(&str, T)]) -> Result<T, Fault> {
        text::choice(&self.text(), choices).map_err(|expected| self.is_not(&expected))
    }

    /// The value as Periphon would have written it: keys in lower case, numbers without quotes, and
    /// whole ones without a point.
    pub fn as_written(&self) -> Value {
        let child = |value| Self::root(value).as_written();
        match (self.value, self.value.as_f64().or_else(|| text::number(self.value.as_str()?))) {
            (Value::Object(fields), _) => fields
                .iter()
                .map(|(key, value)| (key.trim().to_lowercase(), child(value)))
                .collect(),
            (Value::Array(elements), _) => elements.iter().map(child).collect(),
            (_, Some(number)) if number.to_bits() == (number as u64 as f64).to_bits() => {
                (number as u64).into()
            }
            (value, number) => number.map_or_else(|| value.clone(), Value::from),
        }
    }

    pub fn fault(&self, predicate: &str, remedy: &str) -> Fault {
        Fault::new(format!("{} {predicate}", self.label), remedy)
    }

    pub fn is_not(&self, expected: &str) -> Fault {
        self.fault(&format!("is {:.40}", self.value.to_string()), &format!("give {expected}"))
    }
}
