// Skipped branches are dimmed, and each condition says how it came out.
#define WORD_BITS 32
#define HAS(feature) (FEATURE_##feature == 1)
#define FEATURE_simd 1

#if WORD_BITS >= 64
typedef unsigned long word;
#elif HAS(simd) && !defined(PORTABLE)
typedef unsigned word __attribute__((vector_size(16)));
#else
typedef unsigned word;
#endif
