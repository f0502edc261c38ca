// Drives a course through the C interface with each planner, and gives it bad input.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tautline.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define CHECK(condition)                                                                         \
  do {                                                                                           \
    if (!(condition)) {                                                                          \
      fprintf(stderr, "line %d: %s (last error: %s)\n", __LINE__, #condition, tautline_error()); \
      exit(1);                                                                                   \
    }                                                                                            \
  } while (0)
#define REFUSED(call, cause) CHECK(!(call) && strstr(tautline_error(), cause))

enum { WIDTH = 160, HEIGHT = 100, INSCRIBED = 253, LETHAL = 254 };
static const double CELL = 0.05, PERIOD = 0.05, RADIUS = 0.2;
static const TautlinePose ORIGIN = {-1.5, -2.5, 0}, SAME_FRAME = {0, 0, 0}, GOAL = {5, 0, 0};

// A robot with a controller of its own. Its base obeys each command one period late.
typedef struct {
  const char* planner;
  Tautline* controller;
  TautlineInput input;
  TautlineDecision decision;
  double clearance, top_speed;
} Robot;

static TautlinePoint middle(int cell) {
  return (TautlinePoint){ORIGIN.x + (cell % WIDTH + 0.5) * CELL, ORIGIN.y + (cell / WIDTH + 0.5) * CELL};
}

// A wall across the way, `half_length` to either side of the plan. Before it lies a band of the highest cost that is
// no obstacle, which has no way round.
static uint8_t* draw(double half_length) {
  uint8_t* costs = malloc(WIDTH * HEIGHT);
  for (int cell = 0; cell < WIDTH * HEIGHT; ++cell) {
    const TautlinePoint p = middle(cell);
    costs[cell] = fabs(p.x - 2.5) < 0.2 && fabs(p.y) < half_length ? LETHAL : fabs(p.x - 1) < 0.1 ? INSCRIBED : 0;
  }
  return costs;
}

static double clearance(const uint8_t* costs, TautlinePose pose) {
  double least = INFINITY;
  for (int cell = 0; cell < WIDTH * HEIGHT; ++cell) {
    if (costs[cell] != LETHAL) continue;
    const TautlinePoint p = middle(cell);
    least = fmin(least, hypot(fmax(fabs(p.x - pose.x) - CELL / 2, 0), fmax(fabs(p.y - pose.y) - CELL / 2, 0)));
  }
  return least - RADIUS;
}

static Robot start(const char* planner) {
  const TautlineSetting settings[] = {{"FollowPath.planner", planner},   {"FollowPath.max_vel_x", "1"},
                                      {"FollowPath.acc_lim_x", "1.5"},   {"FollowPath.max_vel_theta", "1.5"},
                                      {"FollowPath.acc_lim_theta", "3"}, {"FollowPath.min_obstacle_dist", "0.1"}};
  Robot robot = {.planner = planner, .controller = tautline_new(settings, COUNT(settings)), .clearance = INFINITY};
  CHECK(robot.controller);
  CHECK(tautline_set_footprint(robot.controller, NULL, 0, RADIUS));
  CHECK(tautline_set_goal_tolerance(robot.controller, 0.1, 0.2));
  // The plan is in a frame of its own, 10 m to the side, and is freed at once: nothing may point into it.
  robot.input.plan_origin.y = 10;
  TautlinePose* plan = malloc(51 * sizeof *plan);
  for (int i = 0; i <= 50; ++i) plan[i] = (TautlinePose){GOAL.x * i / 50, -10, NAN};
  CHECK(tautline_set_plan(robot.controller, plan, 51));
  free(plan);
  return robot;
}

static void move(Robot* robot, TautlineDecision decision) {
  const TautlineTwist v = robot->input.velocity = robot->decision.command;
  TautlinePose* pose = &robot->input.pose;
  pose->x += v.vx * PERIOD * cos(pose->yaw + v.wz * PERIOD / 2);
  pose->y += v.vx * PERIOD * sin(pose->yaw + v.wz * PERIOD / 2);
  pose->yaw += v.wz * PERIOD;
  robot->input.time += PERIOD;
  robot->decision = decision;
  robot->top_speed = fmax(robot->top_speed, decision.command.vx);
  CHECK(strlen(decision.reason) > 0 && decision.outcome != TAUTLINE_OUTCOME_ERROR);
}

static bool cycle(Robot* robot, double half_length) {
  uint8_t* costs = draw(half_length);
  CHECK(tautline_set_costmap(robot->controller, &(TautlineCostmap){ORIGIN, CELL, WIDTH, HEIGHT, costs}));
  robot->clearance = fmin(robot->clearance, clearance(costs, robot->input.pose));
  free(costs);
  move(robot, tautline_step(robot->controller, &robot->input));
  CHECK(robot->clearance > 0 && robot->input.time < 60);
  return robot->decision.outcome == TAUTLINE_OUTCOME_DRIVING;
}

static void read_messages(Robot* robot) {
  for (uint32_t kind = TAUTLINE_MESSAGE_STATUS; kind <= TAUTLINE_MESSAGE_CANDIDATES; ++kind) {
    const TautlineBytes bytes = tautline_message(robot->controller, kind, "odom");
    CHECK(bytes.data && bytes.length > 20);
    uint8_t* copy = memcpy(malloc(bytes.length), bytes.data, bytes.length);
    CHECK(copy[0] == 0 && copy[1] == 1);
    free(copy);
  }
}

static void two_controllers_go_round_a_box_side_by_side(void) {
  Robot robots[] = {start("teb"), start("dwa")};
  CHECK(tautline_set_speed_limit(robots[1].controller, 60, true));
  for (bool driving = true; driving;) {
    driving = cycle(&robots[0], 0.3) | cycle(&robots[1], 0.3);
    read_messages(&robots[0]);
    read_messages(&robots[1]);
  }
  CHECK(robots[0].top_speed > 0.9 && robots[1].top_speed < 0.601);
  for (Robot* robot = robots; robot < robots + COUNT(robots); ++robot) {
    CHECK(robot->decision.outcome == TAUTLINE_OUTCOME_AT_GOAL);
    CHECK(hypot(robot->input.pose.x - GOAL.x, robot->input.pose.y - GOAL.y) <= 0.1);
    printf("%s arrived, with %.3f m to spare\n", robot->planner, robot->clearance);
    tautline_free(robot->controller);
  }
}

static void a_wall_blocks_the_robot_until_it_is_gone(void) {
  Robot robot = start("teb");
  while (cycle(&robot, 9)) {
  }
  CHECK(robot.decision.outcome == TAUTLINE_OUTCOME_BLOCKED && robot.decision.command.vx == 0);
  while (robot.decision.outcome != TAUTLINE_OUTCOME_AT_GOAL) cycle(&robot, 0);
  tautline_free(robot.controller);
}

static void a_lost_robot_brakes_before_it_says_so(void) {
  Robot robot = start("dwa");
  while (robot.top_speed < 0.9) CHECK(cycle(&robot, 0));
  int cycles = 0;
  do move(&robot, tautline_brake(robot.controller, robot.input.time, "no TF"));
  while (robot.decision.outcome == TAUTLINE_OUTCOME_DRIVING && ++cycles < 100);
  CHECK(cycles > 5 && robot.decision.outcome == TAUTLINE_OUTCOME_LOST && !strcmp(robot.decision.reason, "no TF"));
  CHECK(tautline_reset(robot.controller));
  tautline_free(robot.controller);
}

static void an_obstacle_in_another_frame_is_kept_clear_of(void) {
  Robot robot = start("teb");
  // In the costmap's frame it stands on the plan, at (2.5, 0).
  const TautlinePose frame = {2.5, -1, acos(0)};
  const TautlineObstacle obstacle = {&(TautlinePoint){1, 0}, 1, 0.3, {0, 0}};
  while (robot.input.time < 6) {
    CHECK(tautline_set_obstacles(robot.controller, &obstacle, 1, frame, robot.input.time));
    cycle(&robot, 0);
    CHECK(hypot(robot.input.pose.x - 2.5, robot.input.pose.y) > 0.3 + RADIUS);
  }
  CHECK(robot.input.pose.x > 1);
  tautline_free(robot.controller);
}

static double value_of(const Tautline* controller, const char* name) {
  TautlineParameter parameter;
  for (size_t i = 0; tautline_parameter(controller, i, &parameter); ++i) {
    CHECK(strlen(parameter.meaning) > 0 && strlen(parameter.accepts) > 0);
    CHECK(tautline_check_parameters(controller, &(TautlineSetting){parameter.name, parameter.text}, 1));
    if (!strcmp(parameter.name, name)) return parameter.number;
  }
  return NAN;
}

static void parameters_change_all_or_none(void) {
  const TautlineSetting given[] = {
      {"controller_plugins", "[Slow]"}, {"Slow.max_vel_x", "0.2"}, {"Slow.max_vel_thetta", "1"}};
  Tautline* controller = tautline_new(given, COUNT(given));
  CHECK(controller);
  bool warned = false;
  for (size_t i = 0; tautline_warning(controller, i); ++i)
    warned |= !!strstr(tautline_warning(controller, i), "thetta");
  CHECK(warned);
  const TautlineSetting changes[] = {{"Slow.max_vel_x", "0.3"}, {"Slow.acc_lim_x", "fast"}};
  CHECK(tautline_check_parameters(controller, changes, 1));
  REFUSED(tautline_check_parameters(controller, changes, 2), "acc_lim_x");
  REFUSED(tautline_set_parameters(controller, changes, 2), "acc_lim_x");
  CHECK(value_of(controller, "Slow.max_vel_x") == 0.2);
  CHECK(tautline_set_parameters(controller, changes, 1) && value_of(controller, "Slow.max_vel_x") == 0.3);
  CHECK(isnan(value_of(controller, "Slow.footprint")));
  tautline_free(controller);
}

static void bad_input_is_refused_with_its_cause(void) {
  REFUSED(tautline_new(&(TautlineSetting){"FollowPath.max_vel_x", "fast"}, 1), "max_vel_x");
  REFUSED(tautline_new(&(TautlineSetting){"\xff", "1"}, 1), "UTF-8");
  REFUSED(tautline_new(&(TautlineSetting){"planner", NULL}, 1), "null");
  REFUSED(tautline_reset(NULL), "null");
  CHECK(tautline_step(NULL, NULL).outcome == TAUTLINE_OUTCOME_ERROR);
  tautline_free(NULL);

  Robot robot = start("teb");
  Tautline* controller = robot.controller;
  const TautlinePoint nowhere = {NAN, 0};
  CHECK(tautline_step(controller, NULL).outcome == TAUTLINE_OUTCOME_ERROR);
  REFUSED(tautline_set_footprint(controller, &nowhere, 1, 0), "footprint");
  REFUSED(tautline_set_footprint(controller, &nowhere, SIZE_MAX, 0), "memory");
  REFUSED(tautline_set_via_points(controller, &nowhere, 1, SAME_FRAME), "via");
  REFUSED(tautline_set_obstacles(controller, &(TautlineObstacle){&nowhere, 1, 0, {0, 0}}, 1, SAME_FRAME, 0),
          "obstacle");
  REFUSED(tautline_set_speed_limit(controller, NAN, false), "limit");
  REFUSED(tautline_set_costmap(controller, &(TautlineCostmap){ORIGIN, CELL, SIZE_MAX, 2, NULL}), "limit");
  REFUSED(tautline_set_costmap(controller, &(TautlineCostmap){ORIGIN, CELL, 2, 2, NULL}), "null");
  CHECK(tautline_step(controller, &robot.input).outcome == TAUTLINE_OUTCOME_BLOCKED);
  REFUSED(tautline_message(controller, 99, "odom").data, "99");
  CHECK(cycle(&robot, 0));
  REFUSED(tautline_set_plan(controller, &(TautlinePose){INFINITY, 0, 0}, 1), "finite");
  while (cycle(&robot, 0)) {
  }
  CHECK(robot.decision.outcome == TAUTLINE_OUTCOME_NO_PLAN);
  tautline_free(controller);
}

int main(void) {
  two_controllers_go_round_a_box_side_by_side();
  a_wall_blocks_the_robot_until_it_is_gone();
  a_lost_robot_brakes_before_it_says_so();
  an_obstacle_in_another_frame_is_kept_clear_of();
  parameters_change_all_or_none();
  bad_input_is_refused_with_its_cause();
}
