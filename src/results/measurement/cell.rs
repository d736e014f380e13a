//! One cell of a CSV file, written so that a spreadsheet keeps it and read as one leaves it.

/// A spreadsheet runs a cell that begins with one of these, unless an apostrophe precedes it.
const ACTIVE: [char; 5] = ['=', '+', '-', '@', '\''];

/// What a file's delimiter tells about its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    /// Semicolons: a comma in a number is the decimal mark.
    DecimalComma,
    /// Any other delimiter: a comma in a number may be either.
    Open,
}

pub(super) trait Cell {
    fn write(&self) -> String;

    /// Reads trimmed text in place, or says what is wrong with it.
    fn read(&mut self, text: &str, notation: Notation) -> Result<(), String>;
}

/// Text on one line, without the characters that HTML, SVG and terminals do not show as text.
pub(crate) fn plain_text(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// Text as a cell that stays text.
pub(crate) fn escape(text: &str) -> String {
    let text = plain_text(text);
    if text.trim_start().starts_with(ACTIVE) { format!("'{}", text.trim_start()) } else { text }
}

impl Cell for String {
    fn write(&self) -> String {
        escape(self)
    }

    fn read(&mut self, text: &str, _: Notation) -> Result<(), String> {
        self.clear();
        self.push_str(
            text.strip_prefix('\'').filter(|rest| rest.starts_with(ACTIVE)).unwrap_or(text),
        );
        Ok(())
    }
}

impl Cell for bool {
    fn write(&self) -> String {
        u8::from(*self).to_string()
    }

    fn read(&mut self, text: &str, notation: Notation) -> Result<(), String> {
        let mut number: Option<u64> = None;
        number.read(text, notation)?;
        *self = number.is_some_and(|number| number != 0);
        Ok(())
    }
}

impl Cell for Option<u64> {
    fn write(&self) -> String {
        self.map(|count| count.to_string()).unwrap_or_default()
    }

    fn read(&mut self, text: &str, notation: Notation) -> Result<(), String> {
        *self = match text.parse() {
            Ok(count) => Some(count),
            Err(_) if is_missing(text) => None,
            // A count has no fraction, so this mark groups thousands.
            Err(_) if could_be_grouped(text, '.') || could_be_grouped(text, ',') => {
                text.replace(['.', ','], "").parse().ok()
            }
            Err(_) => Some(number(text, notation)?.round() as u64),
        };
        Ok(())
    }
}

impl Cell for Option<f64> {
    fn write(&self) -> String {
        let text = self.map(|seconds| format!("{seconds:.6}")).unwrap_or_default();
        text.strip_suffix(".000000").map(str::to_owned).unwrap_or(text)
    }

    fn read(&mut self, text: &str, notation: Notation) -> Result<(), String> {
        *self = if is_missing(text) { None } else { Some(number(text, notation)?) };
        Ok(())
    }
}

/// A setting with a few decimal places, written as a person would.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Decimal(pub(crate) Option<f64>);

impl Cell for Decimal {
    fn write(&self) -> String {
        self.0.map(|value| value.to_string()).unwrap_or_default()
    }

    fn read(&mut self, text: &str, notation: Notation) -> Result<(), String> {
        self.0.read(text, notation)
    }
}

fn is_missing(text: &str) -> bool {
    matches!(text, "" | "NA" | "N/A" | "n/a" | "#N/A" | "NaN" | "nan" | "NULL" | "null")
}

/// Whether the text is digits in groups of three, such as `12,345`.
fn could_be_grouped(text: &str, mark: char) -> bool {
    let Some((first, rest)) = text.split_once(mark) else { return false };
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    (1..=3).contains(&first.len())
        && is_digits(first)
        && !first.starts_with('0')
        && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
}

/// A finite number that is not negative, with either decimal mark and any grouping of thousands.
fn number(text: &str, notation: Notation) -> Result<f64, String> {
    let value = match text.parse::<f64>() {
        Ok(value) => Some(value),
        Err(_) if notation == Notation::Open && could_be_grouped(text, ',') => {
            return Err("is ambiguous: write a decimal point, and no mark for thousands".into());
        }
        Err(_) => {
            let text = text.replace([' ', '\u{a0}', '\u{202f}', '\'', '’'], "");
            let comma_is_last = text.rfind(',') > text.rfind('.');
            let (thousands, decimal) = if comma_is_last { ('.', ',') } else { (',', '.') };
            text.replace(thousands, "").replace(decimal, ".").parse().ok()
        }
    };
    let value = value.filter(|value: &f64| value.is_finite() && *value >= 0.0);
    value.ok_or_else(|| "is not a number of zero or more".to_owned())
}

/// Gives an enum `ALL`, `name`, `Display`, and cells that hold its name in any case.
macro_rules! word_cell {
    ($type:ident) => {
        impl Cell for $type {
            fn write(&self) -> String {
                self.name().to_owned()
            }

            fn read(&mut self, text: &str, _: Notation) -> Result<(), String> {
                let found = Self::ALL.iter().find(|word| word.name().eq_ignore_ascii_case(text));
                *self = *found.ok_or_else(|| {
                    let words: Vec<&str> = Self::ALL.iter().map(|word| word.name()).collect();
                    format!("is not one of {}", words.join(", "))
                })?;
                Ok(())
            }
        }

        impl Cell for Option<$type> {
            fn write(&self) -> String {
                self.as_ref().map(Cell::write).unwrap_or_default()
            }

            fn read(&mut self, text: &str, notation: Notation) -> Result<(), String> {
                *self = None;
                if text.is_empty() {
                    Ok(())
                } else {
                    self.insert($type::ALL[0]).read(text, notation)
                }
            }
        }
    };
}
pub(super) use word_cell;

#[cfg(test)]
mod tests {
    use super::*;

    fn read<T: Cell + Default>(text: &str, notation: Notation) -> Option<T> {
        let mut cell = T::default();
        cell.read(text, notation).ok().map(|()| cell)
    }

    #[test]
    fn numbers_are_read_as_spreadsheets_write_them() {
        let seconds =
            [("0,125", 0.125), ("1,5E-03", 0.0015), ("1.234,5", 1234.5), ("1,234.5", 1234.5)];
        for (text, value) in seconds {
            assert_eq!(read(text, Notation::Open), Some(Some(value)), "{text}");
        }
        for text in ["1,200,000", "1.200.000", "1 200 000", "1,2E+06", "1200000.0"] {
            assert_eq!(read(text, Notation::Open), Some(Some(1_200_000_u64)), "{text}");
        }
        assert_eq!(read("1,250", Notation::DecimalComma), Some(Some(1.25)));
        for text in ["1,250", "-1", "inf", "soon"] {
            assert_eq!(read::<Option<f64>>(text, Notation::Open), None, "{text}");
        }
    }

    #[test]
    fn text_never_becomes_a_formula_and_comes_back_as_it_was() {
        for text in ["=1+1", "+x", "-x", "@x", "'=x", "'", "plain"] {
            let cell = text.to_owned().write();
            assert!(!cell.starts_with(['=', '+', '-', '@']));
            assert_eq!(read::<String>(&cell, Notation::Open).as_deref(), Some(text));
        }
        assert_eq!(escape("\t=a\nb"), "'=a b");
    }
}
