/* The part of stdlib.h that the compiler can supply. */
#pragma once
#include <stddef.h>

#define abs(x) __builtin_abs(x)
#define labs(x) __builtin_labs(x)
#define llabs(x) __builtin_llabs(x)

void *malloc(size_t) __attribute__((unavailable("there is no heap: use a static array")));
void *calloc(size_t, size_t) __attribute__((unavailable("there is no heap: use a static array")));
