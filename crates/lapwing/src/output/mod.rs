//! Where results go: tables in memory, and the files of a folder.

pub(crate) mod file;
pub(crate) mod folder;
pub(crate) mod table;
