/* Sets of flags in a word: constant masks, masks that are passed in, and single bits by their number. */
#include <stdbool.h>
#include <stdint.h>

enum { READ = 1 << 0, WRITE = 1 << 1, APPEND = 1 << 4 };

/*@ assigns \nothing;
    ensures (\result & WRITE) && (\result & APPEND);
    ensures (\result & READ) == (mode & READ);
*/
unsigned for_appending(unsigned mode)
{
    return mode | WRITE | APPEND;
}

/*@ requires \valid(mode);
    assigns *mode;
    ensures !(*mode & WRITE) && (*mode & READ) == (\old(*mode) & READ);
*/
void make_read_only(uint8_t *mode)
{
    *mode &= ~(WRITE | APPEND);
}

/*@ requires \valid(flags);
    assigns *flags;
    ensures (*flags & mask) == (on ? mask : 0);
*/
void flags_update(uint32_t *flags, uint32_t mask, bool on)
{
    if (on)
        *flags |= mask;
    else
        *flags &= ~mask;
}

/*@ requires bit < 32;
    assigns \nothing;
    ensures \result & (1 << bit);
    ensures \forall integer k; 0 <= k < 32 && k != bit ==> (\result & (1 << k)) == (word & (1 << k));
*/
uint32_t bit_set(uint32_t word, unsigned bit)
{
    return word | 1u << bit;
}

/*@ requires 0 <= bit < 8;
    assigns \nothing;
    ensures (\result & (1 << bit)) == 0 && \result <= byte;
*/
uint8_t bit_clear(uint8_t byte, int bit)
{
    return byte & ~(1 << bit);
}

/*@ requires bit < 64;
    assigns \nothing;
    ensures \result <==> (word & (1 << bit)) != 0;
*/
bool bit_test(uint64_t word, unsigned bit)
{
    return word >> bit & 1;
}

/*@ requires width < 32;
    assigns \nothing;
    ensures \result == word % (1 << width);
*/
uint32_t low_bits(uint32_t word, unsigned width)
{
    return word & ((1u << width) - 1);
}

/*@ requires red < 256 && green < 256 && blue < 256;
    assigns \nothing;
    ensures \result >> 16 == red && (\result >> 8 & 0xFF) == green && (\result & 0xFF) == blue;
*/
uint32_t rgb(unsigned red, unsigned green, unsigned blue)
{
    return red << 16 | green << 8 | blue;
}

/*@ requires size <= UINT32_MAX - 15;
    assigns \nothing;
    ensures \result % 16 == 0 && size <= \result < size + 16;
*/
uint32_t align_up(uint32_t size)
{
    return (size + 15) & ~15u;
}

/*@ requires speed < 8;
    assigns \nothing;
    ensures (\result >> 4 & 7) == speed && (\result & ~0x70) == (control & ~0x70);
*/
uint32_t with_speed(uint32_t control, uint32_t speed)
{
    return (control & ~0x70u) | speed << 4;
}
