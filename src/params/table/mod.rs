//! The declarations, a file for each group.

pub(crate) mod costmap;
pub(crate) mod dwa;
pub(crate) mod following;
pub(crate) mod goal;
pub(crate) mod inputs;
pub(crate) mod people;
pub(crate) mod robot;
pub(crate) mod server;
pub(crate) mod teb;

use super::Home;
use super::declaration::Group;

/// Lists the groups, each with the place that its parameters have in a Nav2 file.
macro_rules! groups {
    ($($field:ident: $type:ty => $home:ident,)*) => {
        /// The value of every parameter. It is always valid: a value that does not fit is refused when it is set.
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Params {
            $(pub(crate) $field: $type,)*
            /// They have no declaration, since the user names them.
            pub(crate) fields: super::fields::ProtectiveFields,
        }

        const COUNT: usize = [$(Home::$home),*].len();

        impl Params {
            pub(crate) fn groups(&self) -> [(&dyn Group, Home); COUNT] {
                [$((&self.$field, Home::$home)),*]
            }

            pub(crate) fn groups_mut(&mut self) -> [&mut dyn Group; COUNT] {
                [$(&mut self.$field),*]
            }
        }
    };
}

groups! {
    robot: robot::Robot => Controller,
    following: following::Following => Controller,
    people: people::People => Controller,
    goal: goal::Goal => GoalChecker,
    teb: teb::Teb => Controller,
    dwa: dwa::Dwa => Controller,
    costmap: costmap::LocalCostmap => Costmap,
    inputs: inputs::Inputs => Server,
    server: server::Server => Server,
}

/// What the route asks of parameters that users' files give to one planner.
impl Params {
    /// Whether the robot had rather drive forwards.
    pub(crate) fn has_a_front(&self) -> bool {
        self.following.prefer_forwards && self.teb.weight_kinematics_forward_drive > 0.0
    }

    /// Whether it reverses to a goal that lies close behind, as the other DWA planners do.
    pub(crate) fn backs_up_to_goals(&self) -> bool {
        self.following.allow_init_with_backwards_motion || self.robot.planner == robot::PlannerKind::Dwa
    }
}
