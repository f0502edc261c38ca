//! The ways of the obstacles that were published or tracked.

use crate::geometry::{Point, Shape};
use crate::io::inputs::Observation;
use crate::world::Obstacle;

/// A way has a point about this often, s.
const PERIOD: f64 = 0.25;
/// An obstacle that has not been heard of for this long is another when it comes back, s.
const LOST: f64 = 1.5;
/// A published one is the same as before if it is within its radius and this much of where it was heading, m.
const GATE: f64 = 0.3;

/// One obstacle through time.
pub(super) struct Mover {
    /// Each place at which it was seen, with the time from the course's start. The last is the latest.
    pub way: Vec<(f64, Point)>,
    pub first_velocity: Point,
    /// Its outline, for as long as it has never moved.
    pub standing: Option<Shape>,
    radii: Vec<f64>,
    velocity: Point,
    track: Option<u64>,
}

impl Mover {
    /// The median, since a tracker's radius jumps as legs part and close.
    pub fn radius(&self) -> f64 {
        let mut radii = self.radii.clone();
        *radii.select_nth_unstable_by(self.radii.len() / 2, f64::total_cmp).1
    }

    fn last(&self) -> (f64, Point) {
        self.way[self.way.len() - 1]
    }
}

#[derive(Default)]
pub(super) struct Movers(pub Vec<Mover>);

impl Movers {
    /// Takes in the obstacles of a cycle that is `time` seconds into the course.
    pub fn look(&mut self, time: f64, scene: &Observation) {
        let mut free: Vec<usize> = (0..self.0.len()).filter(|&at| time - self.0[at].last().0 < 2.0 * LOST).collect();
        for obstacle in scene.obstacles.iter() {
            // A track that only coasts stays at the time when it was last seen.
            let seen = if obstacle.track.is_some() { obstacle.time.min(scene.input.time) } else { scene.input.time };
            let ((centre, radius), at) = (obstacle.bounding_circle(), time - (scene.input.time - seen));
            let (place, track) = (centre + obstacle.shift(seen), obstacle.track.map(|(id, _)| id));
            let miss = |mover: &Mover| (mover.last().1 + mover.velocity * (at - mover.last().0) - place).norm();
            let is_it = |mover: &Mover| {
                mover.track == track && (track.is_some() || (miss(mover) < radius + GATE && at - mover.last().0 < LOST))
            };
            let candidates = (0..free.len()).filter(|&slot| is_it(&self.0[free[slot]]));
            match candidates.min_by(|&a, &b| miss(&self.0[free[a]]).total_cmp(&miss(&self.0[free[b]]))) {
                Some(slot) => self.0[free.swap_remove(slot)].follow(at, place, obstacle),
                None => self.0.push(Mover {
                    way: vec![(at, place)],
                    first_velocity: obstacle.velocity,
                    standing: obstacle.stands().then(|| obstacle.shape.clone()),
                    radii: vec![radius],
                    velocity: obstacle.velocity,
                    track,
                }),
            }
        }
    }
}

impl Mover {
    fn follow(&mut self, time: f64, place: Point, obstacle: &Obstacle) {
        if time <= self.last().0 + PERIOD / 25.0 {
            return;
        }
        if matches!(self.way[..], [.., (before, _), (last, _)] if last - before < PERIOD) {
            self.way.pop();
        } else {
            self.radii.push(obstacle.bounding_circle().1);
        }
        self.way.push((time, place));
        self.velocity = obstacle.velocity;
        self.standing.take_if(|_| (place - self.way[0].1).norm() > GATE);
    }
}
