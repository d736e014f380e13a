//! `mulab worker`, which studies start for each run. It is no part of the interface.

use super::{CommandResult, Status};
pub(super) use crate::study::worker::Order as Arguments;
use crate::system::files;

pub(super) fn run(order: Arguments) -> CommandResult {
    files::print_line(order.carry_out()?)?;
    Ok(Status::Done)
}
