//! How much a run may keep.

/// The packed data of all runs. As Base64, with the page round it, that is under 19 MB.
const ALL_RUNS: usize = 13_500_000;
/// What a run's summary and tags take, beside its data.
const OVERHEAD: usize = 700;
/// A run is never given less, so a report of over 2,000 runs may grow beyond its size.
const LEAST: usize = 6_000;

/// One run's share of the file, in packed bytes. The counts that follow from it bound the memory while the run lasts;
/// the bytes themselves are enforced at its end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget(pub usize);

impl Budget {
    pub fn for_one_of(runs: usize) -> Self {
        Self((ALL_RUNS / runs.max(1)).saturating_sub(OVERHEAD).max(LEAST))
    }

    /// The packed bytes for samples and events. The frames get all that these leave.
    pub fn timeline(self) -> usize {
        self.0 * 3 / 5
    }

    pub fn samples(self) -> usize {
        (self.0 / 60).clamp(100, 120_000)
    }

    pub fn events(self) -> usize {
        (self.0 / 12).min(400_000)
    }

    /// The bytes of JSON that the frames may take before they are packed.
    pub fn frames(self) -> usize {
        (self.0 * 8).min(32_000_000)
    }

    /// How many candidates, or moving obstacles, a frame shows.
    pub fn shapes(self) -> usize {
        (self.0 / 1500).clamp(8, 100)
    }

    /// How many runs of equal cells a grid may have.
    pub fn grid_runs(self) -> usize {
        (self.0 / 12).min(100_000)
    }
}
