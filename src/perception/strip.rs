//! The returns in one column of a cloud that are one surface, and the noise that they show.

/// Returns in one column are one strip if they are within this distance, m, and this share of the range, and this many rows.
const SAME_STRIP: (f32, f32) = (0.05, 0.01);
const RING_GAP: usize = 8;
/// The nearest return of a strip may be too near by this many deviations of the noise.
const OUTLIER: f32 = 1.7;
/// The mean second difference of normal noise, in deviations. So few of them say little, and count as less noise.
const KINK_PER_DEVIATION: f32 = 1.95;
const FEW_KINKS: f32 = 20.0;

/// An upright strip of obstacle, in one column.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strip {
    pub column: usize,
    /// The level distance from the sensor.
    pub range: f32,
    /// Of its lowest and its highest return, in the robot's frame.
    pub heights: [f32; 2],
}

/// The returns that are being gathered into a strip.
#[derive(Clone, Copy)]
pub(super) struct Run {
    /// At the nearest of them.
    nearest: Strip,
    /// The range of the first, and the row and the range of the last with the step that led to it.
    first: f32,
    row: usize,
    last: f32,
    step: Option<f32>,
    /// Of all their ranges.
    sum: f32,
    count: f32,
}

impl Run {
    pub fn new(column: usize, row: usize, range: f32, height: f32) -> Self {
        let nearest = Strip { column, range, heights: [height; 2] };
        Self { nearest, first: range, row, last: range, step: None, sum: range, count: 1.0 }
    }

    pub fn goes_on_with(&self, row: usize, range: f32) -> bool {
        row - self.row <= RING_GAP && (range - self.first).abs() <= SAME_STRIP.0 + SAME_STRIP.1 * range
    }

    pub fn add(&mut self, row: usize, range: f32, height: f32, kinks: &mut Kinks) {
        let step = range - std::mem::replace(&mut self.last, range);
        (self.row, self.sum, self.count, self.nearest.heights[1]) = (row, self.sum + range, self.count + 1.0, height);
        self.nearest.range = if range < self.nearest.range { range } else { self.nearest.range };
        if let Some(before) = self.step.replace(step) {
            (kinks.sum, kinks.count) = (kinks.sum + (step - before).abs(), kinks.count + 1.0);
        }
    }

    /// It stands at the mean range, unless something juts out further than `noise` explains.
    pub fn strip(self, noise: f32) -> Strip {
        Strip { range: (self.sum / self.count).min(self.nearest.range + OUTLIER * noise), ..self.nearest }
    }
}

/// By how much each step in range differs from the one before it. On a plane that is only noise.
#[derive(Default)]
pub(super) struct Kinks {
    sum: f32,
    count: f32,
}

impl Kinks {
    /// The deviation of a range, m.
    pub fn noise(&self) -> f32 {
        self.sum / (self.count + FEW_KINKS) / KINK_PER_DEVIATION
    }
}
