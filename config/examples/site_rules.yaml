# A site's rules. docs/rules.md explains them.
# Try it: tautline sim courses/aisle.yaml --params config/examples/site_rules.yaml
/**/controller_server:
  ros__parameters:
    FollowPath:
      max_vel_x: 1.2
      max_vel_x_backwards: 0.2
      max_vel_theta: 1.0
      acc_lim_x: 0.8
      acc_lim_theta: 1.5
      min_clearance: 0.1
      max_lateral_acc: 0.4
      jerk_lim_x: 1.0
      jerk_lim_theta: 2.0
      keep_side: right
      near_people_distance: 1.0
      near_people_speed: 0.5
local_costmap:
  local_costmap:
    ros__parameters:
      footprint: "[[0.4, 0.25], [0.4, -0.25], [-0.4, -0.25], [-0.4, 0.25]]"
collision_monitor:
  ros__parameters:
    polygons: [Stop]
    Stop:
      type: velocity_polygon
      action_type: stop
      velocity_polygons: [slow, fast]
      slow:
        linear_min: -0.5
        linear_max: 0.5
        theta_min: -3.0
        theta_max: 3.0
        points: "[[0.7, 0.25], [0.7, -0.25], [-0.4, -0.25], [-0.4, 0.25]]"
      fast:
        linear_min: 0.5
        linear_max: 1.3
        theta_min: -3.0
        theta_max: 3.0
        points: "[[1.9, 0.55], [1.9, -0.55], [-0.4, -0.55], [-0.4, 0.55]]"
