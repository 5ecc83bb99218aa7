//! The choice between real files and generated data.

use std::collections::BTreeSet;
use std::fmt;
use std::path::PathBuf;
use std::sync::Mutex;

/// An input of the benchmarks. It is read from the folder that `ORACLES_SHARED` names if all its files
/// are there, and is otherwise generated. It prints as the name of whichever it is, for a title.
pub struct Dataset<T> {
    pub(crate) real_name: &'static str,
    /// From the top of the folder.
    pub(crate) files: &'static [&'static str],
    /// Is given those files, in their order.
    pub(crate) read: fn(&[PathBuf]) -> anyhow::Result<T>,
    pub(crate) generated_name: &'static str,
    pub(crate) generate: fn() -> T,
}

impl<T> Dataset<T> {
    /// Reads or generates it. A file that is there but cannot be read ends the program.
    pub fn load(&self) -> T {
        let Some(files) = self.real_files() else {
            self.warn_of_missing_files();
            return (self.generate)();
        };
        (self.read)(&files).unwrap_or_else(|error| {
            eprintln!("error: cannot use {}: {error:#}", self.real_name);
            std::process::exit(1)
        })
    }

    /// The real files, if they are all there.
    pub fn real_files(&self) -> Option<Vec<PathBuf>> {
        self.expected_files().filter(|files| files.iter().all(|file| file.exists()))
    }

    fn expected_files(&self) -> Option<Vec<PathBuf>> {
        let folder = PathBuf::from(std::env::var_os("ORACLES_SHARED")?);
        Some(self.files.iter().map(|file| folder.join(file)).collect())
    }

    fn warn_of_missing_files(&self) {
        static WARNED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
        for file in self.expected_files().unwrap_or_default() {
            if !file.exists() && WARNED.lock().unwrap().insert(file.clone()) {
                eprintln!(
                    "warning: {} is missing, so its tables use {}; docs/benchmarks.md says where \
                     the file comes from",
                    file.display(),
                    self.generated_name
                );
            }
        }
    }
}

impl<T> fmt::Display for Dataset<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_real = self.real_files().is_some();
        formatter.write_str(if is_real { self.real_name } else { self.generated_name })
    }
}
