//! Tests of the `analyze` command and of the library's public face. They are one binary, to link once.

mod annotated;
mod bench;
mod cases;
mod certificates;
mod command;
mod dot;
mod engine;
mod html;
mod json;
mod limits;
mod output;
mod precision;
mod programs;
mod run;
mod sarif;
mod summary;
mod support;
mod tools;
mod z3;
