//! Random formulas of PDL and game logic, printed with as few brackets as the notation allows.

use std::fmt;

pub(crate) const ATOMS: [&str; 2] = ["p", "q"];
pub(crate) const ACTIONS: [&str; 2] = ["a", "b"];

#[derive(Clone, Debug)]
pub(crate) enum Claim {
    Atom(&'static str),
    Not(Box<Claim>),
    And(Box<Claim>, Box<Claim>),
    Or(Box<Claim>, Box<Claim>),
    Diamond(Box<Program>, Box<Claim>),
    Box(Box<Program>, Box<Claim>),
}

#[derive(Clone, Debug)]
pub(crate) enum Program {
    Action(&'static str),
    Test(Box<Claim>),
    Sequence(Box<Program>, Box<Program>),
    Choice(Box<Program>, Box<Program>),
    Iteration(Box<Program>),
    Dual(Box<Program>),
    DemonChoice(Box<Program>, Box<Program>),
    DemonIteration(Box<Program>),
}

pub(crate) struct Draw<'a> {
    /// Whether Demon's operators may occur.
    pub(crate) games: bool,
    /// `choose(n)` is below `n`.
    pub(crate) choose: &'a mut dyn FnMut(usize) -> usize,
}

impl Draw<'_> {
    /// A diamond and a box with opposite goals, so that the verdict often hangs on their programs.
    pub(crate) fn contest(&mut self) -> Claim {
        let goal = self.claim(2);
        let (first, second) = (self.program(3), self.program(3));
        let second = match (self.choose)(4) {
            0 => second,
            1 => Box::new(Program::Choice(first.clone(), second)),
            2 => Box::new(Program::Sequence(second, first.clone())),
            _ => Box::new(Program::Iteration(first.clone())),
        };
        let opposite = Box::new(Claim::Box(second, Box::new(Claim::Not(goal.clone()))));
        let contest = Claim::And(Box::new(Claim::Diamond(first, goal)), opposite);
        Claim::And(Box::new(contest), self.claim(2))
    }

    fn claim(&mut self, depth: usize) -> Box<Claim> {
        Box::new(match if depth == 0 { 0 } else { (self.choose)(7) } {
            0 | 1 => Claim::Atom(ATOMS[(self.choose)(ATOMS.len())]),
            2 => Claim::Not(self.claim(depth - 1)),
            3 => Claim::And(self.claim(depth - 1), self.claim(depth - 1)),
            4 => Claim::Or(self.claim(depth - 1), self.claim(depth - 1)),
            5 => Claim::Diamond(self.program(depth), self.claim(depth - 1)),
            _ => Claim::Box(self.program(depth), self.claim(depth - 1)),
        })
    }

    fn program(&mut self, depth: usize) -> Box<Program> {
        let kinds = if self.games { 9 } else { 6 };
        Box::new(match if depth == 0 { 0 } else { (self.choose)(kinds) } {
            0 | 1 => Program::Action(ACTIONS[(self.choose)(ACTIONS.len())]),
            2 => Program::Test(self.claim(depth - 1)),
            3 => Program::Sequence(self.program(depth - 1), self.program(depth - 1)),
            4 => Program::Choice(self.program(depth - 1), self.program(depth - 1)),
            5 => Program::Iteration(self.program(depth - 1)),
            6 => Program::Dual(self.program(depth - 1)),
            7 => Program::DemonChoice(self.program(depth - 1), self.program(depth - 1)),
            _ => Program::DemonIteration(self.program(depth - 1)),
        })
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atom(name) => write!(f, "{name}"),
            Self::Not(claim) => write!(f, "!{claim}"),
            Self::And(left, right) => write!(f, "({left} & {right})"),
            Self::Or(left, right) => write!(f, "({left} | {right})"),
            Self::Diamond(program, goal) => write!(f, "<{program}>{goal}"),
            Self::Box(program, goal) => write!(f, "[{program}]{goal}"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Sequence,
    Postfix,
}

impl Program {
    /// The text, in brackets if it binds more loosely than its place needs.
    fn at(&self, needed: Binding) -> String {
        let binding = match self {
            Self::Choice(..) | Self::DemonChoice(..) => Binding::Choice,
            Self::Sequence(..) => Binding::Sequence,
            _ => Binding::Postfix,
        };
        if binding < needed { format!("({self})") } else { self.to_string() }
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Binding::{Postfix, Sequence};
        match self {
            Self::Action(name) => write!(f, "{name}"),
            Self::Test(claim) => match **claim {
                Claim::Atom(_) | Claim::And(..) | Claim::Or(..) => write!(f, "{claim}?"),
                _ => write!(f, "({claim})?"),
            },
            Self::Sequence(a, b) => write!(f, "{};{}", a.at(Sequence), b.at(Sequence)),
            Self::Choice(a, b) => write!(f, "{} + {}", a.at(Sequence), b.at(Sequence)),
            Self::DemonChoice(a, b) => write!(f, "{} ∩ {}", a.at(Sequence), b.at(Sequence)),
            Self::Iteration(body) => write!(f, "{}*", body.at(Postfix)),
            Self::Dual(body) => write!(f, "{}^d", body.at(Postfix)),
            Self::DemonIteration(body) => write!(f, "{}^x", body.at(Postfix)),
        }
    }
}
