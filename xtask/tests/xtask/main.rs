//! The generators, as a library and as a command.

mod generate;
