//! The constrainedness of a shape, as an exact decimal.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// How constrained the formulas of [`Shape::Clausal`](crate::Shape::Clausal) or
/// [`Shape::Automata`](crate::Shape::Automata) are: the higher, the fewer are satisfiable.
///
/// It is a decimal with at most three places, so it is stored and read back exactly.
///
/// ```
/// use mulab_generators::Density;
///
/// let density: Density = "4.250".parse()?;
/// assert_eq!((density.thousandths(), density.to_string().as_str()), (4250, "4.25"));
/// # Ok::<(), mulab_generators::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Density(u32);

impl Density {
    /// The least density that a generator takes: 0.001.
    pub const MIN: Self = Self(1);
    /// The greatest density that a generator takes: 1,000.
    pub const MAX: Self = Self(1_000_000);

    /// The density of so many thousandths.
    pub const fn from_thousandths(thousandths: u32) -> Self {
        Self(thousandths)
    }

    /// A thousand times the density.
    pub const fn thousandths(self) -> u32 {
        self.0
    }

    pub(crate) fn validate(self) -> Result<Self, Error> {
        if (Self::MIN..=Self::MAX).contains(&self) { Ok(self) } else { Err(out_of_range(self)) }
    }
}

fn out_of_range(density: impl fmt::Display) -> Error {
    Error(format!("the density must be from {} to {}, not {density}", Density::MIN, Density::MAX))
}

impl fmt::Display for Density {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{}.{:03}", self.0 / 1000, self.0 % 1000);
        f.pad(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl FromStr for Density {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (whole, places) = text.split_once('.').unwrap_or((text, ""));
        let mut digits = whole.bytes().chain(places.bytes()).peekable();
        if digits.peek().is_none() || !digits.all(|digit| digit.is_ascii_digit()) {
            return Err(Error(format!("a density is a decimal such as 4.25, not `{text}`")));
        }
        let places = places.trim_end_matches('0');
        if places.len() > 3 {
            return Err(Error(format!("a density has at most three decimal places, not `{text}`")));
        }
        let thousandths = format!("{whole}{places:0<3}").parse().map_err(|_| out_of_range(text))?;
        Self(thousandths).validate()
    }
}
