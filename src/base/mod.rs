//! What every layer needs and none owns: typed indices, flat lists, input files, time.

pub(crate) mod control;
pub(crate) mod index;
pub(crate) mod lists;
