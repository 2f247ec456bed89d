/* False: the complement of a 32-bit mask is widened with zeros, so it also clears the upper half. */
#include <stdint.h>

/*@ assigns \nothing;
    ensures \result == (flags & ~mask);
*/
uint64_t narrow_mask_clears_top(uint64_t flags, uint32_t mask)
{
    return flags & ~mask;
}
