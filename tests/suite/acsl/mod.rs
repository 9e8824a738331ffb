//! The formats that write C: `acsl` against Frama-C's WP, and `harness` against GCC.

mod contracts;
mod harness;
