/* C11 7.19, for x86-64 System V. */
#pragma once

typedef unsigned long size_t;
typedef long ptrdiff_t;
typedef int wchar_t;

#define NULL ((void *)0)
