/* False: the two rows overlap, which memmove allows and memcpy does not. */
#include <string.h>

/*@ requires \valid(a + (0 .. 2));
    assigns a[0 .. 1];
*/
void memcpy_overlaps(int *a)
{
    memcpy(a, a + 1, 2 * sizeof *a);
}
