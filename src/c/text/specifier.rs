//! The keywords that a declaration can start with.

use super::token::Token;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Specifier {
    /// A type, or a part of one such as `unsigned`.
    Type,
    /// `struct`, `union` or `enum`.
    Tag,
    /// `typeof`, which has its operand in brackets.
    TypeOf,
    /// A storage class, a qualifier or `inline`: it needs a type beside it.
    Modifier,
    /// An attribute or an alignment, which has its operands in brackets.
    Attribute,
}

pub(super) fn specifier(word: &str) -> Option<Specifier> {
    Some(match word {
        "void" | "char" | "short" | "int" | "long" | "float" | "double" | "signed" | "unsigned" | "_Bool"
        | "_Complex" | "__signed" | "__signed__" | "__complex" | "__complex__" | "__builtin_va_list"
        | "_Float16" | "_Float32" | "_Float32x" | "_Float64" | "_Float64x" | "_Float128" | "_Decimal32"
        | "_Decimal64" | "_Decimal128" | "__float128" | "__int128" => Specifier::Type,
        "struct" | "union" | "enum" => Specifier::Tag,
        "typeof" | "__typeof" | "__typeof__" => Specifier::TypeOf,
        "typedef" | "extern" | "static" | "auto" | "register" | "_Thread_local" | "__thread" | "const"
        | "__const" | "__const__" | "volatile" | "__volatile" | "__volatile__" | "restrict"
        | "__restrict" | "__restrict__" | "_Atomic" | "inline" | "__inline" | "__inline__" | "_Noreturn" => {
            Specifier::Modifier
        }
        "__attribute" | "__attribute__" | "_Alignas" => Specifier::Attribute,
        _ => return None,
    })
}

/// Whether the token can start a type name or a declaration.
pub(super) fn starts_type(token: &Token) -> bool {
    token.names_type || specifier(token.spelling()).is_some()
}

pub(super) fn is_asm(word: &str) -> bool {
    matches!(word, "asm" | "__asm" | "__asm__")
}

pub(super) fn is_attribute(word: &str) -> bool {
    matches!(word, "__attribute" | "__attribute__")
}

/// Whether it is a keyword that starts a statement which holds another.
pub(super) fn nests_statement(word: &str) -> bool {
    matches!(word, "if" | "switch" | "while" | "do" | "for")
}
