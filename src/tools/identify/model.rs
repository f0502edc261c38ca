//! How one axis of a base turns commands into speed.

/// A value at a time, in seconds.
pub(super) type Timed = (f64, f64);

/// A pure delay, a dead band, and then `dv/dt = (gain × command − v) / lag` within the limits of acceleration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Model {
    pub delay: f64,
    pub lag: f64,
    pub gain: f64,
    /// Infinite where there is no limit.
    pub acceleration: f64,
    pub braking: f64,
    pub dead_band: f64,
}

impl Model {
    /// The speed at the time of each of `samples`, of which only the first one's value is used: it is where the model
    /// starts. Each command holds until the next, and before the first the base is told to stand.
    pub fn speeds<'a>(self, commands: &'a [Timed], samples: &'a [Timed]) -> impl Iterator<Item = f64> + 'a {
        let (mut now, mut speed) = samples.first().copied().unwrap_or_default();
        let mut next = commands.partition_point(|&(sent, _)| sent + self.delay <= now);
        let mut target = next.checked_sub(1).map_or(0.0, |last| self.target(commands[last].1));
        samples.iter().map(move |&(time, _)| {
            while let Some(&(sent, command)) = commands.get(next).filter(|(sent, _)| sent + self.delay < time) {
                speed = self.approach(speed, target, sent + self.delay - now);
                (now, target, next) = (sent + self.delay, self.target(command), next + 1);
            }
            speed = self.approach(speed, target, time - now);
            now = time;
            speed
        })
    }

    /// The command that acts at `time`.
    pub fn acting(&self, commands: &[Timed], time: f64) -> f64 {
        let next = commands.partition_point(|&(sent, _)| sent + self.delay <= time);
        next.checked_sub(1).map_or(0.0, |last| commands[last].1)
    }

    fn target(&self, command: f64) -> f64 {
        if command.abs() < self.dead_band { 0.0 } else { self.gain * command }
    }

    /// The exact solution: at the limit for as long as the lag asks for more, and exponential from there.
    fn approach(&self, speed: f64, target: f64, duration: f64) -> f64 {
        let gap = target - speed;
        if gap == 0.0 || duration <= 0.0 {
            return speed;
        }
        let limit = if gap * speed < 0.0 { self.braking } else { self.acceleration };
        let free_gap = gap.abs().min(limit * self.lag);
        if speed * target < 0.0 {
            // Beyond rest the other limit holds.
            let ramp = (gap.abs() - free_gap).min(speed.abs());
            let to_rest = ramp / limit + self.lag * (free_gap / target.abs()).ln().max(0.0);
            if to_rest < duration {
                return self.approach(0.0, target, duration - to_rest);
            }
        }
        let at_limit = (gap.abs() - free_gap) / limit;
        if duration <= at_limit {
            return speed + (limit * duration).copysign(gap);
        }
        target - (free_gap * ((at_limit - duration) / self.lag).exp()).copysign(gap)
    }
}
