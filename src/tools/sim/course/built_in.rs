//! The courses inside the program.

macro_rules! courses {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../../courses/", $name, ".yaml")))),*]
    };
}

/// The name and the text of each.
pub(crate) const BUILT_IN: [(&str, &str); 4] = courses!("demo", "warehouse", "crossing", "car_park");
