//! The speed from which the robot can stop for somebody who does what no prediction foretells.
//!
//! People turn back, step aside and come round corners. So the robot is never so fast that somebody could walk to the
//! place where it would stop before it has all but stopped there. That holds for everybody who is tracked, for what
//! has only just appeared and, where people have lately been seen, for every hidden place from which one could walk there.

use super::avoidance::HALF_A_PERSON;
use super::hideouts::{self, LEG_ROOM};
use crate::geometry::Point;
use crate::route::Request;
use crate::route::path::Path;
use crate::world::Obstacle;

/// Nobody steps nearer than this before a robot that moves, m.
const SHYNESS: f64 = 0.1;
/// Somebody who comes into view or turns is noticed after about this long, s.
const NOTICING: f64 = 0.3;
/// The speed rises again with this time constant, s. It bridges a track that is lost, and the moment in which
/// somebody steps out from behind another.
const RELEASE: f64 = 1.0;
/// Hidden places count once something has been seen to walk for the first of these times, which a false track is
/// not, and until the second has passed without, s.
const PROOF: f64 = 1.0;
const COMPANY: f64 = 60.0;
/// Hidden places are looked for anew after this long, s.
const LOOK_EVERY: f64 = 0.125;
/// The speed is found by halving its range this often.
const HALVINGS: usize = 5;

#[derive(Debug, Default)]
pub(in crate::route) struct Caution {
    /// It grows while somebody walks in view, and fades, s.
    company: f64,
    /// How much of the top speed is given up, m/s, and the place of somebody, seen or not, whom that is for.
    slowing: f64,
    culprit: Point,
    hideouts: Vec<Point>,
    looked_at: f64,
}

impl Caution {
    /// Whether people have lately been seen to walk.
    pub fn has_company(&self) -> bool {
        self.company > PROOF
    }

    /// The speed along `path`, and whom it is for.
    pub fn speed(&mut self, request: &Request, path: &Path) -> Option<(f64, Point)> {
        let Request { params, world, body, limits, mode, pose, time, .. } = *request;
        let walking = Some(params.people.walking_speed).filter(|&speed| speed > 0.0)?;
        let walks =
            |other: &Obstacle| other.velocity.norm() > walking / 2.0 && time - other.time < limits.delay + NOTICING;
        let change = if world.moving().iter().any(walks) { 1.0 } else { -PROOF / COMPANY };
        self.company = (self.company + change * limits.period).clamp(0.0, 2.0 * PROOF);
        let top = limits.top_speed(false).max(limits.top_speed(true));
        if !self.has_company() {
            self.hideouts.clear();
        } else if !(0.0..LOOK_EVERY).contains(&(time - self.looked_at)) {
            let lasts = NOTICING + limits.delay + top / limits.deceleration[0];
            let range = body.shape.outer_radius() + lasts * (walking + top / 2.0);
            hideouts::find(&world.field, pose.position(), range.min(mode.view), &mut self.hideouts);
            self.looked_at = time;
        }
        self.slowing *= (-limits.period / RELEASE).exp();
        let (mut safe, mut fast) = (0.0, (top - self.slowing).max(0.0));
        if let Some(place) = self.first_there(request, path, fast) {
            self.culprit = place;
            for _ in 0..HALVINGS {
                let speed = (safe + fast) / 2.0;
                *if self.first_there(request, path, speed).is_some() { &mut fast } else { &mut safe } = speed;
            }
            self.slowing = top - safe;
        }
        (self.slowing > 0.01 * top).then_some(((top - self.slowing).max(0.0), self.culprit))
    }

    /// Where somebody is, or may be, who could get in front of the robot before it has stopped from `speed`.
    fn first_there(&self, request: &Request, path: &Path, speed: f64) -> Option<Point> {
        let Request { params, world, body, limits, time, .. } = *request;
        let (braking, delay) = (limits.deceleration[0], limits.delay + limits.easing(0));
        let way = speed * (delay + speed / (2.0 * braking)) - SHYNESS;
        if way <= 0.0 || (world.moving().is_empty() && world.sight.newcomers.is_empty() && self.hideouts.is_empty()) {
            return None;
        }
        let lasts = (delay + speed / braking - (2.0 * SHYNESS / braking).sqrt()).max(0.0);
        let reach = params.people.walking_speed * (lasts + NOTICING);
        let mut front = path.tangent(path.here + way.min(path.remaining() + path.beyond)).frame();
        front.origin += front.ahead * body.shape.extent(path.travel(path.between(path.here).0));
        let reaches_front = |&(place, radius): &(Point, f64)| {
            let local = front.to_local(place);
            Point::new(local.x, (local.y.abs() - body.half_width).max(0.0)).norm() - radius < reach
        };
        let tracked = world.moving().iter().map(|other| other.predicted_circle(time));
        let new = world.sight.newcomers.iter().map(|&place| (place, HALF_A_PERSON));
        let is_near = |&place: &Point| {
            (place - front.origin).norm() < reach && world.field.is_free(place, front.origin, LEG_ROOM)
        };
        let seen = tracked.chain(new).find(reaches_front).map(|(place, _)| place);
        seen.or_else(|| self.hideouts.iter().copied().find(is_near))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::Params;
    use crate::robot::Body;
    use crate::route::Fixture;

    /// The speed of a robot of 1.5 m/s that brakes at 0.5 m/s², after each of these stretches of seconds and people.
    fn speed(walls: impl Fn(f64, f64) -> bool, stretches: &[(u32, Option<[f64; 2]>)]) -> f64 {
        let mut params = Params::default();
        params.set("max_vel_x", 1.5).unwrap();
        let (mut fixture, mut caution) = (Fixture::new(&params, walls, &[[0.0, 0.0], [3.5, 0.0]]), Caution::default());
        let cycles = stretches.iter().flat_map(|&(seconds, place)| (0..20 * seconds).map(move |_| place));
        cycles.fold(1.5, |_, place| {
            fixture.planned.0.time += 0.05;
            let person = place.map(|place| Obstacle::new(&[place], 0.25, [1.0, 0.0], fixture.planned.0.time).unwrap());
            fixture.world.set_obstacles(person.as_slice());
            let request = Request::new(&params, &fixture.world, &fixture.body, (), &fixture.planned);
            caution.speed(&request, &fixture.route.path).map_or(1.5, |(speed, _)| speed)
        })
    }

    #[test]
    fn it_can_stop_before_somebody_who_walks_away_could_turn_and_meet_it() {
        for distance in [1.5, 2.5, 3.5] {
            let speed = speed(|_, _| false, &[(1, Some([distance, 0.0]))]);
            // All but the last 0.1 m of its stop, and what the person walks in that time and before being noticed.
            let (driven, walked) = (speed * speed - 0.1, 2.0 * speed - 0.4_f64.sqrt() + 0.3);
            let gap = distance - 0.25 - Body::new(&Params::default()).shape.outer_radius() - driven - walked;
            assert!((0.0..0.4).contains(&gap), "{gap} m are left at {speed} m/s from {distance} m");
        }
        assert_eq!(speed(|_, _| false, &[(1, Some([-2.0, 0.0]))]), 1.5);
    }

    #[test]
    fn somebody_before_a_front_corner_slows_it_as_much_as_somebody_before_the_middle() {
        let side = Body::new(&Params::default()).half_width;
        let [middle, corner, beside] = [0.0, side, 1.0].map(|y| speed(|_, _| false, &[(1, Some([1.2, y]))]));
        assert!(middle == corner && corner < beside, "{middle}, {corner}, {beside}");
    }

    #[test]
    fn what_has_just_appeared_slows_it_before_anybody_has_been_seen_to_walk() {
        let mut fixture = Fixture::new(&Params::default(), |_, _| false, &[[0.0, 0.0], [3.5, 0.0]]);
        fixture.world.sight.newcomers.push(Point::new(0.8, 0.0));
        let request = Request::new(&fixture.params, &fixture.world, &fixture.body, (), &fixture.planned);
        let (speed, place) = Caution::default().speed(&request, &fixture.route.path).unwrap();
        assert!(speed < 0.5 && place == Point::new(0.8, 0.0), "{speed} m/s for {place:?}");
    }

    #[test]
    fn a_change_into_a_slower_gear_leaves_the_speed_as_it_was() {
        let mut params = Params::default();
        params.set("max_vel_x", 1.5).unwrap();
        let (mut fixture, mut caution) =
            (Fixture::new(&params, |_, _| false, &[[0.0, 0.0], [3.5, 0.0]]), Caution::default());
        fixture.world.set_obstacles(&[Obstacle::new(&[[1.0, 0.0]], 0.25, [1.0, 0.0], 0.0).unwrap()]);
        let [forwards, backwards] = [false, true].map(|reverse| {
            fixture.route.path.reverse = reverse;
            let request = Request::new(&params, &fixture.world, &fixture.body, (), &fixture.planned);
            caution.speed(&request, &fixture.route.path).unwrap().0
        });
        assert!(forwards < 0.5 && (backwards - forwards).abs() < 0.1, "{forwards}, {backwards}");
    }

    #[test]
    fn a_blind_corner_slows_it_only_where_people_have_lately_walked() {
        let (corner, far) = (|x: f64, y: f64| x < 1.8 && y > 0.5, Some([-20.0, 0.0]));
        assert!(speed(corner, &[(3, far), (30, None)]) < 1.25);
        assert_eq!([speed(corner, &[(3, None)]), speed(corner, &[(3, far), (70, None)])], [1.5; 2]);
        let face = |x: f64, y: f64| x < 1.8 && (0.5..0.55).contains(&y);
        assert!(speed(face, &[(3, far), (30, None)]) < 1.25);
        assert_eq!(speed(|_, y| y > 0.5, &[(3, far), (30, None)]), 1.5);
    }
}
