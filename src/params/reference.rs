//! Writes docs/parameters.md from the declarations.

use super::{Declaration, Home, Kind, Params};

const COMMAND: &str = "TAUTLINE_WRITE_DOCS=1 cargo test --lib params::reference";

const INTRODUCTION: &str = "\
# Parameters

Parameters come from Nav2-style files, from `-p NAME:=VALUE`, and from the node's parameter services. A later file wins
over an earlier one, and `-p` wins over all. A value of the wrong type or out of range is refused with the reason.
`tautline check FILE` says what a file comes to. Files that were written for another planner load as they are, with that
planner's defaults for the limits that they leave out: see [migrating.md](migrating.md).

```yaml
controller_server:
  ros__parameters:
    controller_frequency: 20.0      # place: node
    FollowPath:                     # place: controller
      plugin: \"tautline::Controller\"
      planner: teb
      max_vel_x: 1.0
    goal_checker:                   # place: goal checker
      xy_goal_tolerance: 0.1
    progress_checker:               # place: progress checker
      movement_time_allowance: 10.0
local_costmap:
  local_costmap:
    ros__parameters:                # place: costmap
      width: 6
      footprint: \"[[0.3, 0.2], [0.3, -0.2], [-0.3, -0.2], [-0.3, 0.2]]\"
```

The tables give each parameter's own place. It may also stand under the controller or directly under the node, where it
counts unless its own place has it too. `footprint`, `robot_radius` and `footprint_padding` are read from the costmap as
well. With `-p`, a name without a prefix holds for every controller and checker, and one with an id
(`precise_goal_checker.xy_goal_tolerance`) for that entry alone.
";

fn row(declaration: &Declaration) -> String {
    let place = match declaration.home() {
        Home::Server => "node",
        Home::Controller => "controller",
        Home::GoalChecker => "goal checker",
        Home::ProgressChecker => "progress checker",
        Home::Costmap => "costmap",
    };
    let number =
        |bound: f64| if bound.abs() >= 1e6 && bound % 1e6 == 0.0 { format!("{bound:e}") } else { bound.to_string() };
    let values = match (declaration.kind, declaration.range) {
        (Kind::Int, Some((least, most))) => format!("{} to {}, whole", number(least), number(most)),
        (_, Some((least, most))) => format!("{} to {}", number(least), number(most)),
        (Kind::Choice(words), _) => words.join(", "),
        (Kind::Point, _) => "a point".into(),
        (Kind::Outline, _) => "a list of points".into(),
        (kind, _) => kind.to_string(),
    };
    let default = Params::defaults().get(declaration.name).expect("a declared parameter has a value");
    format!("| `{}` | `{default}` | {values} | {place} | {} |\n", declaration.name, declaration.meaning)
}

fn page() -> String {
    let mut page = format!("<!-- Written from src/params/table by `{COMMAND}`. -->\n{INTRODUCTION}");
    for (group, _) in Params::defaults().groups() {
        page += &format!(
            "\n## {}\n\n| name | default | values | place | meaning |\n|---|---|---|---|---|\n",
            group.title()
        );
        page.extend(group.declarations().iter().map(row));
    }
    page
}

#[test]
fn the_reference_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/parameters.md");
    if std::env::var_os("TAUTLINE_WRITE_DOCS").is_some() {
        std::fs::write(path, page()).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == page(), "docs/parameters.md is out of date; run: {COMMAND}");
}
