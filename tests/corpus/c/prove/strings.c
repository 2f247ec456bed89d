/* The functions of string.h, on bytes, integers and structs. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

struct user {
    int id;
    char name[16];
    struct user *boss;
};

/*@ predicate has_length(char *s, integer n) =
      0 <= n < 100000 && \valid_read(s + (0 .. n)) && s[n] == 0 && \forall integer k; 0 <= k < n ==> s[k] != 0;
    predicate is_string(char *s) = \exists integer n; has_length(s, n);
*/

/*@ requires is_string(s);
    assigns \nothing;
    ensures \result != \null ==> \forall integer n; has_length(s, n) ==> has_length(\result, n);
*/
char *duplicate(const char *s)
{
    size_t size = strlen(s) + 1;
    char *copy = malloc(size);

    return copy ? memcpy(copy, s, size) : NULL;
}

/*@ requires is_string(a) && is_string(b);
    assigns \nothing;
    ensures \result ==> a[0] == b[0];
*/
bool same(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

/*@ requires \valid(u);
    assigns *u;
    ensures u->id == id && u->boss == \null && u->name[15] == 0;
*/
void user_init(struct user *u, int id)
{
    memset(u, 0, sizeof *u);
    u->id = id;
}

/*@ requires \valid(u) && n < 16 && has_length(name, n) && \separated(u, name + (0 .. n));
    assigns u->name[0 .. 15];
    ensures \forall integer k; 0 <= k <= n ==> u->name[k] == name[k];
*/
void user_rename(struct user *u, const char *name, size_t n)
{
    memcpy(u->name, name, n + 1);
}

/*@ requires at < n && \valid(a + (0 .. n - 1));
    assigns a[at .. n - 1];
    ensures \forall integer k; at <= k < n - 1 ==> a[k] == \old(a[k + 1]);
*/
void remove_at(int *a, size_t n, size_t at)
{
    memmove(a + at, a + at + 1, (n - at - 1) * sizeof *a);
}

/*@ requires \valid_read(a + (0 .. n - 1)) && \valid_read(b + (0 .. n - 1));
    assigns \nothing;
    ensures \result <==> \forall integer k; 0 <= k < n ==> a[k] == b[k];
*/
bool equal_rows(const long *a, const long *b, size_t n)
{
    return !memcmp(a, b, sizeof(long) * n);
}

/*@ assigns \nothing;
    ensures \result == 5;
*/
size_t length_of_hello(void)
{
    return strlen("hello");
}
