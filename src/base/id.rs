//! Typed indices, so that one table's index cannot be used in another.

/// Declares a 32-bit index type.
macro_rules! id {
    ($(#[$meta:meta])* $name:ident) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            pub(crate) const fn new(index: usize) -> Self {
                assert!(index <= u32::MAX as usize, "a table outgrew its 32-bit index");
                Self(index as u32)
            }

            #[allow(dead_code, reason = "some ids only name things, and index no table")]
            pub(crate) const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

pub(crate) use id;
