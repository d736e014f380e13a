//! How size, density and atoms fix one another, in the shapes that have a density.
//!
//! Invariant: size = frame + atoms × (nodes an atom, which rise with the density). The atoms are
//! counted in thousandths, and the last one is used in proportion to its fraction, so formulas
//! change smoothly with the size. Settings that state the resulting density and number of atoms
//! give the same proportions again, and so the same formulas.

use crate::Error;
use crate::density::Density;
use crate::settings::{MAX_ATOMS, Settings, within};

/// A formula ends with a whole clause or transition, and so misses its size by up to so many nodes.
const ROUNDING: u64 = 4;

/// What a shape spends its nodes on, for one logic and depth.
pub(crate) trait Layout {
    /// The nodes that are there whatever the atoms.
    fn frame(&self) -> u64;

    /// The atoms that are there whatever the size. They are not among the thousandths.
    fn frame_atoms(&self) -> usize {
        0
    }

    /// The nodes that a thousand atoms add.
    fn nodes_per_thousand_atoms(&self, density: Density) -> u64;

    /// The smallest formula of this density. It does not fall as the density rises.
    fn least_size(&self, density: Density) -> u64;

    /// The density at which about half the formulas are satisfiable.
    fn threshold(&self) -> Density;

    /// The default density is lowered until it leaves so many thousandths of atoms.
    fn fewest_thousandths(&self) -> u64 {
        0
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Proportions {
    pub(crate) size: usize,
    pub(crate) density: Density,
    pub(crate) thousandths_of_atoms: usize,
    /// All atoms, with those of the frame.
    pub(crate) atoms: usize,
}

impl Proportions {
    pub(crate) fn new(layout: &dyn Layout, settings: &Settings) -> Result<Self, Error> {
        let asked = settings.size as u64;
        if let Some(atoms) = settings.atoms {
            let what = format_args!("the number of atoms of this {} formula", settings.shape);
            within(what, atoms, layout.frame_atoms() + 1..=MAX_ATOMS)?;
        }
        let stated = settings.atoms.map(|atoms| (atoms - layout.frame_atoms()) as u64);
        let density = match (settings.density, stated) {
            (Some(density), _) => density,
            (None, Some(atoms)) => {
                least_density(|density| thousandths(layout, asked, density) <= 1000 * atoms)
            }
            (None, None) => default_density(layout, asked),
        };
        let least = least_size(layout, density);
        if least > asked {
            return Err(too_small(settings, least));
        }
        let (mut size, mut share) = (asked, thousandths(layout, asked, density));
        if let Some(stated) = stated.filter(|&atoms| atoms != share.div_ceil(1000)) {
            (size, share) = (size_of(layout, density, stated), 1000 * stated);
            if size < least || size.abs_diff(asked) + ROUNDING > asked / 10 {
                return Err(mismatch(settings, stated as usize + layout.frame_atoms(), size));
            }
        }
        let [size, share] = [size, share].map(|n| usize::try_from(n).unwrap_or(usize::MAX));
        let atoms = share.div_ceil(1000) + layout.frame_atoms();
        let what = format_args!("the number of atoms at size {asked} and density {density}");
        within(what, atoms, 1..=MAX_ATOMS)?;
        Ok(Self { size, density, thousandths_of_atoms: share, atoms })
    }
}

/// The threshold, or the greatest density below it that a small formula has room for.
fn default_density(layout: &dyn Layout, size: u64) -> Density {
    let crowded = least_density(|density| {
        least_size(layout, density) > size
            || thousandths(layout, size, density) < layout.fewest_thousandths()
    });
    let roomy = Density::from_thousandths(crowded.thousandths() - 1);
    layout.threshold().min(roomy).max(Density::MIN)
}

/// The size that a density, by default the threshold, and a number of atoms give.
pub(crate) fn implied_size(layout: &dyn Layout, density: Option<Density>, atoms: usize) -> usize {
    let density = density.unwrap_or_else(|| layout.threshold());
    let atoms = atoms.min(MAX_ATOMS).saturating_sub(layout.frame_atoms());
    usize::try_from(size_of(layout, density, atoms as u64)).unwrap_or(usize::MAX)
}

fn least_size(layout: &dyn Layout, density: Density) -> u64 {
    layout.least_size(density).max(10 * ROUNDING)
}

fn size_of(layout: &dyn Layout, density: Density, atoms: u64) -> u64 {
    layout.frame() + atoms * layout.nodes_per_thousand_atoms(density) / 1000
}

fn thousandths(layout: &dyn Layout, size: u64, density: Density) -> u64 {
    size.saturating_sub(layout.frame()) * 1_000_000 / layout.nodes_per_thousand_atoms(density)
}

/// The least density that passes a test which all higher ones pass too, or else the greatest.
fn least_density(passes: impl Fn(Density) -> bool) -> Density {
    let (mut low, mut high) = (Density::MIN.thousandths(), Density::MAX.thousandths());
    while low < high {
        let middle = low.midpoint(high);
        if passes(Density::from_thousandths(middle)) { high = middle } else { low = middle + 1 }
    }
    Density::from_thousandths(low)
}

fn too_small(settings: &Settings, least: u64) -> Error {
    let Settings { size, shape, alternation, .. } = settings;
    let with = match (settings.density, settings.atoms) {
        (Some(density), _) => format!(" and density {density}"),
        (None, Some(atoms)) => format!(" with {atoms} atoms"),
        (None, None) => String::new(),
    };
    Error(format!(
        "size {size} is too small for the {shape} shape at alternation depth {alternation}{with}, \
         which needs size {least}"
    ))
}

fn mismatch(settings: &Settings, atoms: usize, implied: u64) -> Error {
    let Settings { size, shape, .. } = settings;
    Error(match settings.density {
        Some(density) => format!(
            "in the {shape} shape, density {density} and {atoms} atoms give size {implied}, not \
             {size}: any two of size, density and atoms fix the third, so leave one out"
        ),
        None => format!(
            "in the {shape} shape, no density gives size {size} with {atoms} atoms: \
             the nearest size is {implied}"
        ),
    })
}
