//! The values along one axis of a study: a number, a list or a range.

use dashu::integer::UBig;
use mulab_generators::Parameter;
use serde::Deserialize;
use toml::Value;

/// The most values of a range.
const MOST: usize = 1_000_000;
/// The values of a range that states no end.
const OPEN_LENGTH: usize = 1000;

/// `3`, `[1, 2, "10^30"]`, `{ from = 2, to = 20, step = 2 }` or `{ from = 10, factor = 2 }`.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Numbers {
    pub(super) values: Vec<UBig>,
    /// Whether this is a range without `to`.
    pub(super) is_open: bool,
}

/// Like [`Numbers`], but a single number N stands for 1 to N.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Seeds(pub(super) Numbers);

impl Numbers {
    pub(super) fn one(value: usize) -> Self {
        Self { values: vec![value.into()], is_open: false }
    }

    /// The values of the key with this name, as machine integers.
    pub(super) fn small<T: for<'a> TryFrom<&'a UBig>>(&self, key: &str) -> Result<Vec<T>, String> {
        if self.is_open {
            return Err(format!("the range of `{key}` needs a `to`"));
        }
        let small =
            |value| T::try_from(value).map_err(|_| format!("`{key}`: {value} is too large"));
        self.values.iter().map(small).collect()
    }

    fn range(from: UBig, to: Option<UBig>, next: impl Fn(&UBig) -> UBig) -> Result<Self, String> {
        if next(&from) <= from {
            return Err("the range does not advance: `step` must be at least 1, or `factor` at least 2 and `from` at least 1".into());
        }
        let all = std::iter::successors(Some(from), |value| Some(next(value)));
        let values: Vec<UBig> = match &to {
            Some(to) => all.take_while(|value| value <= to).take(MOST + 1).collect(),
            None => all
                .take(OPEN_LENGTH)
                .take_while(|value| value.to_string().parse::<Parameter>().is_ok())
                .collect(),
        };
        if values.len() > MOST {
            return Err(format!("the range has more than {MOST} values"));
        }
        Ok(Self { values, is_open: to.is_none() })
    }

    fn from_table(table: &toml::Table) -> Result<Self, String> {
        if let Some(key) =
            table.keys().find(|key| !["from", "to", "step", "factor"].contains(&key.as_str()))
        {
            return Err(format!(
                "unknown key `{key}`, expected one of `from`, `to`, `step`, `factor`"
            ));
        }
        let get = |key: &str| table.get(key).map(number).transpose();
        let (from, to) = (get("from")?.ok_or("a range needs a `from`")?, get("to")?);
        match (get("step")?, get("factor")?) {
            (Some(_), Some(_)) => Err("a range has a `step` or a `factor`, not both".into()),
            (None, Some(factor)) => Self::range(from, to, |value| value * &factor),
            (step, None) => {
                Self::range(from, to, |value| value + step.as_ref().unwrap_or(&UBig::ONE))
            }
        }
    }
}

fn number(value: &Value) -> Result<UBig, String> {
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let number = text.parse::<Parameter>().ok().and_then(|number| number.to_string().parse().ok());
    number.ok_or_else(|| {
        format!("expected a whole number such as 12 or \"10^30\", from 0 to 10^1000, not {value}")
    })
}

impl TryFrom<Value> for Numbers {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let listed = |values: &[Value]| {
            Ok::<_, String>(Self {
                values: values.iter().map(number).collect::<Result<_, _>>()?,
                is_open: false,
            })
        };
        let numbers = match &value {
            Value::Table(table) => Self::from_table(table)?,
            Value::Array(values) => listed(values)?,
            single => listed(std::slice::from_ref(single))?,
        };
        let mut seen = std::collections::HashSet::new();
        match numbers.values.iter().find(|&value| !seen.insert(value)) {
            Some(value) => Err(format!("{value} is listed twice")),
            None if numbers.values.is_empty() => Err("there is no value in it".into()),
            None => Ok(numbers),
        }
    }
}

impl TryFrom<Value> for Seeds {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let counted = |count| {
            toml::Table::from_iter([("from".into(), 1.into()), ("to".into(), count)]).into()
        };
        Numbers::try_from(if value.is_integer() { counted(value) } else { value }).map(Self)
    }
}
