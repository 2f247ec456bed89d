/* False: C fixes only the sign of what memcmp returns. */
#include <string.h>

/*@ requires \valid_read(a) && \valid_read(b) && *a < *b;
    assigns \nothing;
    ensures \result == -1;
*/
int memcmp_sign_only(const unsigned char *a, const unsigned char *b)
{
    return memcmp(a, b, 1);
}
