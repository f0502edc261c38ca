# An obstacle that is expected to keep its velocity. Heights are ignored.

# One vertex is a point, two are a segment, and more are a closed polygon.
geometry_msgs/Polygon polygon

# Grows the shape on every side, m. One vertex and a radius make a disc.
float64 radius

# m/s, along the axes of the array's frame.
geometry_msgs/Vector3 velocity
