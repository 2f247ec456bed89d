/* The macros that every translation unit starts with. */
#define __STDC__ 1
#define __STDC_VERSION__ 201112L
#define __STDC_HOSTED__ 1
#define __x86_64__ 1
#define __LP64__ 1
#define __SCOPECERT__ 1
/* Sources that were written for Frama-C hide their annotations and models behind this. */
#define __FRAMAC__ 1
