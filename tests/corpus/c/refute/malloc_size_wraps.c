/* False: the product wraps for a huge count, and the block is then too small. */
#include <stdlib.h>

/*@ requires n > 0;
    assigns \nothing;
*/
int *malloc_size_wraps(size_t n)
{
    int *p = malloc(n * sizeof *p);

    if (p)
        p[0] = 0;
    return p;
}
