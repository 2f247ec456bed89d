/* False: a bit that was set already is cleared by ^. */
#include <stdint.h>

/*@ assigns \nothing;
    ensures (\result & mask) == mask;
*/
uint32_t xor_does_not_set(uint32_t flags, uint32_t mask)
{
    return flags ^ mask;
}
