/* Small true claims, one for each rule of the translation. false.c has their false neighbours. */
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>

struct point { int x, y; };
struct shape { char tag; struct point corners[2]; long area; };
struct link { struct link *next; int key; };

/*@ lemma division_by_zero_is_some_value: \forall integer x; x / 0 == x / 0;
    lemma a_read_through_null_is_some_value: \forall int *p, integer i; p[i] < p[i] + 1;
    lemma null_plus_zero: \forall int *p; p + 0 == p;
    lemma null_is_never_valid: \forall int *p, integer i; p == \null ==> !\valid(p + i);
    lemma an_empty_range_is_valid: \forall int *p; \valid(p + (3 .. 2));
    lemma a_cast_wraps: (signed char)200 == -56 && (unsigned char)-1 == 255;
    lemma bits_of_negatives: (-6 & 3) == 2 && -7 >> 1 == -4 && (5 ^ -1) == -6 && ~0 == -1;
    lemma a_c_type_has_its_range: \forall unsigned char c; c <= 255;
    lemma an_integer_is_a_truth_value: \forall integer n; n == 2 ==> n && (n == \true);
    lemma lists: \length(\repeat([| 1, 2 |], 2) ^ \Cons(7, \Nil)) == 5 && \nth([| 4, 5 |], 1) == 5;
    lemma sets: 3 \in (1 .. 4) && \subset({ 1 }, \union({ 2 }, 1)) && 6 \in { 2 * k | integer k; k < 4 };
    lemma padding: sizeof(struct shape) == 32;

    predicate even(integer n) = n <= 0 || odd(n - 1);
    predicate odd(integer n) = n > 0 && even(n - 1);
    lemma mutual_recursion: even(2) && !even(1);

    logic integer size(integer n) = 1;
    logic integer size(int *p) = 2;
    lemma overloads: \forall int *p; size(p) + size(7) == 3;

    logic integer growth{K, L}(int *p) = \at(*p, L) - \at(*p, K);
    logic integer cell{L}(int *a, integer i) = a[i];
    logic struct point larger(struct point a, struct point b) = a.x < b.x ? b : a;
*/

/*@ requires \valid(p) && *p < 100;
    assigns *p;
    ensures growth{Old, Here}(p) == 2;
*/
void function_of_two_labels(int *p) { *p += 2; }

/*@ requires \valid(a + (0 .. 3)) && \valid(i) && \separated(i, a + (0 .. 3));
    assigns *i;
    ensures a[2] == cell{Old}(a, *i) && a[2] == \old(a[\at(*i, Post)]);
*/
void present_argument_at_old_label(int *a, int *i) { *i = 2; }

//@ ensures \result == larger(a, b);
struct point structs_by_value(struct point a, struct point b) { return a.x < b.x ? b : a; }

//@ ensures \result.x == p.y && \result.y == p.x;
struct point assignment_is_simultaneous(struct point p)
{
    p = (struct point){ p.y, p.x };
    return p;
}

//@ requires n < 100; ensures \result == n + 1;
int a_label_keeps_the_locals(int n)
{
    //@ ghost int before = n;
start:
    n++;
    //@ assert n == \at(n, start) + 1 && \at(n, Pre) == before;
    return n;
}

//@ ensures \result == 7;
int written_before_a_loop(unsigned n)
{
    int x;
    if (n > 5)
        x = 7;
    if (n <= 5)
        x = 7;
    //@ loop invariant x == 7;
    while (n--)
        x = 7;
    return x;
}

//@ ensures \result == 0 || \result == 3;
int jumps_over_a_declaration(int c)
{
    if (c)
        goto out;
    int unused[2] = { 1, 2 };
    return unused[0] + unused[1];
out:
    return 0;
}

//@ ensures \result == 1;
int runs_once(void)
{
    int n = 0;
    //@ loop invariant n == 0; loop assigns n; loop variant 0;
    do {
        n++;
        continue;
    } while (0);
    return n;
}

static const unsigned char squares[] = { 0, 1, 4, [3] = 9 };

//@ requires i < 4; ensures \result == i * i && \result == squares[i];
int constant_table(unsigned i) { return squares[i]; }

//@ requires \valid_read(s + 1); assigns \nothing; ensures \result == s[1];
static char second(const char *s) { return s[1]; }

//@ ensures \result == 'b';
char string_literal(void) { return second("abc"); }

//@ assigns \nothing; ensures \result > 0;
int may_exit(int n)
{
    if (n <= 0)
        exit(1);
    return n;
}

//@ assigns \nothing; ensures \result > 1;
long passes_an_exit_on(int n) { return may_exit(n) + 0L > 1 ? 2 : 3; }

/*@ requires \valid(s) && \valid(p) && \separated(s, p);
    assigns *p;
    ensures s->corners[1].y == \old(s->corners[1].y);
*/
void separated_from_every_part(struct shape *s, int *p) { *p = 0; }

//@ requires p == \null || \valid(p); assigns p->key;
void null_names_nothing(struct link *p)
{
    if (p)
        p->key = 0;
}

/*@ requires \valid(p);
    behavior keeps: assumes !c; assigns \nothing;
    behavior writes: assumes c; assigns *p; ensures *p == 1;
    complete behaviors;
*/
void assigns_by_behavior(int *p, bool c)
{
    if (c)
        *p = 1;
}

//@ requires n >= 0; terminates \true; decreases n; ensures \result == 0;
int recursion(int n) { return n == 0 ? 0 : recursion(n - 1); }

//@ ensures \result == max + len;
long exists(int max, int len)
{
    long in = max, result = len;
    return in + result;
}

//@ logic integer max(integer a, integer b) = a < b ? b : a;
//@ assigns \nothing; ensures \result == max(a, b);
int max(int a, int b) { return a < b ? b : a; }

//@ assigns \nothing; ensures \result == 1;
static int _point(void) { return 1; }

//@ ensures \result == 2;
int point(void) { return max(_point(), 2); }

//@ assigns \nothing; ensures \result == \length([| 1 |]);
int len(void) { return 1; }

void skip(void) { len(); }
void label(void) { skip(); }
void alloc(void) { label(); int cells[1]; }

//@ requires from < to && \valid(a + (from .. to - 1)); ensures \valid(\result);
int *address_in_a_later_range(int *a, unsigned from, unsigned to) { return &a[from]; }

struct hidden;

//@ requires \valid(handle); assigns *handle; ensures \result == handle;
struct hidden *incomplete_struct(struct hidden *handle) { return handle; }

int main(void) {}
