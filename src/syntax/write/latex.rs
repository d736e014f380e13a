//! LaTeX for math mode, which needs only `amsmath` and `amssymb`.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::layout::{self, Notation};
use crate::number::Rational;
use crate::syntax::tree::{Formula, Modality};

struct Latex;

/// The Greek letters that LaTeX has a command for.
const GREEK: &str = "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota \
    κ kappa λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma ς varsigma τ tau υ upsilon φ varphi χ chi \
    ϕ phi ϵ epsilon ϑ vartheta ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega";

const ACCENTS: [(char, &str); 10] = [
    ('\u{300}', "grave"),
    ('\u{301}', "acute"),
    ('\u{302}', "hat"),
    ('\u{303}', "tilde"),
    ('\u{304}', "bar"),
    ('\u{306}', "breve"),
    ('\u{307}', "dot"),
    ('\u{308}', "ddot"),
    ('\u{30a}', "mathring"),
    ('\u{30c}', "check"),
];

impl Notation for Latex {
    const TRUE: &str = r"\top";
    const FALSE: &str = r"\bot";
    const NOT: &str = r"\neg ";
    const CONNECTIVES: [&str; 4] = [r" \land ", r" \lor ", r" \rightarrow ", r" \leftrightarrow "];
    const BINDER: [&str; 3] = [r"\mu ", r"\nu ", r".\, "];
    const DEFINITION: [&str; 3] = [r"\mathbf{let}\ ", " = ", r";\ "];
    const LOCAL_DEFINITION: [&str; 3] = [r"\mathbf{let}\ ", " = (", r")\ \mathbf{in}\ "];
    const ASSUMPTION: [&str; 2] = [r"\mathbf{assume}\ ", r";\ "];
    const MODULO: &str = r" \mod ";
    const PATHS: [&str; 3] =
        [r" \mathbin{\mathsf{U}} ", r" \mathbin{\mathsf{W}} ", r" \mathbin{\mathsf{R}} "];
    const BRACES: [&str; 2] = [r"\{", r"\}"];
    const TIMES: &str = r" \cdot ";
    const RELATIONS: [&str; 5] = [" < ", r" \le ", " = ", r" \ge ", " > "];

    fn is_variable(_: &str) -> bool {
        true
    }

    /// Digits at the end become a subscript.
    fn name(name: &str) -> Cow<'_, str> {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let stem = if stem.len() < name.len() { stem } else { name.trim_end_matches(is_subscript) };
        let (stem, index) = if stem.is_empty() { (name, "") } else { name.split_at(stem.len()) };
        let index: String = index.nfkd().collect();
        let escaped: String = stem.chars().map(escape).collect();
        let stem = if stem.chars().count() == 1 && !stem.starts_with(is_subscript) {
            escaped
        } else {
            format!(r"\mathit{{{escaped}}}")
        };
        if index.is_empty() { stem.into() } else { format!("{stem}_{{{index}}}").into() }
    }

    fn variable(name: &str) -> Cow<'_, str> {
        Self::name(name)
    }

    fn modality(modality: &Modality, formula: &Formula) -> Cow<'static, str> {
        let index = layout::index::<Self>(modality, formula, r"\infty");
        match modality {
            Modality::Diamond(..) if index.is_empty() => r"\Diamond ".into(),
            Modality::Box(..) if index.is_empty() => r"\Box ".into(),
            Modality::Diamond(..) => format!(r"\langle {index} \rangle ").into(),
            Modality::Box(..) => format!("[{index}] ").into(),
            Modality::Force(_) => format!(r"\langle\!\langle {index} \rangle\!\rangle ").into(),
            Modality::Allow(_) => format!(r"[\![{index}]\!] ").into(),
        }
    }

    fn quantifier(step: &Modality, letter: &str, formula: &Formula) -> String {
        match step {
            Modality::Diamond(..) => format!(r"\mathsf{{E{letter}}}\,"),
            Modality::Box(..) => format!(r"\mathsf{{A{letter}}}\,"),
            _ => format!(r"{}\mathsf{{{letter}}}\,", Self::modality(step, formula)),
        }
    }

    fn measure(counts: bool, label: &str) -> String {
        let sign = if counts { r"\#" } else { r"\mathsf{P}" };
        if label.is_empty() {
            format!("{sign}(")
        } else {
            format!("{sign}_{{{}}}(", Self::name(label))
        }
    }

    fn number(number: &Rational) -> String {
        match number.denominator() {
            denominator if denominator.is_one() => number.to_string(),
            denominator => format!(r"\tfrac{{{}}}{{{denominator}}}", number.numerator()),
        }
    }

    fn power(exponent: u32) -> String {
        format!("^{{{exponent}}}")
    }
}

fn escape(character: char) -> String {
    match character {
        '_' | '#' | '$' | '%' | '&' | '{' | '}' | ' ' => format!(r"\{character}"),
        '\\' => r"{\backslash}".to_owned(),
        '^' => r"{\wedge}".to_owned(),
        '~' => r"{\sim}".to_owned(),
        'ß' => r"\text{\ss}".to_owned(),
        _ if is_subscript(character) => format!("{{}}_{{{}}}", character.nfkd()),
        _ if character.is_ascii() => character.to_string(),
        _ => match GREEK.split(' ').skip_while(|word| !word.starts_with(character)).nth(1) {
            Some(command) => format!(r"{{\{command}}}"),
            None => accented(character).unwrap_or_else(|| code_point(character)),
        },
    }
}

fn is_subscript(character: char) -> bool {
    ('₀'..='₉').contains(&character)
}

/// A Latin letter with the accents that math mode has.
fn accented(character: char) -> Option<String> {
    let mut parts = character.nfd();
    let letter = parts.next().filter(char::is_ascii_alphabetic)?;
    parts.try_fold(letter.to_string(), |inner, accent| {
        let (_, command) = ACCENTS.iter().find(|(known, _)| *known == accent)?;
        Some(format!(r"{{\{command}{{{inner}}}}}"))
    })
}

/// pdfLaTeX stops at a character for which it has no font.
fn code_point(character: char) -> String {
    format!(r"\text{{[U+{:04X}]}}", u32::from(character))
}

impl Formula {
    /// One line for math mode.
    pub(crate) fn to_latex(&self) -> String {
        layout::to_string::<Latex>(self, "")
    }
}
