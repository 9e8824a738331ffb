//! Tests of c_oracle.
