/* Only to explain its absence. */
#pragma once

int printf(const char *, ...)
    __attribute__((unavailable("the core has no screen: write to an array, and print it in Python")));
