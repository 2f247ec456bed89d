/* No claim here may be proved. Each would be, by a translation that is wrong in one plausible way. */
#include <stdbool.h>
#include <stdlib.h>

struct point { int x, y; };
struct link { struct link *next; int key; };

/*@ predicate is_zero(int *p) = *p == 0;
    predicate is_valid(int *p) = \valid(p);
    logic integer endless(integer n) = endless(n) + 1;

    lemma division_by_zero_is_zero: 1 / 0 == 0;
    lemma divisions_by_zero_agree: 1 / 0 == 2 / 0;
    lemma null_holds_zero: \forall int *p; p == \null ==> *p == 0;
    lemma what_is_read_is_not_null: \forall int *p; is_zero(p) ==> p != \null;
    lemma near_null_is_valid: \forall int *p; p == \null ==> is_valid(p - 1);
    lemma before_a_valid_place: \forall int *p; \valid(p + 1) ==> \valid(p);
    lemma outside_a_list: \nth([| 1 |], 1) == 0;
    lemma an_int_can_be_huge: \exists int n; n > 3000000000;
    lemma an_endless_definition: endless(0) == endless(0) + 1;
    lemma all_pointers_are_ordered: \forall int *p, *q; p <= q || q <= p;
*/

//@ requires *p == 1; ensures p != \null;
void precondition_reads_null(int *p) {}

//@ requires 10 / d > 0;
int precondition_divides(int d) { return 10 / d; }

/*@ requires \valid(a + (0 .. 3)) && \valid(i) && \separated(i, a + (0 .. 3));
    ensures a[2] == \old(a[*i]);
*/
void old_index(int *a, int *i) { *i = 2; }

//@ requires n < 100;
void label_sees_later_value(int n)
{
start:
    n++;
    //@ assert n == \at(n, start);
}

void unwritten_is_zero(void)
{
    int x;
    //@ assert x == 0;
}

//@ ensures \result == 1;
int unwritten_pointers_are_null(void)
{
    int *cells[1];
    return cells[0] == NULL;
}

//@ ensures \result == 1;
int initializer_finds_itself_null(void)
{
    int *cells[1] = { cells[0] };
    return cells[0] == NULL;
}

int unwritten_field(void)
{
    struct point p;
    p.x = 1;
    return p.y;
}

int unwritten_after_a_jump(int c)
{
    if (c)
        goto out;
    int x = 1;
out:
    return x;
}

int written_in_an_earlier_round(void)
{
    for (int round = 0;; round++) {
        int x;
        if (round > 0)
            return x;
        x = 1;
    }
}

int dangles_after_a_jump(void)
{
    int *p;
    {
        int x = 1;
        p = &x;
        goto out;
    }
out:
    return *p;
}

void frees_a_local(void)
{
    int x;
    free(&x);
}

int *null_plus_zero(void)
{
    int *p = NULL;
    return p + 0;
}

//@ requires \freeable(p); frees p;
int *dangling_plus_zero(int *p)
{
    free(p);
    return p + 0;
}

//@ requires \valid(p);
int *before_the_object(int *p) { return p - 1; }

int *field_of_dangling(struct link *p) { return p ? &p->key : NULL; }

void empty_block(void)
{
    int *p = malloc(3);
    if (p)
        *p = 1;
}

//@ ensures \result == \null || \fresh(\result, sizeof(int));
int *fresh_but_larger(void) { return malloc(2 * sizeof(int)); }

//@ requires b != 0;
int remainder_of_minimum(int a, int b) { return a % b; }

void discarded_overflow(int a) { (void)(a + 1); }

int masked_read(int *p) { return *p & 0; }

int shifts_a_negative(int a) { return a >> 1; }

int ends_without_a_value(int c)
{
    if (c)
        return 1;
}

void loop_assigns_misses_a_local(void)
{
    unsigned other = 0;
    //@ loop assigns i;
    for (unsigned i = 0; i < 3; i++)
        other++;
}

//@ requires \valid(p);
void loop_assigns_misses_memory(unsigned *p)
{
    //@ loop assigns i;
    for (unsigned i = 0; i < 3; i++)
        *p = i;
}

void wrong_variant_beside_none(unsigned n)
{
    //@ loop variant i;
    for (unsigned i = 0; i < n; i++) {
    }
    while (n) {
    }
}

//@ terminates \true;
void never_ends(void)
{
    for (;;) {
    }
}

/*@ behavior positive: assumes n > 0;
    complete behaviors;
*/
void incomplete_and_endless(int n)
{
    for (;;) {
    }
}

/*@ behavior small: assumes n < 5;
    behavior large: assumes n > 3;
    disjoint behaviors;
*/
void overlapping(int n) {}

/*@ requires \valid(p);
    assigns *p;
    behavior keeps: assumes !c; assigns \nothing;
*/
void behavior_writes(int *p, bool c) { *p = 1; }

//@ requires \freeable(p);
void frees_unasked(int *p) { free(p); }

//@ exits \true; assigns \nothing;
void quit(void);

//@ exits \false;
void exits_through_a_callee(void) { quit(); }

int counter = 5;

//@ ensures \result == 5;
int global_has_its_initial_value(void) { return counter; }

//@ ensures \result == 0;
int static_local_starts_again(void)
{
    static int calls = 0;
    return calls;
}

//@ requires \valid(s) && \valid(p); ensures s->y == \old(s->y);
void field_is_no_int(struct point *s, int *p) { *p = 0; }
