//! Putting `patchwave_impl` in front of every name that a module declares, but for the public ones.
//!
//! The library's files have plain names, which read best, and a user's shader may have the same
//! ones. A word is renamed wherever it stands, even as a local or a member, so meaning is kept.

use std::collections::HashSet;

use super::Piece;

/// `word` follows `patchwave`.
pub fn apply(pieces: &mut [Piece], word: &str) {
    let is_plain = |name: &&str| !name.to_lowercase().starts_with("patchwave");
    let lines = pieces.iter().flat_map(|piece| piece.text.lines());
    let names: HashSet<_> = lines.filter_map(declared_name).filter(is_plain).map(str::to_owned).collect();
    let capitals = word.to_uppercase();
    let prefixes = [
        format!("Patchwave{}{}", &capitals[..1], &word[1..]),
        format!("PATCHWAVE_{capitals}_"),
        format!("patchwave_{word}_"),
    ];
    for piece in pieces {
        piece.text = piece.text.lines().map(|line| renamed(line, &names, &prefixes)).collect();
    }
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The name that a line declares for the whole module. Such lines are not indented.
pub fn declared_name(line: &str) -> Option<&str> {
    let mut rest = line;
    while let Some(attribute) = rest.strip_prefix('@') {
        let has_arguments = attribute.trim_start_matches(is_in_word).starts_with('(');
        rest = attribute.split_once(if has_arguments { ") " } else { " " })?.1;
    }
    let rest = match rest.strip_prefix("var<") {
        Some(space) => space.split_once('>')?.1,
        None => ["fn ", "struct ", "const ", "override ", "alias ", "var "]
            .iter()
            .find_map(|word| rest.strip_prefix(word))?,
    };
    rest.trim_start().split(|letter| !is_in_word(letter)).next()
}

fn renamed(line: &str, names: &HashSet<String>, [of_types, of_constants, of_others]: &[String; 3]) -> String {
    let (code, comment) = line.split_at(line.find("//").unwrap_or(line.len()));
    let mut renamed = String::new();
    for token in code.split_inclusive(|letter| !is_in_word(letter)) {
        let word = token.trim_end_matches(|letter| !is_in_word(letter));
        if names.contains(word) {
            renamed += match (word.starts_with(char::is_uppercase), word.contains(char::is_lowercase)) {
                (true, true) => of_types,
                (true, false) => of_constants,
                (false, _) => of_others,
            };
        }
        renamed += token;
    }
    renamed + comment + "\n"
}
