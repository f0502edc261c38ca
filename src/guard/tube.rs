//! From bounds on the velocity to a tube that holds the pose of every base.
//!
//! Summed over time, the bounds give those on the heading and on the distance gone. A base is at some distance along
//! its way no sooner than the fastest and no later than the slowest, so its heading there is one that the bounds allow
//! between those two times. Summed over the distance, these headings bound its position. So a base that only stops
//! sooner than another does not widen the tube. What is not motion along the way, such as a slide or the end of a move
//! in the other gear, is summed over time and added.

use std::array::from_fn;

use crate::geometry::{Interval, Point, Pose, Spread, left_of};
use crate::robot::{BaseModel, Envelope};

/// The tube has at most this many sections.
const MOST_SECTIONS: f64 = 16.0;

/// The bounds at one moment, or over some time. They are relative to the start, with x in the direction of travel.
#[derive(Clone, Copy, Debug)]
struct Mark {
    time: Interval,
    heading: Interval,
    curvature: Interval,
    aside: [Interval; 2],
}

impl Mark {
    #[inline]
    fn merge(self, other: Self, by: impl Fn(Interval, Interval) -> Interval) -> Self {
        Self {
            time: by(self.time, other.time),
            heading: by(self.heading, other.heading),
            curvature: by(self.curvature, other.curvature),
            aside: from_fn(|i| by(self.aside[i], other.aside[i])),
        }
    }
}

/// A stretch of the tube.
pub(super) struct Section {
    pub poses: Spread,
    /// When a base may be moving in it.
    pub time: Interval,
}

#[derive(Clone, Debug)]
pub(super) struct Tube {
    /// Each with the distance gone.
    marks: Vec<(Interval, Mark)>,
    start: Pose,
    /// The direction of travel in the robot's frame.
    course: Point,
    /// Whether the heading follows from the steering and the distance, as that of a car in one gear does.
    is_steered: bool,
}

impl Tube {
    pub fn new() -> Self {
        Self { marks: Vec::with_capacity(1024), start: Pose::default(), course: Point::x(), is_steered: false }
    }

    pub fn fill(&mut self, base: &BaseModel, envelope: &Envelope) {
        let (kinematics, first) = (base.limits.kinematics, envelope.steps[0]);
        let way = envelope.steps.iter().map(|step| Point::from_fn(|i, _| step.velocity[i].middle()) * step.duration);
        let way = way.sum::<Point>().component_mul(&Point::new(1.0, f64::from(kinematics.is_holonomic())));
        (self.start, self.course) = (base.pose(), way.try_normalize(1e-9).unwrap_or(Point::x()));
        let (time, mut gone, mut backwards) = (Interval::at(first.begins), Interval::ZERO, 0.0);
        let mut mark = Mark { time, heading: Interval::ZERO, curvature: first.curvature, aside: [Interval::ZERO; 2] };
        self.marks.clear();
        self.marks.push((gone, mark));
        for step in &envelope.steps {
            let [x, y, turn] = step.velocity.map(|velocity| velocity * step.duration);
            let (along, across) = (x * self.course.x + y * self.course.y, y * self.course.x - x * self.course.y);
            let back = along.map(|along| along.min(0.0));
            if back != Interval::ZERO || across != Interval::ZERO {
                let [cos, sin] = (mark.heading + turn * 0.5).cos_sin();
                mark.aside = [mark.aside[0] + back * cos - across * sin, mark.aside[1] + back * sin + across * cos];
            }
            (gone, backwards) = (gone + along.map(|along| along.max(0.0)), backwards - back.low);
            let time = Interval::at(step.begins + step.duration);
            mark = Mark { time, heading: mark.heading + turn, curvature: step.curvature, ..mark };
            self.marks.push((gone, mark));
        }
        self.is_steered = kinematics.slow_steering().is_some() && backwards < 1e-3 * kinematics.turning_radius();
    }

    /// The bounds over all the time in which some base has gone between `from` and `to`.
    #[inline(always)]
    fn during(&self, from: f64, to: f64) -> Mark {
        let marks = &self.marks;
        let at = |after: usize, distance: f64, end: fn(&Interval) -> f64| match marks.get(after.wrapping_sub(1)..=after)
        {
            Some([(before, early), (after, late)]) => {
                early.merge(*late, |a, b| a.lerp(b, (distance - end(before)) / (end(after) - end(before))))
            }
            _ => marks[after.min(marks.len() - 1)].1,
        };
        let first = marks.partition_point(|(gone, _)| gone.high < from);
        let end = marks.partition_point(|(gone, _)| gone.low <= to).max(first);
        let ends = at(first, from, |gone| gone.high).merge(at(end, to, |gone| gone.low), Interval::hull);
        marks[first..end].iter().fold(ends, |all, (_, mark)| all.merge(*mark, Interval::hull))
    }

    /// Its sections from the start on, each about `length` long.
    pub fn sections(&self, length: f64) -> impl Iterator<Item = Section> {
        let furthest = self.marks[self.marks.len() - 1].0.high;
        let count = (furthest / length).ceil().clamp(1.0, MOST_SECTIONS);
        let (length, ahead) = (furthest / count, self.start.frame().rotate(self.course));
        let to_world = move |x: f64, y: f64| ahead * x + left_of(ahead) * y;
        let (mut position, mut steered) = ([Interval::ZERO; 2], Interval::ZERO);
        (0..count as u32).map(move |i| {
            let [from, middle, to] = [0.0, 0.5, 1.0].map(|part| (f64::from(i) + part) * length);
            let Mark { time, mut heading, curvature, aside } = self.during(from, to + 1e-9);
            let course = if self.is_steered {
                let before = steered;
                steered = before + curvature * (length * self.course.x);
                heading = before.hull(steered);
                before.lerp(steered, 0.5)
            } else {
                // The heading half way stands for the mean. Where the turning is uneven, so may the middle of them all.
                let half_way = self.during(middle, middle).heading;
                half_way + Interval::between(0.0, heading.middle() - half_way.middle())
            };
            let bulge = length * (heading.radius() - course.radius()).clamp(0.0, 1.0) / 2.0;
            let step = course.cos_sin().map(|share| share * length);
            let [x, y] = from_fn(|i| position[i].middle() + step[i].middle() / 2.0 + aside[i].middle());
            position = from_fn(|i| position[i] + step[i]);
            let [long, wide] = from_fn(|i| position[i].radius() + aside[i].radius() + bulge);
            let offsets =
                [to_world(long, 0.0), to_world(0.0, wide), to_world(step[0].middle(), step[1].middle()) / 2.0];
            let pose = Pose::at(self.start.position() + to_world(x, y), self.start.yaw + heading.middle());
            Section { poses: Spread { pose, offsets, turn: heading.radius() }, time }
        })
    }
}
