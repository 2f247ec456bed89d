/* False: memset writes each byte, so the element becomes 0x01010101. */
#include <string.h>

/*@ requires \valid(a);
    assigns *a;
    ensures *a == 1;
*/
void memset_repeats_byte(int *a)
{
    memset(a, 1, sizeof *a);
}
