//! Tests of reasons.
