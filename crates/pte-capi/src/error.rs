//! How a call fails: a code for the program, and a message for its user.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How a call ended: `PTE_SUCCESS`, or a `PTE_ERROR_` code that `pte_last_error` explains.
pub type pte_error = i32;

/// The call did its work. Whether a cell has a solution is told by its `pte_status`.
pub const PTE_SUCCESS: pte_error = 0;
/// An argument is null, misshapen, overlapping or otherwise unusable.
pub const PTE_ERROR_ARGUMENT: pte_error = 1;
/// The materials could not be read, or the bytes are not those of a closure.
pub const PTE_ERROR_MATERIALS: pte_error = 2;
/// The threads could not be started.
pub const PTE_ERROR_THREADS: pte_error = 3;
/// The state given to `pte_admits` or `pte_limit` is not one that it can start from.
pub const PTE_ERROR_STATE: pte_error = 4;
/// A bug in this library.
pub const PTE_ERROR_INTERNAL: pte_error = 5;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Why this thread's last failed call failed, in UTF-8; empty if none has. Never null. The text lasts
/// until the next failure on this thread.
#[unsafe(no_mangle)]
pub extern "C" fn pte_last_error() -> *const c_char {
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

pub(crate) struct Failure {
    code: pte_error,
    message: String,
}

impl Failure {
    #[cold]
    pub fn new(code: pte_error, message: impl Display) -> Self {
        let message = message.to_string();
        Self { code, message }
    }

    pub fn argument(message: impl Display) -> Self {
        Self::new(PTE_ERROR_ARGUMENT, message)
    }
}

/// Runs the body of an exported function, and turns a failure or a panic into its code.
#[inline]
pub(crate) fn guard(body: impl FnOnce() -> Result<(), Failure>) -> pte_error {
    let failure = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return PTE_SUCCESS,
        Ok(Err(failure)) => failure,
        Err(panic) => {
            let cause = panic.downcast_ref::<String>().map(String::as_str);
            let cause = cause.or(panic.downcast_ref::<&str>().copied());
            let cause = cause.unwrap_or("no cause was given");
            Failure::new(PTE_ERROR_INTERNAL, format!("a bug in pte: {cause}"))
        }
    };
    // An exit handler may call after the thread's storage is gone. It still gets the code.
    let _ = LAST_ERROR.try_with(|message| message.replace(c_string(&failure.message)));
    failure.code
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}
