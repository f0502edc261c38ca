//! What every function needs at the boundary: pointers become references, and errors and panics become text.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::error::{InputError, require};

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// The cause of this thread's last failure.
pub(super) fn last_error() -> *const c_char {
    LAST_ERROR.try_with(|error| error.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// How a call failed. The cause is in [`last_error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    Refused,
    Panicked,
}

/// Runs `call` so that nothing unwinds out of it.
pub(super) fn contain<T>(call: impl FnOnce() -> Result<T, InputError>) -> Result<T, Failure> {
    let (failure, cause) = match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => (Failure::Refused, error.0),
        Err(panic) => {
            let words = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            (Failure::Panicked, format!("internal error, please report it: {}", words.unwrap_or("a panic")))
        }
    };
    // This fails only while the thread ends, when nobody is left to read the text.
    LAST_ERROR.try_with(|error| error.replace(c_string(&cause))).ok();
    Err(failure)
}

/// `text` for C, with any null character written out.
pub(super) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// The argument called `what`, unless it is null.
pub(super) fn given<T>(argument: Option<T>, what: &str) -> Result<T, InputError> {
    argument.ok_or_else(|| InputError(format!("the pointer to the {what} is null")))
}

/// # Safety
/// `first` is null or points to `count` values that outlive `'a`.
pub(super) unsafe fn slice<'a, T>(first: *const T, count: usize, what: &str) -> Result<&'a [T], InputError> {
    if count == 0 {
        return Ok(&[]);
    }
    given((!first.is_null()).then_some(()), what)?;
    require(count <= isize::MAX as usize / size_of::<T>(), || format!("{count} {what} cannot be in memory"))?;
    // SAFETY: the pointer is not null, the size is possible, and the caller vouches for the values.
    Ok(unsafe { std::slice::from_raw_parts(first, count) })
}

/// # Safety
/// `text` is null or points to a C string that outlives `'a`.
pub(super) unsafe fn text<'a>(text: *const c_char, what: &str) -> Result<&'a str, InputError> {
    given((!text.is_null()).then_some(()), what)?;
    // SAFETY: the pointer is not null, and the caller vouches for the string.
    let text = unsafe { CStr::from_ptr(text) };
    text.to_str().map_err(|_| InputError(format!("the {what} {text:?} is not UTF-8")))
}
