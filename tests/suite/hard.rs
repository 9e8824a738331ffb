//! Tests of hard.
