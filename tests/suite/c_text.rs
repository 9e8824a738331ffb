//! Tests of c_text.
