/* False: memset is given the number of elements and not of bytes, so it clears only the first. */
#include <string.h>

/*@ requires \valid(a + (0 .. 3));
    assigns a[0 .. 3];
    ensures a[3] == 0;
*/
void memset_counts_bytes(int *a)
{
    memset(a, 0, 4);
}
