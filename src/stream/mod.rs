//! The stream: a header, chunks with checksums, and an end mark, over `Read` and `Write`.
//!
//! [`record`] and [`chunk`] are the format. [`frame`] puts the records in order, and [`reader`]
//! checks that order. [`compress`] and [`decompress`] run the chunks through the threads of
//! [`pipeline`], and an [`unpacker`] holds the window that they copy from. A [`cursor`] decodes on demand, and seeks by its [`bookmarks`]. [`mod@list`] reads
//! only headers, and [`mod@recover`] finds what is left after damage.
//!
//! Nothing here knows of paths or terminals.

mod bookmarks;
mod chunk;
mod compress;
mod compressed_base;
mod cursor;
mod decompress;
mod error;
mod escape;
mod filling;
#[cfg(test)]
mod fixtures;
#[cfg(any(test, fuzzing))]
pub mod forge;
mod frame;
mod history;
mod list;
mod pipeline;
mod reader;
mod record;
mod recover;
#[cfg(test)]
mod tests;
mod threads;
mod unpacker;
#[cfg(test)]
mod window_tests;

pub use compress::{Compressor, Original, Then};
pub use compressed_base::BaseOpener;
pub use cursor::{Cursor, SeekError};
pub use decompress::{Decompressor, WHOLE, stated_len};
pub use error::{Error, Refusal};
pub use filling::Filling;
pub use frame::Frame;
pub use list::{Census, Share, list};
pub use pipeline::Halt;
pub use reader::{Source, Totals, Unseekable, foreign};
pub use recover::{Finding, recover};
pub use threads::Threads;
pub use unpacker::Unpacker;
