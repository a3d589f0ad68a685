/* The maths that the compiler can supply. The cluster core has instructions for sqrtf, fabsf,
   fminf and fmaxf; the others are routines of tens or hundreds of cycles. There is no powf. */
#pragma once

#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define M_PI 3.14159265358979323846
#define isnan(x) __builtin_isnan(x)
#define isfinite(x) __builtin_isfinite(x)

#define sqrtf(x) __builtin_sqrtf(x)
#define fabsf(x) __builtin_fabsf(x)
#define fminf(x, y) __builtin_fminf(x, y)
#define fmaxf(x, y) __builtin_fmaxf(x, y)

float expf(float), exp2f(float), logf(float), log2f(float), log10f(float);
float sinf(float), cosf(float), tanf(float), fmodf(float, float);
float floorf(float), ceilf(float), roundf(float), truncf(float);

/* Neither core has hardware for doubles. */
double sqrt(double), fabs(double), exp(double), log(double), sin(double), cos(double);
double floor(double), ceil(double), round(double);
