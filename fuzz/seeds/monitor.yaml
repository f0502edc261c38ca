collision_monitor:
  ros__parameters:
    polygons: [Stop, Slow, Near]
    Stop:
      type: velocity_polygon
      action_type: stop
      holonomic: true
      velocity_polygons: [any]
      any: {linear_min: 0.0, linear_max: 1.0, theta_min: -1.0, theta_max: 1.0, points: "[[0.6, 0.3], [0.6, -0.3], [-0.3, -0.3], [-0.3, 0.3]]"}
    Slow: {type: circle, action_type: slowdown, radius: 0.8, slowdown_ratio: 0.4}
    Near: {type: polygon, action_type: limit, points: [1.0, 0.5, 1.0, -0.5, 0.0, -0.5, 0.0, 0.5]}
