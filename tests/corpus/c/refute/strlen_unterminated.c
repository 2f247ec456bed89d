/* False: the array has no room for a terminator, so strlen runs off its end. */
#include <string.h>

/*@ assigns \nothing; */
size_t strlen_unterminated(void)
{
    char text[2] = { 'n', 'o' };

    return strlen(text);
}
