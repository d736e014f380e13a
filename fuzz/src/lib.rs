//! Joins libFuzzer to the targets, whose bodies are in `mulab::fuzzing` so that `cargo test` can
//! replay their corpora.

use std::env;
use std::os::unix::process::CommandExt;
use std::process::Command;

use mulab::fuzzing::Target;

const HAS_DEFAULTS: &str = "MULAB_FUZZ_HAS_DEFAULTS";

/// Gives libFuzzer the options that suit a target. It reads them from the command line alone, so the
/// program starts again with them in front, where the user's own override them.
pub fn start_with_defaults(name: &str) {
    let option = match Target::named(name) {
        Target::Parsers | Target::Models => {
            concat!("-dict=", env!("CARGO_MANIFEST_DIR"), "/formulas.dict")
        }
        // Nearly every input is new to libFuzzer, whose entropic schedule then costs more than solving.
        _ => "-entropic=0",
    };
    let is_usable =
        option.strip_prefix("-dict=").is_none_or(|path| std::path::Path::new(path).is_file());
    if let (None, Ok(program), true) = (env::var_os(HAS_DEFAULTS), env::current_exe(), is_usable) {
        let error = Command::new(program)
            .arg(option)
            .args(env::args_os().skip(1))
            .env(HAS_DEFAULTS, "1")
            .exec();
        eprintln!("note: going on without {option}: {error}");
    }
}

/// Declares the fuzz target of this name.
#[macro_export]
macro_rules! target {
    ($name:literal) => {
        use libfuzzer_sys::arbitrary::{Arbitrary, Result, Unstructured};
        use mulab::fuzzing::Target;

        /// The bytes as they are. `cargo fuzz` shows them through `Debug`, after any kind of crash.
        struct Input<'a>(&'a [u8]);

        impl<'a> Arbitrary<'a> for Input<'a> {
            fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
                bytes.bytes(bytes.len()).map(Self)
            }
        }

        impl std::fmt::Debug for Input<'_> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(&Target::named($name).describe(self.0))
            }
        }

        libfuzzer_sys::fuzz_target!(
            init: $crate::start_with_defaults($name),
            |input: Input<'_>| Target::named($name).run(input.0)
        );
    };
}
