//! From the text of a C file to its syntax tree: the preprocessor and the parser.
