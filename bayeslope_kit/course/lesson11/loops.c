/* Four loops of the kind that the detector is made of, short enough to count by hand. */
#include <stdint.h>

uint32_t energy(const int16_t *x, int n)
{
    uint32_t sum = 0;
    for (int i = 0; i < n; i++)
        sum += x[i] * x[i];
    return sum;
}

int32_t greatest(const int16_t *x, int n)
{
    int32_t best = INT16_MIN;
    for (int i = 0; i < n; i++)
        if (x[i] > best)
            best = x[i];
    return best;
}

int32_t mean(const int16_t *x, int n)
{
    int32_t c = 0;
    for (int i = 0; i < n; i++)
        c += (x[i] * 256 - c) / (i + 1);
    return c / 256;
}

float float_mean(const int16_t *x, int n)
{
    float c = 0;
    for (int i = 0; i < n; i++)
        c += (x[i] - c) / (i + 1);
    return c;
}
