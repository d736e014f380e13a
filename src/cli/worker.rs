//! `mulab worker`, which studies start for each run. It is no part of the interface.

use super::{CommandResult, Status};
use crate::harness::files;
pub(super) use crate::harness::study::worker::Order as Arguments;

pub(super) fn run(order: Arguments) -> CommandResult {
    files::print_line(order.carry_out()?)?;
    Ok(Status::Done)
}
