/* False: the old block is used after realloc has moved it. */
#include <stdlib.h>

/*@ requires \freeable(p) && \valid(p + (0 .. 1));
    assigns p[0];
    frees p;
*/
int *realloc_moves(int *p)
{
    int *larger = realloc(p, 4 * sizeof *p);

    p[0] = 1;
    return larger;
}
