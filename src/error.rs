//! Why an input was refused.

/// An input that the controller cannot use. Its text names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InputError(pub(crate) String);

/// `Ok` if `holds`, else the error that `cause` words.
pub(crate) fn require(holds: bool, cause: impl FnOnce() -> String) -> Result<(), InputError> {
    if holds { Ok(()) } else { Err(InputError(cause())) }
}

/// No position or length is larger, in metres. It leaves room for Earth-centred and UTM frames.
pub(crate) const FARTHEST: f64 = 1e8;

/// Whether all of `values` are numbers within [`FARTHEST`].
pub(crate) fn in_range(values: &[f64]) -> bool {
    values.iter().all(|value| value.abs() <= FARTHEST)
}
