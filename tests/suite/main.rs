//! Tests of the `analyze` command and of the library's public face. They are one binary, to link once.
