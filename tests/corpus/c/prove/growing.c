/* Blocks whose size matters: one that grows by realloc, one that may be empty, and one that a helper fills. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

struct vector {
    int *items;
    size_t size, capacity;
};

/*@ predicate vector_ok(struct vector *v) =
      \valid(v) && \freeable(v->items) && \valid(v->items + (0 .. v->capacity - 1)) &&
      v->size <= v->capacity && v->capacity > 0;
*/

/*@ requires vector_ok(v) && v->size < 1000000;
    assigns *v, v->items[v->size];
    frees v->items;
    ensures vector_ok(v) && v->size == \old(v->size) + (\result ? 1 : 0);
    ensures \forall integer k; 0 <= k < \old(v->size) ==> v->items[k] == \old(v->items[k]);
    ensures \result ==> v->items[v->size - 1] == item;
*/
bool vector_push(struct vector *v, int item)
{
    if (v->size == v->capacity) {
        int *items = realloc(v->items, 2 * v->capacity * sizeof *items);

        if (!items)
            return false;
        v->items = items;
        v->capacity *= 2;
    }
    v->items[v->size++] = item;
    return true;
}

/*@ assigns \nothing;
    ensures \result == 0 || \result == 7;
*/
int kept_by_realloc(void)
{
    int *small = malloc(2 * sizeof(int));

    if (!small)
        return 0;
    small[1] = 7;
    int *large = realloc(small, 5 * sizeof(int));
    if (!large) {
        free(small);
        return 0;
    }
    int kept = large[1];
    free(large);
    return kept;
}

/*@ requires n <= 1000 && \valid_read(from + (0 .. n - 1));
    assigns \nothing;
*/
void scratch_copy(const int *from, size_t n)
{
    int *scratch = malloc(n * sizeof *scratch);

    if (scratch)
        memcpy(scratch, from, n * sizeof *scratch);
    free(scratch);
}

/*@ requires \valid(row + (0 .. n - 1));
    assigns row[0 .. n - 1];
    ensures \forall integer k; 0 <= k < n ==> row[k] == -1;
*/
static void mark_unused(int *row, size_t n)
{
    memset(row, 0xFF, n * sizeof *row);
}

/*@ requires 0 < n <= 1000;
    assigns \nothing;
    ensures \result != \null ==> \fresh(\result, n * sizeof(int)) && \result[n - 1] == -1;
*/
int *table_new(size_t n)
{
    int *table = malloc(n * sizeof *table);

    if (table)
        mark_unused(table, n);
    return table;
}
