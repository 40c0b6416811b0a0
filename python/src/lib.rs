//! The native half of the Python package. `huff/_huff.pyi` has its types.

mod errors;
mod file;
#[allow(unsafe_code, reason = "Python lends its buffers as pointers")]
mod memory;
mod settings;
mod signals;
mod whole;

#[pyo3::pymodule]
mod _huff {
    #[pymodule_export]
    use super::{
        errors::HuffError,
        file::{FileOptions, Reader, Writer},
        whole::{compress, decompress, decompress_into},
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals, reason = "Python knows it by this name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
