//! How large an input may be, and the stack that such an input needs.

use std::{panic, thread};

/// The size of a file, both as saved and as UTF-8.
pub const MAX_FILE_BYTES: usize = 128 << 20;

/// Names, literals, keywords and symbols in a file. There is room for a million variables with a
/// loop each. Memory follows tokens rather than bytes, so this and [`MAX_NAMES`] are what bound it.
pub(crate) const MAX_TOKENS: usize = 40_000_000;

/// Different names in a file.
pub(crate) const MAX_NAMES: usize = 2_000_000;

/// The depth of a program's tree. Each block, `else if`, bracket and operator is one level, but a
/// whole chain of `&&` or of `||` is only one.
pub(crate) const MAX_NESTING: usize = 10_000;

/// Digits in one literal. Reading a number takes time quadratic in its length.
pub(crate) const MAX_LITERAL_DIGITS: usize = 10_000;

/// Calls and loops that the engine is solving at one moment, each inside the one before.
pub(crate) const MAX_ANALYSIS_DEPTH: usize = 50_000;

/// Only the pages that are touched cost memory, but a system may cap the address space too.
const STACK_SIZES: [usize; 4] = [1 << 30, 256 << 20, 64 << 20, 16 << 20];

/// Runs `job` on a stack with room for recursion to [`MAX_NESTING`] levels, or on the caller's own
/// if the system grants no thread at all.
pub(crate) fn with_deep_stack<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    // A refused spawn drops its closure, so the closure only borrows the job.
    let mut job = Some(job);
    let mut run = || job.take().expect("a job is taken only by the attempt that runs it")();
    for size in STACK_SIZES {
        let outcome = thread::scope(|scope| {
            thread::Builder::new().stack_size(size).spawn_scoped(scope, &mut run).map(|thread| thread.join())
        });
        if let Ok(finished) = outcome {
            return finished.unwrap_or_else(|payload| panic::resume_unwind(payload));
        }
    }
    run()
}
