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

        impl $crate::params::declaration::Group for $group {
            #[cfg(test)]
            fn title(&self) -> &'static str {
                concat!($($group_doc),*).trim()
            }

            fn declarations(&self) -> &'static [$crate::params::Declaration] {
                const ALL: &[$crate::params::Declaration] = &[$($crate::params::Declaration {
                    name: declare!(@name $field $($name)?),
                    kind: <$type as $crate::params::kind::Typed>::KIND,
                    meaning: concat!($($doc),*).trim_ascii(),
                    range: declare!(@range $type $(, $range)?),
                },)*];
                ALL
            }

            fn get(&self, name: &str) -> Option<$crate::params::Value> {
                match name {
                    $(declare!(@name $field $($name)?) => Some($crate::params::kind::Typed::to_value(&self.$field)),)*
                    _ => None,
                }
            }

            fn store(&mut self, name: &str, value: &$crate::params::Value) -> Result<(), String> {
                match name {
                    $(declare!(@name $field $($name)?) => self.$field = $crate::params::kind::Typed::read(value)?,)*
                    _ => return Err("no such parameter".into()),
                }
                Ok(())
            }
        }
    };
    (@name $field:ident) => { stringify!($field) };
    (@name $field:ident $name:literal) => { $name };
    (@range $type:ty) => { None };
    (@range $type:ty, $range:expr) => {{
        let range: std::ops::RangeInclusive<$type> = $range;
        Some((*range.start() as f64, *range.end() as f64))
    }};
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

        impl $crate::params::kind::Typed for $choice {
            const KIND: $crate::params::Kind = $crate::params::Kind::Choice(&[$($word),*]);

            fn read(value: &$crate::params::Value) -> Result<Self, String> {
                Ok([$(Self::$variant),*][$crate::params::kind::position_among(&[$($word),*], value)?])
            }

            fn to_value(&self) -> $crate::params::Value {
                self.word().into()
            }
        }
    };
}
