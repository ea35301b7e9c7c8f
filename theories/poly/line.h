/* The intervals that are ruled out on the line of one variable, over a sample of those before. */
#pragma once

#include "theories/poly/cell.h"
#include "theories/poly/covering.h"

/* Why a sample has no extension: nor has any point of its cell for these polynomials. */
typedef struct {
  Integers polynomials;
  bool keeps_orders;
  Blame blame;
} Obstacle;

void obstacle_release(Obstacle *obstacle);

typedef struct {
  Interval interval;
  Blame blame;
} Exclusion;

typedef struct {
  Basis *basis;
  size_t level;
  VECTOR(Exclusion) exclusions; /* by their lower ends */
} Line;

void line_release(Line *line);
/* Rules out the interval around the sample. It uses up the obstacle. */
void line_exclude(Line *line, Obstacle *obstacle);
/* A value that is not ruled out, or 0: inside a gap if there is one, else rational if it can be. */
Term line_find_gap(const Line *line);
/* Once there is none: fills the obstacle under which the intervals go on covering the line. */
void line_project(const Line *line, Obstacle *obstacle);
