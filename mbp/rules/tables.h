/* Towers of stores, and the reads of an array variable: tables of indices that must be equal or
 * apart as they are in the model.
 *
 * A handful of indices are told apart pair by pair, which is the most general way. More numbers
 * than that are sorted by their values, as in i < j < k, which keeps the projection linear. */
#pragma once

#include "mbp/rules/projection.h"

Table *table_create(Projection *projection);
/* Adds the index, or equates it with the one of its value. Returns its place; a new one has no
 * element. */
size_t table_enter(Projection *projection, Table *table, Node index);
/* The stores from `top` down to something that is ground, or no store; the topmost first. */
Table *tower_create(Projection *projection, Node top);
/* What the tower holds at an index, under literals that it adds. */
Term tower_read(Projection *projection, Table *tower, Node index);
/* Adds the literals that keep apart the numbers in each table. Call it last. */
void tables_arrange(Projection *projection);
