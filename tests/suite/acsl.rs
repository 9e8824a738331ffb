//! Tests of acsl.
