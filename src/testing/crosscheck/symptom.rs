//! What stays the same in a failure's message, from one formula to the next.

/// Characters of a message that tell it from others.
const LENGTH: usize = 160;
/// A number after one of these words names a place or a kind of failure.
const NAMING: [&str; 8] = ["line", "code", "error", "assertion", "assert", "check", "bug", "case"];

/// The first line of a message, with `N` for each number that may depend on the input: a count, an
/// address or a process. The number of a source line stays, and so do the digits of a name.
pub(super) fn symptom(message: &str) -> String {
    let mut rest = message.lines().next().unwrap_or_default().trim();
    let mut masked = String::new();
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    while let Some(start) = rest.find(is_in_word) {
        let (gap, word) = rest.split_at(start);
        let (word, after) = word.split_at(word.find(|c| !is_in_word(c)).unwrap_or(word.len()));
        let earlier = masked.rsplit(|c| !is_in_word(c)).next().unwrap_or_default().to_lowercase();
        let is_place = gap == ":" && earlier != "n";
        let is_named = matches!(gap, " " | " #") && NAMING.contains(&earlier.as_str());
        let varies = word.starts_with(|c: char| c.is_ascii_digit()) && !is_place && !is_named;
        masked.extend([gap, if varies { "N" } else { word }]);
        rest = after;
    }
    masked.chars().chain(rest.chars()).take(LENGTH).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_and_addresses_go_but_places_and_names_stay() {
        for (message, expected) in [
            (
                "a.rs:10:5: the len is 3 but the index is 17",
                "a.rs:10:5: the len is N but the index is N",
            ),
            ("==4711== bad u64 at 0x7ffe12ab", "==N== bad u64 at N"),
            ("File \"a.ml\", line 7: error 2\nmore", "File \"a.ml\", line 7: error 2"),
            ("{error} 19:00:27:893 >> full", "{error} N:N:N:N >> full"),
        ] {
            assert_eq!(symptom(message), expected);
        }
    }
}
