/* C11 7.2. `assert` is built in. This header has no guard, since each inclusion looks at NDEBUG anew. */
#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
/* This changes no token, but `#ifdef assert` holds, as it does for a compiler. */
#define assert assert
#endif

#define static_assert _Static_assert
