//! The commands, run as users run them. One module a topic, in one binary, since each costs a link.
#![cfg(feature = "harness")]

mod solve;

mod certificates;
mod crosscheck;
mod dialects;
mod generate;
mod lab;
mod limits;
mod manual;
mod nights;
mod plot;
mod presets;
mod reports;
mod slurm;
mod steering;
mod studies;
