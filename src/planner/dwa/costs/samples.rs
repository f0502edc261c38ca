//! Several samples side by side, so that a term scores them all with each instruction.

use wide::CmpEq;

use crate::geometry::{Point, Twist};
use crate::robot::Limits;

/// A number for each sample.
pub(in crate::planner::dwa) type Lanes = wide::f32x8;
/// A point or a vector for each sample.
pub(super) type Points = [Lanes; 2];

/// `value` for every sample.
#[inline(always)]
pub(super) fn all(value: f64) -> Lanes {
    Lanes::splat(value as f32)
}

#[inline(always)]
pub(super) fn everywhere(point: Point) -> Points {
    [all(point.x), all(point.y)]
}

#[derive(Clone, Copy)]
pub(in crate::planner::dwa) struct Samples {
    pub vx: Lanes,
    pub vy: Lanes,
    pub wz: Lanes,
    pub speed: Lanes,
}

impl Samples {
    pub const COUNT: usize = 8;

    /// Lanes beyond the `twists` are at rest.
    pub fn new(twists: &[Twist]) -> Self {
        let [mut vx, mut vy, mut wz] = [[0.0; Self::COUNT]; 3];
        for (i, twist) in twists.iter().take(Self::COUNT).enumerate() {
            (vx[i], vy[i], wz[i]) = (twist.vx as f32, twist.vy as f32, twist.wz as f32);
        }
        let (vx, vy, wz) = (Lanes::new(vx), Lanes::new(vy), Lanes::new(wz));
        Self { vx, vy, wz, speed: (vx * vx + vy * vy).sqrt() }
    }

    /// As [`Limits::stopping_time`].
    #[inline(always)]
    pub(super) fn stopping_time(&self, limits: &Limits) -> Lanes {
        let braking = |velocity: Lanes, axis: usize| velocity.abs() * all(0.5 / limits.deceleration[axis]);
        all(limits.period) + braking(self.vx, 0).fast_max(braking(self.vy, 1)).fast_max(braking(self.wz, 2))
    }

    /// Where `duration` on each arc leads from the origin.
    #[inline(always)]
    pub(super) fn arc(&self, duration: Lanes) -> Frames {
        let half = self.wz * duration * 0.5;
        let (sin, cos) = half.sin_cos();
        let length = duration * half.cmp_eq(Lanes::ZERO).blend(Lanes::ONE, sin / half);
        let origin = [(cos * self.vx - sin * self.vy) * length, (sin * self.vx + cos * self.vy) * length];
        Frames { origin, ahead: [cos * cos - sin * sin, 2.0 * sin * cos] }
    }

    /// The points half way along `distance` of each arc, and at its end.
    #[inline(always)]
    pub(super) fn waypoints(&self, distance: f64) -> [Points; 2] {
        let half = self.arc(self.speed.cmp_eq(Lanes::ZERO).blend(Lanes::ZERO, all(distance / 2.0) / self.speed));
        let ([x, y], [cos, sin]) = (half.origin, half.ahead);
        [half.origin, [x + cos * x - sin * y, y + sin * x + cos * y]]
    }
}

/// A frame for each sample.
pub(super) struct Frames {
    pub origin: Points,
    pub ahead: Points,
}

impl Frames {
    #[inline(always)]
    pub fn to_local(&self, [x, y]: Points) -> Points {
        let (x, y, [cos, sin]) = (x - self.origin[0], y - self.origin[1], self.ahead);
        [cos * x + sin * y, cos * y - sin * x]
    }
}
