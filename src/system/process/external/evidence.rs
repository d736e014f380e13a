//! The model or certificate that a solver leaves for us.
//!
//! It is checked against the text that the solver was given, read back as `mulab check` would read
//! it. So it has the names of that text, whichever the writer had to replace.

use std::io;
use std::path::{Path, PathBuf};

use super::{Call, ExternalSolver};
use crate::base::verdict::VerdictKind;
use crate::syntax::limits;
use crate::syntax::read::document::{Document, Reading};
use crate::system::claim::{Accepted, Claim, Rejection};
use crate::system::files;

use crate::{Formula, Options};

const MODEL: &str = "model.json";
const CERTIFICATE: &str = "certificate.txt";

/// The variables that tell a solver where to leave them.
pub(super) fn variables(folder: &Path) -> [(&'static str, PathBuf); 2] {
    [("MULAB_MODEL", folder.join(MODEL)), ("MULAB_CERTIFICATE", folder.join(CERTIFICATE))]
}

impl ExternalSolver {
    /// Checks what the call on `text` has left for its verdict, if it has left anything.
    pub(crate) fn evidence(
        &self,
        call: &Call,
        text: &str,
        limits: &Options,
    ) -> io::Result<Option<Result<Accepted, Rejection>>> {
        let (name, what) = match call.answer {
            Ok(VerdictKind::Sat) => (MODEL, "model"),
            Ok(VerdictKind::Unsat) => (CERTIFICATE, "certificate"),
            _ => return Ok(None),
        };
        let path = call.folder.path().join(name);
        let is_there = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        let Some(formula) = is_there.then(|| self.read_back(text)).flatten() else {
            return Ok(None);
        };
        let read = |text: String| match name {
            MODEL => text.parse().map(Claim::Model).map_err(|error| error.to_string()),
            _ => text.parse().map(Claim::Certificate).map_err(|error| error.to_string()),
        };
        let left = files::read_text(&path, limits::EVIDENCE_BYTES);
        let checked = match left.map_err(|error| error.to_string()).and_then(read) {
            Ok(claim) => claim.check(&formula, limits),
            Err(error) => Err(Rejection {
                cause: format!("gives a {what} that cannot be read"),
                detail: call.without_paths(&error),
            }),
        };
        if checked.is_err() {
            call.check_room()?;
        }
        Ok(Some(checked))
    }

    fn read_back(&self, text: &str) -> Option<Formula> {
        let reading = Reading { syntax: Some(self.syntax.0.reader()?), ..Reading::default() };
        let document = Document::new(text.to_owned(), reading);
        document.parse(document.entries.first()?).ok().map(|parsed| parsed.formula)
    }
}
