/* False: a rotation by 0 shifts right by the whole width. */
#include <stdint.h>

/*@ requires by < 32;
    assigns \nothing;
*/
uint32_t rotate_by_zero(uint32_t word, unsigned by)
{
    return word << by | word >> (32 - by);
}
