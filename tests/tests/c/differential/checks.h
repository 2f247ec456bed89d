/* What only the checked copy of a program has. No macro is told the type of an operand, so every promotion and
   conversion is gcc's own. */
#include <sanitizer/asan_interface.h>

/* The parts that this run leaves out, and the one that it is in. */
extern char dropped[];
extern int current;

/* Ends the run. The kind "unspecified" is no fault: C allows several outcomes, so there is nothing to compare. */
_Noreturn void fault(const char *kind);

#define PART(number, fallback, ...) (dropped[number] ? (fallback) : (current = number, __VA_ARGS__))
#define CALL(...) ({ int caller = current; __auto_type result = (__VA_ARGS__); current = caller; result; })

/* Even at -O0, gcc folds and narrows some overflows away. It does not look through a variable. */
#define V(...) ({ __auto_type opaque = (__VA_ARGS__); opaque; })

__int128 unchanged(__int128 before, __int128 after, int is_signed);
#define CONVERT(T, ...) ({ __auto_type from = (__VA_ARGS__); (T)unchanged(from, (T)from, (T)-1 < 0); })
#define NATURAL(...) ({ __auto_type shifted = (__VA_ARGS__); if (shifted < 0) fault("negative-shift"); shifted; })

/* `place op= operand`, and `place++`. LEFT is NATURAL for a right shift, and otherwise V. */
#define UPDATE(T, LEFT, place, op, operand) \
    ({ T *target = &(place); __auto_type by = (operand); *target = CONVERT(T, LEFT(*target) op by); })
#define POSTFIX(T, place, op) ({ T *target = &(place); T old = *target; *target = CONVERT(T, old op V(1)); old; })

/* A local with no initialiser has a twin, which says which of its fields are written. */
#define READ(twin, ...) ((twin) ? (void)0 : fault("unwritten"), __VA_ARGS__)
#define WRITE(twin, ...) ({ __auto_type stored = (__VA_ARGS__); twin = 1; stored; })

/* The address sanitizer poisons bytes only after each static object. In a section with nothing else, these also lie
   before the next one. */
#define CONSTANT __attribute__((section("constants")))
#define VARIABLE __attribute__((section("variables")))
#define STRING(literal) ({ CONSTANT static const char string[] = literal; string; })
CONSTANT static const char first_constant;
VARIABLE static char first_variable;

/* The address sanitizer knows where whole objects end, but not where an array inside one does. */
long below(__int128 index, long length);
void *moved(const void *pointer, __int128 bytes);
void *accessible(const void *pointer, long bytes);
void *live(const void *pointer);
void comparable(const void *left, const void *right);

#define MOVE(pointer, op, count) \
    ({ __auto_type start = (pointer); (__typeof__(start))moved(start, op (__int128)(count) * (long)sizeof *start); })
#define ADD_POINTER(count, pointer) MOVE(pointer, +, count)
#define ADVANCE(place, op, count) \
    ({ __auto_type cursor = &(place); __auto_type by = (count); *cursor = MOVE(*cursor, op, by); })
#define POSTFIX_ADVANCE(place, op) \
    ({ __auto_type cursor = &(place); __auto_type old = *cursor; *cursor = MOVE(old, op, 1); old; })
#define ACCESSIBLE(pointer) ({ __auto_type whole = (pointer); (__typeof__(whole))accessible(whole, sizeof *whole); })
#define LIVE(pointer) ({ __auto_type inside = (pointer); (__typeof__(inside))live(inside); })
#define EQUALITY(left, op, right) \
    ({ const void *first = (left), *second = (right); comparable(first, second); first op second; })

/* `&a[n]` and `&*p` access nothing, so the checks of an access are too strict for them. Such an address is avoided. */
extern int addresses_begun;
#define USABLE(address) \
    ({ addresses_begun++; __auto_type usable = ACCESSIBLE(address); addresses_begun--; usable; })

/* The sanitizer lets a block be copied onto itself. */
void *copy_apart(void *to, const void *from, unsigned long bytes);

#undef assert
#define assert(...) ((__VA_ARGS__) ? (void)0 : fault("assertion"))
