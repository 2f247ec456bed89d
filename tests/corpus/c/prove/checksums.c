/* Rotations, checksums and hashes, whose results must fit their types and whose table indices must be in range. */
#include <stddef.h>
#include <stdint.h>

/*@ requires 0 < by < 32;
    assigns \nothing;
*/
uint32_t rotate_left(uint32_t word, unsigned by)
{
    return word << by | word >> (32 - by);
}

/*@ assigns \nothing;
    ensures \result % 16 == byte / 16 && \result / 16 == byte % 16;
*/
uint8_t swap_nibbles(uint8_t byte)
{
    return (uint8_t)(byte << 4 | byte >> 4);
}

/*@ logic integer parity(uint8_t *data, integer n) = n <= 0 ? 0 : parity(data, n - 1) ^ data[n - 1]; */

/*@ requires \valid_read(data + (0 .. n - 1));
    assigns \nothing;
    ensures \result == parity(data, n);
*/
uint8_t parity_byte(const uint8_t *data, size_t n)
{
    uint8_t sum = 0;

    /*@ loop invariant i <= n && sum == parity(data, i);
        loop assigns i, sum;
        loop variant n - i;
    */
    for (size_t i = 0; i < n; i++)
        sum ^= data[i];
    return sum;
}

/*@ assigns \nothing; */
uint32_t crc32_step(uint32_t crc, uint8_t byte)
{
    crc ^= byte;
    /*@ loop invariant 0 <= bit <= 8;
        loop assigns bit, crc;
        loop variant 8 - bit;
    */
    for (int bit = 0; bit < 8; bit++)
        crc = crc & 1 ? crc >> 1 ^ 0xEDB88320u : crc >> 1;
    return crc;
}

/*@ requires \valid_read(table + (0 .. 255));
    assigns \nothing;
*/
uint16_t crc16_step(const uint16_t *table, uint16_t crc, uint8_t byte)
{
    return (uint16_t)(crc << 8) ^ table[crc >> 8 ^ byte];
}

/*@ requires slots > 0;
    assigns \nothing;
    ensures \result < slots;
*/
uint32_t slot_of(uint32_t key, uint32_t slots)
{
    key ^= key >> 16;
    key *= 0x45D9F3Bu;
    key ^= key >> 16;
    return key & (slots - 1);
}

/*@ assigns \nothing;
    ensures (\result ^ key) == plain;
*/
uint8_t scramble(uint8_t plain, uint8_t key)
{
    return plain ^ key;
}

/*@ assigns \nothing;
    ensures \result <= word;
*/
uint32_t count_ones(uint32_t word)
{
    uint32_t count = 0;

    /*@ loop invariant count + word <= \at(word, Pre);
        loop assigns count, word;
        loop variant word;
    */
    for (; word; word &= word - 1)
        count++;
    return count;
}
