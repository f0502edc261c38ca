//! Follows the outline that Nav2's costmap is given while it runs, on its topic or as a parameter.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use r2r::geometry_msgs::msg::{Polygon, PolygonStamped};
use r2r::rcl_interfaces::msg::ParameterEvent;
use r2r::{QosProfile, WrappedTypesupport};

use super::failure::Failure;
use super::intake::{Intake, any_publisher};
use super::parameters::read_parameter;
use super::shared::Shared;
use crate::error::InputError;
use crate::io::param_files::Setup;
use crate::params::Value;

pub(super) const TOPIC: &str = "local_costmap/footprint";
const PARAMETERS: [&str; 3] = ["footprint", "robot_radius", "footprint_padding"];

/// The type of the topic, which the costmap's `subscribe_to_stamped_footprint` chooses.
pub(super) fn ros_type(is_stamped: bool) -> &'static str {
    if is_stamped { "geometry_msgs/msg/PolygonStamped" } else { "geometry_msgs/msg/Polygon" }
}

/// `costmap` is the full name of the costmap's node.
pub(super) fn subscribe(
    intake: &mut Intake,
    shared: &Shared,
    topic: &str,
    costmap: String,
    is_stamped: bool,
) -> Result<(), Failure> {
    let on_topic = Rc::new(Outline { shared: shared.clone(), last: Default::default() });
    let on_event = on_topic.clone();
    intake.listen(topic, ros_type(is_stamped), &any_publisher(1), move |cdr| {
        let polygon = match is_stamped {
            true => PolygonStamped::from_serialized_bytes(cdr).map(|stamped| stamped.polygon),
            false => Polygon::from_serialized_bytes(cdr),
        };
        let corners = polygon.unwrap_or_default().points.into_iter().map(|point| [point.x, point.y].map(decimal));
        on_topic.take(vec![("footprint".into(), corners.collect::<Vec<_>>().into())]);
    })?;
    intake.subscribe("/parameter_events", QosProfile::default().keep_last(100), move |event: ParameterEvent| {
        let changed =
            event.changed_parameters.iter().filter(|it| event.node == costmap && PARAMETERS.contains(&&*it.name));
        on_event.take(changed.filter_map(|parameter| read_parameter(parameter).ok()).collect());
    })?;
    Ok(())
}

/// 0.3 as a 32-bit number is 0.3 again, and not 0.30000001192092896.
fn decimal(number: f32) -> f64 {
    number.to_string().parse().unwrap_or(f64::NAN)
}

/// New values of the costmap's parameters.
type Changes = Vec<(String, Value)>;

struct Outline {
    shared: Shared,
    /// The last changes, and the setup that they made. Many publishers repeat an outline several times a second.
    last: RefCell<Option<(Changes, Arc<Setup>)>>,
}

impl Outline {
    fn take(&self, changes: Changes) {
        let old = self.shared.with(|server| server.setup());
        let is_repeat = |(last, made): &(_, _)| *last == changes && Arc::ptr_eq(made, &old);
        if changes.is_empty() || self.last.borrow().as_ref().is_some_and(is_repeat) {
            return;
        }
        let mut new = Setup::clone(&old);
        let outcome = match &changes[..] {
            [(_, Value::List(corners))] if corners.is_empty() => Err(InputError("it has no corners".into())),
            _ => new.set(changes.iter().map(|(name, value)| (format!("local_costmap.{name}"), value.clone()))),
        };
        let made = self.shared.with(|server| {
            server.take_outline(outcome.map(|()| new));
            server.setup()
        });
        self.last.replace(Some((changes, made)));
    }
}
