//! The lines of OBJ and MTL files, which share one syntax.

use std::borrow::Cow;

use crate::formats::text;

pub struct Statement<'a> {
    pub line: usize,
    whole: Cow<'a, str>,
}

/// A line that ends in a backslash goes on in the next.
pub fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut lines =
        (1..).zip(text.lines().map(str::trim)).filter(|line| !line.1.is_empty() && !line.1.starts_with('#'));
    std::iter::from_fn(move || {
        let (line, mut last) = lines.next()?;
        let mut joined = String::new();
        while let Some(start) = last.contains('\\').then(|| text::without_comment(last).strip_suffix('\\')).flatten() {
            joined.extend([start, " "]);
            last = lines.next().map_or("", |next| next.1);
        }
        Some(Statement { line, whole: if joined.is_empty() { last.into() } else { (joined + last).into() } })
    })
}

impl Statement<'_> {
    /// The keyword in lower case, and what follows it.
    pub fn split(&self) -> (Cow<'_, str>, &str) {
        let (keyword, rest) = first_word(&self.whole);
        let is_lower = !keyword.bytes().any(|byte| byte.is_ascii_uppercase());
        (if is_lower { keyword.into() } else { keyword.to_ascii_lowercase().into() }, rest)
    }
}

pub fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

pub fn words(rest: &str) -> std::str::SplitWhitespace<'_> {
    text::without_comment(rest).split_whitespace()
}

/// A name may hold spaces and `#`, as in 3ds Max's `Material #25`. So only a `#` that stands alone starts a comment.
pub fn name(rest: &str) -> &str {
    let quoted = |mark: char| Some(rest.strip_prefix(mark)?.split_once(mark)?.0);
    let is_space = |letter: Option<char>| letter.is_none_or(char::is_whitespace);
    let stands_alone =
        |&at: &usize| is_space(rest[..at].chars().next_back()) && is_space(rest[at + 1..].chars().next());
    let end = rest.match_indices('#').map(|found| found.0).find(stands_alone).unwrap_or(rest.len());
    quoted('"').or_else(|| quoted('\'')).unwrap_or(rest[..end].trim())
}
