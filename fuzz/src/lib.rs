//! Joins libFuzzer to the targets, whose bodies are in `mulab::fuzzing` so that `cargo test` can
//! replay their corpora.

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

        libfuzzer_sys::fuzz_target!(|input: Input<'_>| Target::named($name).run(input.0));
    };
}
