//! Enums that are spelled by name on the command line and in both encodings.

/// Gives an enum `ALL`, `name`, `Display` and `FromStr`, from one table.
macro_rules! named {
    ($type:ident, $what:literal, { $($variant:ident => $name:literal,)+ }) => {
        impl $type {
            #[doc = concat!("Every ", $what, ".")]
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name, which [`str::parse`] reads back.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = crate::Error;

            fn from_str(name: &str) -> Result<Self, crate::Error> {
                match name {
                    $($name => Ok(Self::$variant),)+
                    _ => Err(crate::Error::unknown($what, name)),
                }
            }
        }
    };
}

pub(crate) use named;
