//! The parameter services. r2r's own accept any value and know no ranges.

use std::collections::BTreeSet;

use r2r::rcl_interfaces::msg::{
    FloatingPointRange, IntegerRange, ListParametersResult, Parameter, ParameterDescriptor, ParameterEvent,
    ParameterValue, SetParametersResult,
};
use r2r::rcl_interfaces::srv::{
    DescribeParameters, GetParameterTypes, GetParameters, ListParameters, SetParameters, SetParametersAtomically,
};
use r2r::{Publisher, QosProfile};

use super::clock::stamp;
use super::intake::{Intake, publish};
use super::logger::c_text;
use super::shared::Shared;
use crate::error::InputError;
use crate::io::inputs::Time;
use crate::io::param_files::Setup;
use crate::params::{Declaration, Kind, Value};

/// These decide what the node subscribes to and publishes, or how it starts.
const READ_ONLY: &[&str] = &[
    "autostart",
    "use_sim_time",
    "enable_stamped_cmd_vel",
    "odom_topic",
    "speed_limit_topic",
    "obstacles_topic",
    "scan_topics",
    "cloud_topics",
    "obstacle_source",
    "subscribe_to_stamped_footprint",
];

// The values of `rcl_interfaces/ParameterType`.
const BOOL: u8 = 1;
const INTEGER: u8 = 2;
const DOUBLE: u8 = 3;
const STRING: u8 = 4;
const INTEGERS: u8 = 7;
const DOUBLES: u8 = 8;
const STRINGS: u8 = 9;

type Entry = (String, &'static Declaration, Value);

pub(crate) fn offer(intake: &mut Intake, shared: &Shared) -> r2r::Result<()> {
    let server = shared.clone();
    intake.serve::<ListParameters::Service>("~/list_parameters", move |request| {
        let names = setup(&server).list().into_iter().map(|(name, ..)| name);
        ListParameters::Response { result: list(names, &request.prefixes, request.depth) }
    })?;
    let server = shared.clone();
    intake.serve::<GetParameters::Service>("~/get_parameters", move |request| GetParameters::Response {
        values: look_up(&server, &request.names, value),
    })?;
    let server = shared.clone();
    intake.serve::<GetParameterTypes::Service>("~/get_parameter_types", move |request| {
        GetParameterTypes::Response { types: look_up(&server, &request.names, |entry| value(entry).type_) }
    })?;
    let server = shared.clone();
    intake.serve::<DescribeParameters::Service>("~/describe_parameters", move |request| {
        DescribeParameters::Response { descriptors: look_up(&server, &request.names, describe) }
    })?;

    let events = intake.node.create_publisher("/parameter_events", QosProfile::parameter_events())?;
    let setter = Setter { server: shared.clone(), node: intake.node.fully_qualified_name()?, events };
    let one_by_one = setter.clone();
    intake.serve::<SetParameters::Service>("~/set_parameters", move |request| SetParameters::Response {
        results: request.parameters.chunks(1).map(|one| one_by_one.set(one)).collect(),
    })?;
    intake.serve::<SetParametersAtomically::Service>("~/set_parameters_atomically", move |request| {
        SetParametersAtomically::Response { result: setter.set(&request.parameters) }
    })
}

/// The work on it is done outside the lock, so that it holds up no command.
fn setup(server: &Shared) -> std::sync::Arc<Setup> {
    server.with(|server| server.setup())
}

fn look_up<T: Default>(server: &Shared, names: &[String], read: impl Fn(&Entry) -> T) -> Vec<T> {
    let entries = setup(server).list();
    names.iter().map(|name| entries.iter().find(|entry| entry.0 == *name).map(&read).unwrap_or_default()).collect()
}

/// The names that lie at most `depth` levels under one of `prefixes`. A depth of 0 is any.
fn list(names: impl Iterator<Item = String>, prefixes: &[String], depth: u64) -> ListParametersResult {
    let shallow = |rest: &str| depth == 0 || (rest.matches('.').count() as u64) < depth;
    let under = |name: &str, prefix: &String| {
        name == prefix || name.strip_prefix(prefix).and_then(|rest| rest.strip_prefix('.')).is_some_and(shallow)
    };
    let wanted = |name: &String| match prefixes {
        [] => shallow(name),
        _ => prefixes.iter().any(|prefix| under(name, prefix)),
    };
    let names: Vec<_> = names.filter(wanted).map(|name| c_text(&name)).collect();
    let prefixes: BTreeSet<_> = names.iter().filter_map(|name| Some(name.rsplit_once('.')?.0.to_string())).collect();
    ListParametersResult { names, prefixes: prefixes.into_iter().collect() }
}

fn value((_, declaration, value): &Entry) -> ParameterValue {
    let unset = ParameterValue::default();
    let text = |value: &Value| c_text(&if let Value::Text(text) = value { text.clone() } else { value.to_string() });
    match (value, &declaration.kind) {
        (&Value::Bool(bool_value), _) => ParameterValue { type_: BOOL, bool_value, ..unset },
        (&Value::Int(integer_value), _) => ParameterValue { type_: INTEGER, integer_value, ..unset },
        (&Value::Float(double_value), _) => ParameterValue { type_: DOUBLE, double_value, ..unset },
        (Value::List(items), Kind::Texts) => {
            ParameterValue { type_: STRINGS, string_array_value: items.iter().map(text).collect(), ..unset }
        }
        (Value::List(items), Kind::Point) => {
            let numbers = items.iter().filter_map(|item| if let Value::Float(x) = item { Some(*x) } else { None });
            ParameterValue { type_: DOUBLES, double_array_value: numbers.collect(), ..unset }
        }
        _ => ParameterValue { type_: STRING, string_value: text(value), ..unset },
    }
}

fn describe(entry @ (name, declaration, _): &Entry) -> ParameterDescriptor {
    let type_ = value(entry).type_;
    let range = |of| declaration.range.filter(|_| type_ == of).into_iter();
    let whole = |(from, to)| IntegerRange { from_value: from as i64, to_value: to as i64, step: 0 };
    let real = |(from_value, to_value)| FloatingPointRange { from_value, to_value, step: 0.0 };
    ParameterDescriptor {
        name: name.clone(),
        type_,
        description: declaration.meaning.trim().into(),
        additional_constraints: declaration.accepts(),
        read_only: READ_ONLY.contains(&declaration.name),
        dynamic_typing: false,
        floating_point_range: range(DOUBLE).map(real).collect(),
        integer_range: range(INTEGER).map(whole).collect(),
    }
}

#[derive(Clone)]
struct Setter {
    server: Shared,
    node: String,
    events: Publisher<ParameterEvent>,
}

impl Setter {
    /// Sets all of `parameters` or none.
    fn set(&self, parameters: &[Parameter]) -> SetParametersResult {
        match self.try_set(parameters) {
            Ok(time) => {
                let (node, changed_parameters) = (self.node.clone(), parameters.to_vec());
                let event = ParameterEvent { stamp: stamp(time), node, changed_parameters, ..Default::default() };
                publish(&self.events, &event);
                SetParametersResult { successful: true, reason: String::new() }
            }
            Err(error) => {
                log::warn!("refused: {error}");
                SetParametersResult { successful: false, reason: c_text(&error.to_string()) }
            }
        }
    }

    fn try_set(&self, parameters: &[Parameter]) -> Result<Time, InputError> {
        let old = setup(&self.server);
        let mut new = Setup::clone(&old);
        new.set(parameters.iter().map(read_parameter).collect::<Result<Vec<_>, _>>()?)?;
        if let Some(name) = READ_ONLY.iter().find(|name| new.params().get(name) != old.params().get(name)) {
            return Err(InputError(format!("{name}: can be set only at start")));
        }
        new.warnings().filter(|note| !old.notes().contains(note)).for_each(|note| log::warn!("{note}"));
        self.server.with(|server| server.reconfigure(new).map(|()| server.clock.now()))
    }
}

pub(super) fn read_parameter(Parameter { name, value }: &Parameter) -> Result<(String, Value), InputError> {
    let value = match value.type_ {
        BOOL => value.bool_value.into(),
        INTEGER => value.integer_value.into(),
        DOUBLE => value.double_value.into(),
        STRING => value.string_value.clone().into(),
        INTEGERS => value.integer_array_value.clone().into(),
        DOUBLES => value.double_array_value.clone().into(),
        STRINGS => value.string_array_value.clone().into(),
        _ => {
            return Err(InputError(format!(
                "{name}: needs a number, true or false, text, or a list of numbers or text"
            )));
        }
    };
    Ok((name.clone(), value))
}
