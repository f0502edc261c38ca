# What the controller did in one cycle, and why.

# The time of the cycle, and the costmap's frame.
std_msgs/Header header

# One of: inactive, idle, waiting, driving, braking, blocked, reached, failed.
string state

# Why the command is what it is. The words are for people and may change.
string reason

# The planner in use: dwa or teb.
string planner

# The command of this cycle.
geometry_msgs/Twist command

# The cost of the chosen trajectory, by term. Empty if none was chosen.
CostTerm[] costs

# From the footprint to the nearest obstacle, m. 1 stands for 1 m or more, and NaN for not known.
float64 clearance

# The length of the plan that is left, m.
float64 distance_to_goal

# How long the cycle took to compute, s.
float64 cycle_time
