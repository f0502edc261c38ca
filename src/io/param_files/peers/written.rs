//! A controller's settings by name, for a translation that depends on more than one.

use std::collections::HashMap;

use crate::params::Value;
use crate::params::kind::Typed;

/// The value that counts for each name of the controller or the server.
pub(in crate::io::param_files) struct Written<'a>(pub HashMap<&'a str, &'a Value>);

impl Written<'_> {
    /// The setting called `name`, if there is one of this type.
    pub fn get<T: Typed>(&self, name: &str) -> Option<T> {
        T::read(self.0.get(name)?).ok()
    }

    /// Whether MPPI's motion model is of this kind. Newer files name an entry, whose plugin tells.
    pub fn moves_like(&self, kind: &str) -> bool {
        let model = self.get::<String>("motion_model").unwrap_or_else(|| "DiffDrive".into());
        self.get::<String>(&format!("{model}.plugin")).unwrap_or(model).to_lowercase().contains(kind)
    }
}
