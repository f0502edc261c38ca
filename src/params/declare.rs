//! The macros that declare parameters.

/// Declares a group of parameters: `field [as "name"]: type = default [, range];`, with the meaning as its doc comment.
macro_rules! declare {
    ($(#[doc = $group_doc:literal])* $group:ident {
        $($(#[doc = $doc:literal])* $field:ident $(as $name:literal)?: $type:ty = $default:expr $(, $range:expr)?;)*
    }) => {
        $(#[doc = $group_doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) struct $group {
            $($(#[doc = $doc])* pub $field: $type,)*
        }

        impl Default for $group {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }
    };
}

/// Declares the type of a parameter that is one of a few words.
macro_rules! choice {
    ($(#[doc = $doc:literal])* $choice:ident { $($variant:ident = $word:literal,)* }) => {
        $(#[doc = $doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum $choice {
            $($variant,)*
        }

        impl $choice {
            pub(crate) fn word(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }
        }
    };
}
