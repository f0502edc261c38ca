//! A local controller for mobile bases. Each cycle it turns a global plan, a costmap and odometry into a velocity.
//!
//! It plans by the Timed Elastic Band (TEB) or the Dynamic Window Approach (DWA). Whichever plans, a guard passes a
//! command only if the robot can still brake to rest after it without touching anything.
//!
//! # Driving a robot
//!
//! Describe the robot in [`Params`], and make a [`Controller`]. Give it a [`Costmap`] and a [`Plan`] whenever you have
//! new ones. At each tick of your loop, hand [`Controller::step`] an [`Input`], and send the command of the
//! [`Decision`] that it returns.
//!
//! ```
//! use tautline::{Controller, Costmap, Input, Params, Plan, Pose, State, Twist};
//!
//! let mut params = Params::default();
//! params.set("robot_radius", 0.2)?;
//! params.set("max_vel_x", 0.8)?;
//! let mut controller = Controller::new(&params);
//!
//! // A room of 6 m by 6 m in cells of 5 cm, with a post in its middle. The plan goes straight through the post.
//! let mut cells = vec![0; 120 * 120];
//! cells[60 * 120 + 60] = 100;
//! controller.set_costmap(&Costmap::new(Pose::new(-3.0, -3.0, 0.0), 0.05, 120, 120, cells)?);
//! controller.set_plan(Plan::new(&[Pose::new(-2.0, 0.0, 0.0), Pose::new(2.0, 0.0, 0.0)])?);
//!
//! let (mut pose, mut velocity, mut state) = (Pose::new(-2.0, 0.0, 0.0), Twist::ZERO, State::Idle);
//! for tick in 0..400 {
//!     let decision = controller.step(&Input::new(0.05 * f64::from(tick), pose, velocity));
//!     assert!(decision.clearance > Some(0.0), "{}", decision.reason);
//!
//!     // Your base goes here. This one does just as it is told.
//!     (velocity, state) = (decision.command, decision.state);
//!     pose.x += 0.05 * velocity.vx * pose.yaw.cos();
//!     pose.y += 0.05 * velocity.vx * pose.yaw.sin();
//!     pose.yaw += 0.05 * velocity.wz;
//! }
//! assert_eq!(state, State::Reached);
//! # Ok::<(), tautline::InputError>(())
//! ```
//!
//! # What to know
//!
//! - The controller does no I/O and reads no clock, so the same calls give the same commands.
//! - Send every command. The controller learns how the base lags by holding its commands against odometry.
//! - When an input is missing or stale, call [`Controller::brake`] in place of `step`.
//! - [`Params::from_file`] reads a Nav2 or ROS 1 parameter file. [`Controller::set_obstacles`] tells of moving obstacles.
//! - With no costmap, hand scans or point clouds to a [`Perception`]. It builds the grid, and finds what moves.
//! - [`Decision::reason`] says why the robot does what it does, and [`Controller::candidates`] what else was weighed.
//! - [`Reason::code`] is a reason's kind. [`Controller::add_speed_rule`] and [`Controller::set_planner`] put in a limit or a
//!   planner of your own. `examples/` shows each.
//!
//! # Features
//!
//! | feature | gives |
//! |---|---|
//! | `tools` (default) | the `tautline` program: simulator, replay and report. A library user sets `default-features = false`. |
//! | `ros` | the ROS 2 node `tautline-node`. It needs a sourced ROS 2. |

// In the order of docs/architecture.md: each imports only those above it.
mod error;

mod geometry;

mod params;

mod robot;

mod world;

mod perception;

mod route;

mod planner;

mod behaviour;

mod guard;

mod controller;

mod io;

#[cfg(feature = "tools")]
mod tools;

// The entry points of the programs and the benchmarks. They are no part of the library's interface.
#[cfg(fuzzing)]
#[doc(hidden)]
#[path = "../fuzz/entries.rs"]
pub mod fuzzing;
#[cfg(feature = "tools")]
#[doc(hidden)]
pub use tools::{cli, workloads};

pub use behaviour::Reason;
pub use controller::{Controller, Decision, ReasonCode, State};
pub use error::InputError;
pub use geometry::{Pose, Twist};
pub use io::perception::{LaserScan, Perception};
pub use params::{Params, Value};
pub use planner::{Candidate, Situation, Verdict};
pub use robot::{Input, SpeedLimit};
pub use route::Plan;
pub use world::{Costmap, Obstacle};
