//! Finding the topics.

use super::fixture::*;
use crate::io::bag::{Choice, Role};
use crate::io::inputs::Time;
use crate::params::Params;

/// What is chosen from `topics`, each a name and then the end of its type's name, with `named` as the flags.
fn choose(topics: &str, named: &[(&str, Option<&str>)]) -> Result<String, String> {
    let topic = |topic: &str| {
        let (topic, ending) = topic.split_once(':').unwrap();
        let types = Role::all().map(Role::ros_type).chain(["geometry_msgs/msg/TwistStamped", "nav_msgs/Odometry"]);
        let ros_type = types.into_iter().find(|name| name.ends_with(ending)).unwrap().into();
        Stored { topic: topic.into(), ros_type, received: Time::ZERO, data: vec![] }
    };
    let (mut bag, _folder) = bag_of(&topics.split_whitespace().map(topic).collect::<Vec<_>>());
    let role = |name| Role::all().find(|role| role.name() == name).unwrap();
    let named: Vec<_> = named.iter().map(|&(name, topic)| (role(name), topic.map(String::from))).collect();
    let choice = Choice::new(&mut bag, &named, &Params::default()).map_err(|error| error.to_string())?;
    Ok(choice.names(&bag).into_values().collect::<Vec<_>>().join(" "))
}

const NAV2: &str = "/odom:Odometry /odometry/filtered:Odometry /plan:Path /local_plan:Path /received_global_plan:Path
    /plan_smoothed:Path /map:Grid /global_costmap/costmap:Grid /global_costmap/costmap_updates:Update
    /local_costmap/costmap:Grid /local_costmap/costmap_updates:Update /local_costmap/voxel_layer:Grid /scan:Scan
    /keepout_filter_mask:Grid /cmd_vel:Twist /cmd_vel_nav:Stamped /tf:TFMessage /tf_static:TFMessage";

#[test]
fn of_all_nav2s_topics_the_controllers_own_are_chosen() {
    let chosen = "/cmd_vel_nav /local_costmap/costmap /local_costmap/costmap_updates /odom /plan /scan /tf /tf_static";
    assert_eq!(choose(NAV2, &[]).unwrap(), chosen);
}

#[test]
fn flags_override_the_choice() {
    let named = [("odom", Some("odometry/filtered")), ("costmap", None), ("cmd_vel", Some("/cmd_vel"))];
    assert_eq!(choose(NAV2, &named).unwrap(), "/cmd_vel /map /odometry/filtered /plan /scan /tf /tf_static");
    assert!(choose(NAV2, &[("odom", Some("/plan"))]).unwrap_err().contains("--topic odom:=/plan: the bag has no"));
}

#[test]
fn topics_of_any_name_are_found_by_type() {
    let topics = "/r1/wheels:nav_msgs/Odometry /r1/route:Path /r1/local_plan:Path /r1/lidar/front:Scan";
    assert_eq!(choose(topics, &[]).unwrap(), "/r1/wheels /r1/route /r1/lidar/front");
    assert_eq!(choose("/odom:Odometry /plan:Path /walls:Grid", &[]).unwrap(), "/walls /odom /plan");
}

#[test]
fn two_robots_are_ambiguous_until_the_odometry_is_named() {
    let robot = |name| format!("/{name}/odom:Odometry /{name}/plan:Path /{name}/scan:Scan /{name}/tf:TFMessage ");
    let topics = robot("r1") + &robot("r2") + "/map:Grid";
    let error = choose(&topics, &[]).unwrap_err();
    assert!(error.contains("ambiguous: /r1/odom or /r2/odom") && error.contains("/r2/scan  sensor_msgs"), "{error}");
    assert!(error.contains("Give --topic odom:=/r1/odom or --topic odom:=/r2/odom"), "{error}");
    assert_eq!(choose(&topics, &[("odom", Some("/r2/odom"))]).unwrap(), "/map /r2/odom /r2/plan /r2/scan /r2/tf");
}

#[test]
fn another_robots_topic_is_not_taken_for_its_usual_name() {
    let topics = "/r1/odom:Odometry /r1/plan:Path /r1/lidar:Scan /r2/scan:Scan";
    assert_eq!(choose(topics, &[]).unwrap(), "/r1/odom /r1/plan /r1/lidar");
}

#[test]
fn a_missing_topic_is_named_and_the_bag_is_listed() {
    let error = choose("/odom:Odometry /odom:Odometry /local_plan:Path", &[]).unwrap_err();
    assert!(error.contains("the plan topic is missing") && error.contains("the obstacles are missing"), "{error}");
    assert!(error.contains("--topic plan:=none") && error.contains(", or --topic plan:=/local_plan"), "{error}");
    assert!(error.ends_with("/odom        nav_msgs/msg/Odometry  2 messages"), "{error}");
}
