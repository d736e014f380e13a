//! What a report holds, apart from how it is set. All of it is plain text.

use super::table::Table;
use crate::results::plot::figure::{Body, Figure, Series};

pub(super) struct Page {
    pub(super) alerts: Vec<Alert>,
    /// Each with a word or two that lead it.
    pub(super) answers: Vec<(String, String)>,
    pub(super) opening: Gallery,
    pub(super) sections: Vec<Section>,
    /// Figures that say too little for the page, and are only written to `plots/`.
    pub(super) unshown: Vec<Figure>,
}

pub(super) struct Alert {
    pub(super) title: String,
    pub(super) items: Vec<String>,
}

/// The sections, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Topic {
    Trend,
    Transition,
    Size,
    Depth,
    Numbers,
    Settings,
    Families,
    Files,
    Bounds,
    Solvers,
    Evidence,
    Method,
}

impl Topic {
    /// Its name in the navigation, and its question.
    pub(super) fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Trend => ("Trend", "How has the cost changed from run to run?"),
            Self::Transition => {
                ("Transition", "Where do formulas turn from satisfiable to unsatisfiable?")
            }
            Self::Size => ("Size", "How does the cost grow with size?"),
            Self::Depth => ("Depth", "How does the cost grow with alternation depth?"),
            Self::Numbers => ("Numbers", "What do large numbers cost?"),
            Self::Settings => ("Settings", "What do atoms, labels and agents cost?"),
            Self::Families => ("Families", "How far does each scalable family get?"),
            Self::Files => ("Files", "What do the formulas from files cost?"),
            Self::Bounds => ("Bounds", "How large do automata and models get?"),
            Self::Solvers => ("Solvers", "How do the solvers compare?"),
            Self::Evidence => ("Evidence", "Can the verdicts be trusted?"),
            Self::Method => ("Method", "How was this measured?"),
        }
    }
}

pub(super) struct Section {
    pub(super) topic: Topic,
    pub(super) sentences: Vec<String>,
    pub(super) galleries: Vec<Gallery>,
    pub(super) tables: Vec<Table>,
    /// The tables that are folded away.
    pub(super) details: Vec<Table>,
}

impl Section {
    pub(super) fn new(topic: Topic) -> Self {
        Self {
            topic,
            sentences: Vec::new(),
            galleries: Vec::new(),
            tables: Vec::new(),
            details: Vec::new(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.galleries.iter().all(|gallery| gallery.panels.is_empty())
            && self.tables.iter().chain(&self.details).all(Table::is_empty)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrangement {
    /// Two to a row, each with its own axes.
    Large,
    /// Small multiples that share both axes.
    Multiples,
    /// Small multiples that share the y axis.
    Ladders,
}

/// Figures under one heading, with one legend.
pub(super) struct Gallery {
    pub(super) title: String,
    pub(super) arrangement: Arrangement,
    pub(super) is_folded: bool,
    /// Each with its label.
    pub(super) panels: Vec<(String, Figure)>,
}

impl Gallery {
    pub(super) fn large(figures: impl IntoIterator<Item = Figure>) -> Self {
        let panels = figures.into_iter().map(|figure| (figure.title.clone(), figure)).collect();
        Self { title: String::new(), arrangement: Arrangement::Large, is_folded: false, panels }
    }

    /// The figures with their axes shared, and with series of one name in one style.
    pub(super) fn aligned(&self) -> Vec<Figure> {
        let mut figures: Vec<Figure> =
            self.panels.iter().map(|(_, figure)| figure.clone()).collect();
        if self.arrangement == Arrangement::Large {
            return figures;
        }
        let (xs, ys): (Vec<_>, Vec<_>) =
            figures.iter().map(|figure| figure.extent().into()).unzip();
        let (mut xs, ys) = (xs.concat(), ys.concat());
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        let positive = || ys.iter().copied().filter(|&y| y > 0.0);
        let ys: Vec<f64> =
            [f64::min, f64::max].into_iter().filter_map(|pick| positive().reduce(pick)).collect();
        let shares_x = self.arrangement == Arrangement::Multiples
            && figures.windows(2).all(|pair| pair[0].x.scale == pair[1].x.scale);
        let names: indexmap::IndexSet<String> =
            figures.iter().flat_map(Figure::series).map(|series| series.name.clone()).collect();
        for figure in &mut figures {
            figure.y.covers.clone_from(&ys);
            if shares_x {
                figure.x.covers.clone_from(&xs);
            }
            if let Body::Lines { series, .. } = &mut figure.body {
                let named = |name: &String| {
                    let own = series.iter().find(|series| series.name == *name);
                    own.cloned().unwrap_or_else(|| Series::new(name, Vec::new()))
                };
                *series = names.iter().map(named).collect();
            }
        }
        figures
    }
}

impl Page {
    pub(super) fn figures(&mut self) -> impl Iterator<Item = &mut Figure> {
        let galleries = self.sections.iter_mut().flat_map(|section| &mut section.galleries);
        let panels = galleries.chain([&mut self.opening]).flat_map(|gallery| &mut gallery.panels);
        panels.map(|(_, figure)| figure).chain(&mut self.unshown)
    }

    pub(super) fn tables(&mut self) -> impl Iterator<Item = &mut Table> {
        let tables = self
            .sections
            .iter_mut()
            .flat_map(|section| section.tables.iter_mut().chain(&mut section.details));
        tables.filter(|table| !table.is_empty())
    }
}
