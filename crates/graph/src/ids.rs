/// Defines a typed index that displays as its number.
#[doc(hidden)]
#[macro_export]
macro_rules! typed_id {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        pub struct $name(u32);

        impl $name {
            /// The id with this number.
            #[inline]
            pub const fn new(number: u32) -> Self {
                Self(number)
            }

            /// Its number.
            #[inline]
            pub const fn get(self) -> u32 {
                self.0
            }

            /// Its number, for indexing a slice.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(formatter)
            }
        }
    };
}

typed_id! {
    /// A face of a [`TriangleMesh`](crate::TriangleMesh): its position, from 0, in the input.
    FaceId
}

typed_id! {
    /// A point of interest: its position, from 0, in the list that the index was given.
    PoiId
}

typed_id! {
    /// A sort of POI, such as fuel. The numbers mean whatever the caller likes.
    CategoryId
}
