//! Columns of numbers, as people type them and as programs and spreadsheets write them.

use crate::error::Fault;
use crate::text;

/// No line is split further, however long it is.
const MAX_CELLS: usize = 256;

/// What a spreadsheet puts where a number should be. These start no comment.
const NO_NUMBER: [&str; 7] = ["#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!", "n/a"];

/// How a header names a column of frequencies.
pub const FREQUENCY_HEADINGS: [&str; 5] = ["f", "freq", "frequency", "hz", "khz"];

/// A line that holds more than separators and a comment.
#[derive(Clone)]
pub struct Row<'a> {
    /// Counted from 1.
    pub line: usize,
    /// Without quotes, and without empty ones at the end.
    pub cells: Vec<&'a str>,
    /// Whether more than spaces part the cells, which sets a table apart from a sentence.
    pub is_delimited: bool,
}

impl<'a> Row<'a> {
    /// The cell in a column, which is empty past the end of the row.
    pub fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).copied().unwrap_or_default()
    }

    /// The first column whose heading starts with one of `words`, in any letter case.
    pub fn column(&self, words: &[&str]) -> Option<usize> {
        self.cells.iter().position(|heading| {
            let first = heading.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty());
            words.iter().any(|word| word.eq_ignore_ascii_case(first.unwrap_or_default()))
        })
    }

    /// A cell too many may be half a number, which would shift all those after it.
    pub fn check_width(&self, most: usize) -> Result<(), Fault> {
        if self.cells.len() <= most {
            return Ok(());
        }
        Err(Fault::new(
            format!("there are more cells than {most}"),
            "remove any others and any thousands marks, and with decimal commas use semicolons",
        ))
    }

    /// A first row that is damaged must not pass for a title.
    fn starts_table(&self, least_columns: usize) -> bool {
        let numbers = self.cells.iter().filter(|cell| text::number(cell).is_some()).count();
        self.cells.len() >= least_columns
            && (self.cells.iter().all(|cell| is_numeral(cell)) || self.is_delimited && numbers >= 2)
    }
}

/// Rows of numbers below any title.
pub struct Table<'a, Rows> {
    /// The last line above the rows, if it has a cell for each of their columns.
    pub header: Option<Row<'a>>,
    pub rows: Rows,
}

/// Finds the table in `text`, which has `least_columns` or more.
pub fn table(text: &str, least_columns: usize) -> Table<'_, impl Iterator<Item = Row<'_>>> {
    // "1,5" is one number, unless there must be two or other lines part theirs by commas.
    let parted_by_commas = |line: &str| {
        separator(line, false) == Some(',') && cells(line, ',').into_iter().all(is_numeral)
    };
    let lone_comma_parts =
        least_columns > 1 || text.lines().map(without_comment).any(parted_by_commas);
    let mut rows = rows(text, lone_comma_parts).peekable();
    let above = std::iter::from_fn(|| rows.next_if(|row| !row.starts_table(least_columns))).last();
    let first_width = rows.peek().map_or(0, |row| row.cells.len());
    let header = above.filter(|above| {
        above.cells.len() == first_width || above.is_delimited && above.cells.len() > first_width
    });
    Table { header, rows }
}

/// Every line that has a cell. `lone_comma_parts` says that "1,5" is two.
pub fn rows(text: &str, lone_comma_parts: bool) -> impl Iterator<Item = Row<'_>> {
    let mut width = 0;
    let rows = (1..).zip(text.lines().map(without_comment)).map(move |(number, line)| {
        let mark = separator(line, lone_comma_parts);
        let mut cells = mark.map_or_else(|| cells_between_blanks(line, width), |c| cells(line, c));
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if cells.first().is_some_and(|cell| text::number(cell).is_some()) {
            width = cells.len();
        }
        Row { line: number, cells, is_delimited: mark.is_some() || line.contains('\t') }
    });
    rows.filter(|row| !row.cells.is_empty())
}

/// Splits a line at each `separator` that is not between quotes.
pub fn cells(line: &str, separator: char) -> Vec<&str> {
    let mut is_quoted = false;
    let parts = line.splitn(MAX_CELLS, |c| {
        is_quoted ^= c == '"';
        c == separator && !is_quoted
    });
    parts.map(unquoted).collect()
}

/// A frequency such as `1250`, `1 250 Hz` or `1,25k`.
pub fn hertz(cell: &str) -> Option<f64> {
    let cell = cell.to_lowercase();
    let number = cell.strip_suffix("hz").unwrap_or(&cell).trim_end();
    let (number, unit) = number.strip_suffix('k').map_or((number, 1.0), |number| (number, 1e3));
    let number = match number.trim().split_once(char::is_whitespace) {
        Some((thousands, rest)) if rest.split(['.', ',']).next()?.len() == 3 => {
            text::number(&[thousands, rest].concat())
        }
        _ => text::number(number),
    };
    number.map(|number| unit * number)
}

/// A cell as a message shows it.
pub fn shown(cell: &str) -> String {
    if cell.is_empty() { "missing".into() } else { format!("\"{cell:.24}\"") }
}

/// Whether a cell is meant for a number, be it readable or not.
pub fn is_numeral(cell: &str) -> bool {
    let bare = cell.trim_matches(['(', ')', '-', '−']).replace(',', ".");
    bare.chars().all(|c| c.is_numeric() || matches!(c, '.' | '．'))
        && (cell.is_empty() || !bare.is_empty())
        || bare.parse::<f64>().is_ok()
        || hertz(cell).is_some()
        || NO_NUMBER.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether `rest` of a line is nothing, a comment, or the fence around pasted text.
pub fn is_remark(rest: &str) -> bool {
    rest.is_empty()
        || ["#", "%", "*", "//", "```"].iter().any(|mark| rest.starts_with(mark))
            && !NO_NUMBER.iter().any(|word| rest.starts_with(word))
}

/// Also drops the separator that ends each line of a column copied from source code.
fn without_comment(line: &str) -> &str {
    let mut is_quoted = false;
    let comment = line
        .char_indices()
        .filter(|(_, c)| {
            is_quoted ^= *c == '"';
            !is_quoted && "#%*/`".contains(*c)
        })
        .map(|(at, _)| &line[at..])
        .find(|rest| is_remark(rest));
    line[..line.len() - comment.map_or(0, str::len)].trim().trim_end_matches([',', ';'])
}

/// The strongest separator in a line, or none if blanks part its cells.
fn separator(line: &str, lone_comma_parts: bool) -> Option<char> {
    let has_parting_comma = |word: &str| {
        word.contains(',')
            && (word.starts_with(',') || word.ends_with(',') || hertz(unquoted(word)).is_none())
    };
    let commas_part = line.split_whitespace().any(has_parting_comma)
        || lone_comma_parts && line.contains(',') && !line.contains(char::is_whitespace);
    let is_outside_quotes =
        |mark: &char| line.split('"').step_by(2).any(|part| part.contains(*mark));
    [';', '|'].into_iter().find(is_outside_quotes).or(commas_part.then_some(','))
}

/// Two tabs may only be lining up columns. They enclose an empty cell if the row is then as wide
/// as the one before.
fn cells_between_blanks(line: &str, width_before: usize) -> Vec<&str> {
    if !line.contains('\t') {
        return line.split_whitespace().take(MAX_CELLS).map(unquoted).collect();
    }
    let between_tabs = cells(line, '\t');
    if between_tabs.len() == width_before {
        return between_tabs;
    }
    let mut cells = Vec::new();
    for cell in between_tabs {
        if hertz(cell).is_none() && cell.split_whitespace().all(is_numeral) {
            cells.extend(cell.split_whitespace().take(MAX_CELLS));
        } else if !cell.is_empty() {
            cells.push(cell);
        }
    }
    cells
}

fn unquoted(cell: &str) -> &str {
    cell.trim().trim_matches('"').trim()
}
