/* False: realloc may return NULL, and the block is written without a check. */
#include <stdlib.h>

/*@ requires \freeable(p) && \valid(p + (0 .. 1));
    assigns \nothing;
    frees p;
*/
int *realloc_fails(int *p)
{
    p = realloc(p, 4 * sizeof *p);
    p[3] = 1;
    return p;
}
