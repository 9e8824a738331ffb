//! Positions in a program's tables. Each kind has its own type, so that they cannot be mixed up.

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(pub(crate) u32);

        impl $id {
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    FunctionId;
    StmtId;
    ExprId;
    CondId;
    PointId;
    CheckId;
    /// Local to a function. Parameters come first.
    SymbolId;
}

impl FunctionId {
    /// The top-level statements, which are held as a function without a name.
    pub(crate) const TOP_LEVEL: Self = Self(0);
}

/// Names a block that can be left from within. It differs from the label of every block around it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label(pub(crate) u32);
