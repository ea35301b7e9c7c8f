#include "theories/poly/line.h"

/* Just before a number, on it, or just after it. With no number, the offset says which infinity. */
typedef struct {
  Term number;
  int offset;
} Position;

void obstacle_release(Obstacle *obstacle) {
  RELEASE(&obstacle->polynomials, &obstacle->blame.formulas, &obstacle->blame.literals);
}

void line_release(Line *line) {
  EACH_PLACE (exclusion, line->exclusions) {
    interval_release(&exclusion->interval);
    RELEASE(&exclusion->blame.formulas, &exclusion->blame.literals);
  }
  free(line->exclusions.items);
}

static Position start_of(const Interval *interval) {
  return (Position){interval->lower.number, interval->lower.number ? !is_section(interval) : -1};
}

/* The first position that it leaves uncovered. */
static Position past(const Interval *interval) {
  return (Position){interval->upper.number, !interval->upper.number || is_section(interval)};
}

static int compare(const Line *line, Position left, Position right) {
  if (!left.number || !right.number)
    return (left.number ? 0 : left.offset) - (right.number ? 0 : right.offset);
  int order = algebraic_compare(line->basis->ring.context, left.number, right.number);
  return order ? order : left.offset - right.offset;
}

void line_exclude(Line *line, Obstacle *obstacle) {
  Interval interval =
      interval_around(line->basis, line->level, &obstacle->polynomials, obstacle->keeps_orders);
  PUSH(line->exclusions, {interval, obstacle->blame});
  obstacle->blame = (Blame){0};
  for (Exclusion *at = &LAST(line->exclusions);
       at > line->exclusions.items &&
       compare(line, start_of(&at[-1].interval), start_of(&interval)) > 0;
       at--)
    SWAP(at[-1], at[0]);
}

/* Lower is better: inside a gap, the shorter; then a rational on its own; then the lowest degree.
 */
static uint64_t cost_of(const Context *context, Term value, bool is_alone) {
  const TermInfo *info = term_info(context, value);
  uint64_t size = info->numbers ? fmpz_bits(info->numbers) + 2 * fmpz_bits(info->numbers + 1) : 0;
  return ((is_alone + (uint64_t)info->children.count) << 32U) + size;
}

Term line_find_gap(const Line *line) {
  Context *context = line->basis->ring.context;
  Position reach = {0, -1}, end = {0, 1};
  Term best = 0;
  uint64_t least = UINT64_MAX;
  for (size_t i = 0; i <= line->exclusions.count && compare(line, reach, end); i++) {
    const Interval *next = i < line->exclusions.count ? &line->exclusions.items[i].interval : NULL;
    Position start = next ? start_of(next) : end;
    if (compare(line, reach, start) < 0) {
      bool is_alone = reach.number && reach.number == start.number;
      Term value = is_alone ? reach.number : algebraic_between(context, reach.number, start.number);
      if (cost_of(context, value, is_alone) < least)
        least = cost_of(context, best = value, is_alone);
    }
    if (next && compare(line, past(next), reach) > 0) reach = past(next);
  }
  return best;
}

/* From left to right, it takes the interval that reaches furthest. Their overlaps last as long as
 * the resultants of neighbouring ends keep their orders. */
void line_project(const Line *line, Obstacle *obstacle) {
  const Interval *previous = NULL;
  size_t next = 0;
  obstacle->keeps_orders = true;
  for (Position reach = {0, -1}; compare(line, reach, (Position){0, 1}); reach = past(previous)) {
    const Exclusion *best = line->exclusions.items + next++;
    assert(next <= line->exclusions.count);
    for (; next < line->exclusions.count &&
           compare(line, start_of(&line->exclusions.items[next].interval), reach) <= 0;
         next++)
      if (compare(line, past(&line->exclusions.items[next].interval), past(&best->interval)) > 0)
        best = line->exclusions.items + next;
    if (previous && previous->upper.carrier != best->interval.lower.carrier)
      basis_add_resultant(line->basis, previous->upper.carrier, best->interval.lower.carrier,
                          &obstacle->polynomials);
    interval_project(line->basis, previous = &best->interval, &obstacle->polynomials);
    APPEND(obstacle->blame.formulas, best->blame.formulas);
    APPEND(obstacle->blame.literals, best->blame.literals);
  }
  integers_sort_unique(&obstacle->blame.formulas);
  integers_sort_unique(&obstacle->blame.literals);
}
