//! Indices with a type of their own, so that a place is never taken for a transition.

/// Declares a 32-bit index type that can subscript vectors and slices.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            #[inline]
            pub(crate) fn from_index(index: usize) -> Self {
                Self($crate::base::index::narrow(index))
            }

            #[inline]
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }

        $crate::base::index::index_type!(@subscript $name, Vec<T>);
        $crate::base::index::index_type!(@subscript $name, [T]);
    };
    (@subscript $name:ident, $container:ty) => {
        impl<T> std::ops::Index<$name> for $container {
            type Output = T;

            #[inline]
            fn index(&self, at: $name) -> &T {
                &self[at.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for $container {
            #[inline]
            fn index_mut(&mut self, at: $name) -> &mut T {
                &mut self[at.index()]
            }
        }
    };
}
pub(crate) use index_type;

/// The limits on files and programs keep every count far below 2³¹.
#[expect(clippy::cast_possible_truncation)]
#[inline]
pub(crate) fn narrow(count: usize) -> u32 {
    debug_assert!(u32::try_from(count).is_ok());
    count as u32
}
