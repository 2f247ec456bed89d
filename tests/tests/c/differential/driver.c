/* Runs the checked copies on request. A line of input is "PROGRAM COUNT PART...", with the parts to leave out.
   The answer is a line "result NUMBER" or "KIND PART", with the kind of the first fault and the part that has it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "checks.h"

/* No generated object has more bytes. */
enum { LARGEST_OBJECT = 1 << 16 };
enum { MOST_PARTS = 1 << 14 };

extern unsigned long long (*const programs[])(void);
char dropped[MOST_PARTS];
int current;
int addresses_begun;

void fault(const char *kind)
{
    dprintf(STDOUT_FILENO, "%s %d\n", addresses_begun ? "unspecified" : kind, current);
    _exit(0);
}

const char *__asan_default_options(void)
{
    return "detect_leaks=0:detect_invalid_pointer_pairs=2:detect_stack_use_after_return=1:strict_string_checks=1";
}

/* Both sanitizers call a hook before they print their report, which would take far longer than the run. */
void __asan_on_error(void)
{
    fault(__asan_get_report_description());
}

void __ubsan_get_current_report_data(const char **, const char **, const char **, unsigned *, unsigned *, char **);

void __ubsan_on_report(void)
{
    const char *kind, *message, *file;
    unsigned line, column;
    char *address;

    __ubsan_get_current_report_data(&kind, &message, &file, &line, &column, &address);
    fault(kind);
}

__int128 unchanged(__int128 before, __int128 after, int is_signed)
{
    if (is_signed && before != after)
        fault("conversion");
    return after;
}

long below(__int128 index, long length)
{
    if (index < 0 || index >= length)
        fault("index");
    return index;
}

/* Whether a pointer is in a live object, or just past one. */
static int is_live(const char *pointer)
{
    return pointer && !(__asan_address_is_poisoned(pointer) && __asan_address_is_poisoned(pointer - 1));
}

void *live(const void *pointer)
{
    if (!is_live(pointer))
        fault("dead-pointer");
    return (void *)pointer;
}

/* Poisoned bytes lie between any two objects, so a pointer stays in its own just if it passes none. */
static int stays(const char *pointer, __int128 bytes)
{
    if (bytes < -LARGEST_OBJECT || bytes > LARGEST_OBJECT)
        return 0;
    return !__asan_region_is_poisoned((char *)pointer + (bytes < 0 ? bytes : 0), labs(bytes));
}

void *moved(const void *pointer, __int128 bytes)
{
    if (!stays(live(pointer), bytes))
        fault("pointer-arithmetic");
    return (char *)pointer + bytes;
}

/* A field of a struct that is out of range may lie beyond the poisoned bytes, in the next object. */
void *accessible(const void *pointer, long bytes)
{
    if (!pointer || !stays(pointer, bytes))
        fault("access");
    return (void *)pointer;
}

/* `==` has a fixed result unless it takes a dangling pointer, or the end of one object and a pointer to another. */
void comparable(const void *left, const void *right)
{
    if (!left || !right || (stays(left, 1) && stays(right, 1)))
        return;
    if (!is_live(left) || !stays(left, (long)right - (long)left))
        fault("unspecified");
}

void *copy_apart(void *to, const void *from, unsigned long bytes)
{
    if (to == from)
        fault("memcpy-param-overlap");
    return memcpy(to, from, bytes);
}

int main(void)
{
    int program, count, part, status;

    while (scanf("%d %d", &program, &count) == 2) {
        memset(dropped, 0, sizeof dropped);
        while (count-- > 0 && scanf("%d", &part) == 1)
            dropped[part] = 1;
        if (fork() == 0) {
            dprintf(STDOUT_FILENO, "result %llu\n", programs[program]());
            _exit(0);
        }
        if (wait(&status) < 0 || status != 0)
            return 1;
    }
    return 0;
}
