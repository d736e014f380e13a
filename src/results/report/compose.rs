//! Puts figures, tables and sentences into sections, one for each question.

use std::collections::BTreeMap;

use super::content::{Arrangement, Gallery, Page, Section, Topic};
use super::grid::{Panel, Parts};
use super::{bounds, headlines, ladder, overlay, rates, rivals, tally, transition, trend};
use crate::results::data::Data;
use crate::results::fits::Fit;
use crate::results::measurement::Source;
use crate::results::plot::figure::Figure;
use crate::system::parallel;

/// The figures of the first screen.
const OPENING: usize = 2;
/// Rows of so many dates are a history, and the page opens with their trend.
const NIGHTS: usize = 3;

#[derive(Default)]
struct Sections(BTreeMap<Topic, Section>);

impl Sections {
    fn get(&mut self, topic: Topic) -> &mut Section {
        self.0.entry(topic).or_insert_with(|| Section::new(topic))
    }

    /// Panels with one heading are small multiples.
    fn add(&mut self, Panel { topic, heading: title, is_folded, label, figure }: Panel) {
        let galleries = &mut self.get(topic).galleries;
        match galleries.iter_mut().find(|gallery| gallery.title == title) {
            Some(gallery) => gallery.panels.push((label, figure)),
            None => {
                let (arrangement, panels) = (Arrangement::Multiples, vec![(label, figure)]);
                galleries.push(Gallery { title, arrangement, is_folded, panels });
            }
        }
    }
}

pub(super) fn page(data: &Data, fits: &[Fit]) -> Page {
    let (rivals, mut unshown) = rivals::section(data);
    let ladders = [Source::Family, Source::File].map(|source| ladder::section(data, fits, source));
    let others =
        [trend::section(data), rivals].into_iter().chain(ladders).chain([bounds::section(data)]);
    let mut sections = Sections(others.map(|section| (section.topic, section)).collect());
    let lead = |topic: Topic| topic.names().0.to_owned();

    let (mut answers, mut opening) = (Vec::new(), Vec::<Figure>::new());
    if let Some(changes) = sections.get(Topic::Trend).galleries.first_mut()
        && data.dates.len() >= NIGHTS
    {
        opening.extend(changes.panels.drain(..).map(|(_, figure)| figure));
    }
    for headline in headlines::all(data, fits) {
        let section = sections.get(headline.topic);
        let mut figures = headline.figures.into_iter();
        opening.extend(figures.by_ref().take(usize::from(opening.len() < OPENING)));
        section.galleries.extend((figures.len() > 0).then(|| Gallery::large(figures)));
        let [whose, with] = match headline.solver {
            Some(name) => [format!(" ({name})"), format!("With {}: ", rivals::in_words(&name))],
            None => Default::default(),
        };
        section.sentences.push(with + &headline.sentence);
        section.tables.push(headline.table);
        answers.push((lead(headline.topic) + &whose, headline.sentence));
    }
    let crossings = transition::crossings(data);
    answers.extend(crossings.clone().map(|sentence| (lead(Topic::Transition), sentence)));
    sections
        .get(Topic::Transition)
        .sentences
        .extend(crossings.or_else(|| transition::balance(data)));
    for topic in [Topic::Trend, Topic::Solvers, Topic::Families, Topic::Files] {
        let section = sections.get(topic);
        if !section.sentences.is_empty() {
            answers.push((
                lead(topic),
                section.sentences.iter().take(2).cloned().collect::<Vec<_>>().join(" "),
            ));
        }
        // A study without random formulas opens with the first figures that it has.
        if let Some(gallery) = section.galleries.first_mut().filter(|_| opening.is_empty()) {
            let first = gallery.panels.drain(..gallery.panels.len().min(OPENING));
            opening.extend(first.map(|(_, figure)| figure));
        }
    }
    answers.push(("Verdicts".to_owned(), tally::summary(data)));
    answers.extend(tally::waiting(data).map(|sentence| ("Timing".to_owned(), sentence)));

    let random: Vec<_> =
        data.groups.keys().filter(|group| group.source == Source::Random).collect();
    for Parts { panels, tables, unshown: idle } in
        parallel::map(&random, |group| overlay::parts(data, fits, group))
    {
        unshown.extend(idle);
        panels.into_iter().for_each(|panel| sections.add(panel));
        tables.into_iter().for_each(|(topic, table)| sections.get(topic).details.push(table));
    }
    let evidence = sections.get(Topic::Evidence);
    (evidence.sentences, evidence.tables) = (tally::findings(data), vec![tally::verdicts(data)]);
    let method = sections.get(Topic::Method);
    (method.sentences, method.tables) =
        (vec![rates::METHOD.to_owned()], vec![tally::provenance(data)]);

    let mut sections: Vec<Section> = sections.0.into_values().collect();
    sections.retain(|section| !section.is_empty() || section.topic == Topic::Method);
    for section in &mut sections {
        section.galleries.retain(|gallery| !gallery.panels.is_empty());
        if section.galleries.iter().all(|gallery| gallery.is_folded) {
            section.galleries.iter_mut().take(1).for_each(|gallery| gallery.is_folded = false);
        }
    }
    Page {
        alerts: tally::alerts(data),
        answers,
        opening: Gallery::large(opening),
        sections,
        unshown,
    }
}
