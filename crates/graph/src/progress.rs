use std::ops::ControlFlow;

/// How far a build has come. A build's callback gets it from any of the build's threads, and
/// returns [`ControlFlow::Break`] to cancel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a few words. Each stage counts from zero.
    pub stage: &'static str,
    /// Steps of this stage that are finished.
    pub done: u64,
    /// Steps in this stage.
    pub total: u64,
}

/// A progress callback asked to stop.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("the work was cancelled")]
pub struct Cancelled;

type Callback<'a> = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a;

/// A builder's optional progress callback. The default has none, and never cancels.
#[derive(Clone, Default)]
pub struct Reporter<'a>(Option<std::sync::Arc<Callback<'a>>>);

impl<'a> Reporter<'a> {
    /// Reports to `callback`.
    pub fn new(callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a) -> Self {
        Self(Some(std::sync::Arc::new(callback)))
    }

    /// Says that `done` of a stage's `total` steps are finished, and fails if the callback cancels.
    pub fn report(&self, stage: &'static str, done: usize, total: usize) -> Result<(), Cancelled> {
        let progress = Progress { stage, done: done as u64, total: total as u64 };
        match &self.0 {
            Some(callback) if callback(progress).is_break() => Err(Cancelled),
            _ => Ok(()),
        }
    }

    /// A callback that passes progress on to this one, for a build within a build.
    pub fn callback(&self) -> impl Fn(Progress) -> ControlFlow<()> + Send + Sync + use<'a> {
        let callback = self.0.clone();
        move |progress| callback.as_ref().map_or(ControlFlow::Continue(()), |it| it(progress))
    }

    /// Announces a stage, and returns what to call, from any thread, after each of its steps.
    pub fn stage(
        &self,
        stage: &'static str,
        total: usize,
    ) -> Result<impl Fn() -> Result<(), Cancelled> + Sync + '_, Cancelled> {
        self.report(stage, 0, total)?;
        // A lock rather than an atomic, so that the callback sees the counts in order.
        let done = std::sync::Mutex::new(0);
        Ok(move || {
            let mut done = done.lock().map_err(|_| Cancelled)?;
            *done += 1;
            self.report(stage, *done, total)
        })
    }
}

impl std::fmt::Debug for Reporter<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(if self.0.is_some() { "Some(..)" } else { "None" })
    }
}
