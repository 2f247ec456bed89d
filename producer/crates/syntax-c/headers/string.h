/* C11 7.24. `strlen`, `strcmp`, `memcpy`, `memmove`, `memset` and `memcmp` are built in. */
#pragma once
#include <stddef.h>
