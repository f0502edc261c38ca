# One term of a trajectory's cost, with its weight applied.
string name
float64 cost
