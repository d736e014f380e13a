//! Text that stays text in LaTeX, with no package and in any font encoding.

const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

/// A character that pdflatex cannot be trusted to have becomes a question mark.
pub(crate) fn escape(text: &str) -> String {
    let raised = |c: char| RAISED.chars().zip("0123456789-".chars()).find(|(high, _)| *high == c);
    let mut escaped = String::new();
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        if let Some((_, first)) = raised(c) {
            let rest = std::iter::from_fn(|| raised(characters.next_if(|&c| raised(c).is_some())?));
            let rest: String = rest.map(|(_, digit)| digit).collect();
            escaped += &format!("$^{{{first}{rest}}}$");
            continue;
        }
        escaped += &match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
            '\\' => "\\textbackslash{}".to_owned(),
            '~' | '^' => format!("\\{c}{{}}"),
            '[' | ']' | '*' => format!("{{{c}}}"),
            '<' | '>' | '|' => format!("${c}$"),
            '-' => "-{}".to_owned(),
            '−' => "$-$".to_owned(),
            '–' => "--".to_owned(),
            '×' => "$\\times$".to_owned(),
            '·' => "$\\cdot$".to_owned(),
            '≥' => "$\\geq$".to_owned(),
            '≈' => "$\\approx$".to_owned(),
            '∞' => "$\\infty$".to_owned(),
            'µ' | 'μ' => "$\\mu$".to_owned(),
            '…' => "\\dots{}".to_owned(),
            'Ð' | 'ð' | 'Þ' | 'þ' => "?".to_owned(),
            ' '..='~' | 'À'..='ÿ' => c.to_string(),
            _ if c.is_whitespace() => " ".to_owned(),
            _ => "?".to_owned(),
        };
    }
    escaped
}

#[cfg(test)]
mod tests {
    #[test]
    fn commands_become_text_and_powers_become_mathematics() {
        assert_eq!(super::escape("\\input{a_b} 5%"), "\\textbackslash{}input\\{a\\_b\\} 5\\%");
        assert_eq!(super::escape("×10⁻¹² 字"), "$\\times$10$^{-12}$ ?");
    }
}
