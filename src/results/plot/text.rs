//! Numbers as a reader wants them.

/// A whole number with commas between thousands.
pub(crate) fn count(number: usize) -> String {
    indicatif::HumanCount(number as u64).to_string()
}

/// A count with its noun, which takes an s in the plural.
pub(crate) fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// Ten to a power, such as 10⁻³.
pub(crate) fn power_of_ten(exponent: i64) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised = |c: char| c.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    format!("10{}", exponent.to_string().chars().map(raised).collect::<String>())
}

/// A number to three significant digits, or whole, or with a power of ten if it is far from 1.
pub(crate) fn number(value: f64) -> String {
    if value == 0.0 || !value.is_finite() {
        return if value == 0.0 { "0" } else { "∞" }.to_owned();
    }
    let exponent = (value.abs().log10() + 1e-9).floor();
    if !(-3.0..6.0).contains(&exponent) {
        let (mantissa, power) =
            (number(value / 10_f64.powf(exponent)), power_of_ten(exponent as i64));
        return if mantissa == "1" { power } else { format!("{mantissa}·{power}") };
    }
    let text = format!("{value:.*}", (2.0 - exponent).max(0.0) as usize);
    let text =
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    text.replace('-', "−")
}

/// A number to two significant digits, for a sentence.
pub(crate) fn rough(value: f64) -> String {
    let value: f64 = format!("{value:.1e}").parse().unwrap_or(value);
    if (1e3..1e6).contains(&value) { count(value as usize) } else { number(value) }
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// Such as "a, b and c".
pub(crate) fn listed(mut names: Vec<String>) -> String {
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
}

/// A duration in the unit that suits it.
pub(crate) fn seconds(value: f64) -> String {
    match value {
        ..0.000_999_5 => format!("{} µs", number(value * 1e6)),
        ..0.999_5 => format!("{} ms", number(value * 1e3)),
        _ => format!("{} s", number(value)),
    }
}

/// Text cut to a length, with its end kept, where names tend to differ.
pub(crate) fn shortened(text: &str, length: usize) -> String {
    let characters: Vec<char> = text.chars().collect();
    if characters.len() <= length {
        return text.to_owned();
    }
    let (start, end) =
        (&characters[..length / 2], &characters[characters.len() - (length - 1) / 2..]);
    start.iter().chain(&['…']).chain(end).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        let shown = [0.0, 0.001, 1.0, 2.345_6, 100.0, 12_345.6, 1e30, 2.5e-7].map(number);
        assert_eq!(shown, ["0", "0.001", "1", "2.35", "100", "12346", "10³⁰", "2.5·10⁻⁷"]);
        assert_eq!([0.000_25, 0.25, 2.5].map(seconds), ["250 µs", "250 ms", "2.5 s"]);
    }
}
