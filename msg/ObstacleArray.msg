# All the obstacles that a tracker knows. Each message replaces the one before it.

# The frame of the obstacles, and the time at which they were where their vertices say.
std_msgs/Header header

Obstacle[] obstacles
