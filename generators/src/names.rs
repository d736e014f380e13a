//! Enumerations whose members have names, for command lines and stored files.

/// Declares such an enumeration, with `ALL`, `name`, `Display` and `FromStr`.
macro_rules! named {
    (
        $(#[$meta:meta])* $kind:ident, $noun:literal:
        $($(#[$member_meta:meta])* $member:ident = $name:literal,)+
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $kind {
            $($(#[$member_meta])* $member,)+
        }

        impl $kind {
            /// Every member.
            pub const ALL: &[Self] = &[$(Self::$member),+];

            /// The name used on the command line and in stored files.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$member => $name,)+
                }
            }
        }

        impl std::fmt::Display for $kind {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $kind {
            type Err = $crate::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                Self::ALL.iter().copied().find(|member| member.name() == name).ok_or_else(|| {
                    let names = [$($name),+].join(", ");
                    $crate::Error(format!("unknown {} `{name}`; choose from {names}", $noun))
                })
            }
        }
    };
}

pub(crate) use named;
