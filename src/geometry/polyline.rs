//! A chain of points, addressed by the distance along it.

use super::Point;

/// How far from `a` (0) to `b` (1) the point of that segment nearest to `point` lies.
#[inline]
pub(crate) fn segment_fraction(a: Point, b: Point, point: Point) -> f64 {
    let length_squared = (b - a).norm_squared();
    if length_squared > 0.0 { ((point - a).dot(&(b - a)) / length_squared).clamp(0.0, 1.0) } else { 0.0 }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Polyline {
    points: Vec<Point>,
    /// The distance along the chain to each point.
    stations: Vec<f64>,
}

impl Polyline {
    pub fn with_capacity(capacity: usize) -> Self {
        Self { points: Vec::with_capacity(capacity), stations: Vec::with_capacity(capacity) }
    }

    pub fn clear(&mut self) {
        self.points.clear();
        self.stations.clear();
    }

    pub fn truncate(&mut self, count: usize) {
        self.points.truncate(count);
        self.stations.truncate(count);
    }

    pub fn push(&mut self, point: Point) {
        self.stations.push(self.points.last().map_or(0.0, |last| self.length() + (point - last).norm()));
        self.points.push(point);
    }

    /// Replaces the points.
    pub fn assign(&mut self, points: impl IntoIterator<Item = Point>) {
        self.clear();
        points.into_iter().for_each(|point| self.push(point));
    }

    /// Replaces the points by evenly spaced ones along `other`, at most `spacing` apart.
    pub fn resample(&mut self, other: &Polyline, spacing: f64) {
        let count = (other.length() / spacing).ceil().max(1.0) as usize;
        self.assign((0..=count).map(|i| other.at(other.length() * i as f64 / count as f64)));
    }

    /// Lets `change` move the points.
    pub fn edit(&mut self, change: impl FnOnce(&mut [Point])) {
        change(&mut self.points);
        for i in 1..self.points.len() {
            self.stations[i] = self.stations[i - 1] + (self.points[i] - self.points[i - 1]).norm();
        }
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn stations(&self) -> &[f64] {
        &self.stations
    }

    pub fn length(&self) -> f64 {
        self.stations.last().copied().unwrap_or(0.0)
    }

    pub fn end(&self) -> Point {
        self.points.last().copied().unwrap_or_default()
    }

    /// The index of the last point at or before `station`.
    pub fn index_at(&self, station: f64) -> usize {
        self.stations.partition_point(|&s| s <= station).saturating_sub(1)
    }

    /// The point at `station`, which is held within the chain.
    pub fn at(&self, station: f64) -> Point {
        let i = self.index_at(station);
        let Some(next) = self.points.get(i + 1) else { return self.end() };
        let fraction = (station - self.stations[i]) / (self.stations[i + 1] - self.stations[i]);
        self.points[i].lerp(next, fraction.max(0.0))
    }

    /// The direction of the chord between two stations, if it has one.
    pub fn heading(&self, from: f64, to: f64) -> Option<f64> {
        let chord = self.at(to) - self.at(from);
        (chord.norm_squared() > 1e-12).then(|| chord.y.atan2(chord.x))
    }

    /// For each segment between two stations, the station nearest to `point` and its distance.
    pub fn projections(&self, point: Point, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        let last = self.points.len().saturating_sub(1);
        (self.index_at(from)..self.points.len().min(self.index_at(to) + 1)).map(move |i| {
            let next = last.min(i + 1);
            let (a, b, length) = (self.points[i], self.points[next], self.stations[next] - self.stations[i]);
            let along =
                (segment_fraction(a, b, point) * length).min(to - self.stations[i]).max(from - self.stations[i]);
            let foot = if length > 0.0 { a.lerp(&b, along / length) } else { a };
            (self.stations[i] + along, (foot - point).norm())
        })
    }

    /// The first station between two others that is nearest to `point`, and its distance.
    pub fn nearest(&self, point: Point, from: f64, to: f64) -> (f64, f64) {
        self.projections(point, from, to)
            .fold((from, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn corner() -> Polyline {
        let mut line = Polyline::default();
        line.assign([[0.0, 0.0], [2.0, 0.0], [2.0, 0.0], [2.0, 1.0]].map(Point::from));
        line
    }

    #[test]
    fn stations_are_held_within_the_chain() {
        assert_eq!([-1.0, 2.5, 9.0].map(|s| corner().at(s)), [[0.0, 0.0], [2.0, 0.5], [2.0, 1.0]].map(Point::from));
    }

    #[test]
    fn nearest_keeps_between_its_bounds() {
        assert_eq!(corner().nearest(Point::new(3.0, 0.5), 0.0, 3.0), (2.5, 1.0));
        assert_eq!(corner().nearest(Point::new(3.0, 0.0), 0.0, 1.0), (1.0, 2.0));
    }
}
