/* What the files of the support library share. */
#pragma once
#define _GNU_SOURCE
#include "metac.h"

#include <stdint.h>

typedef intptr_t Word;

/* As in kernel/host.rs. A failure that an inner call has already reported only has to be passed on. */
enum Answer { ANSWERED, FAILED, FAILED_INSIDE };
typedef enum Answer Host(const char *operation, const Word *arguments, Word *result);

Word _mc_ask(const char *operation, Word first, Word second, Word third);
#define ASK(operation, first, second, third) _mc_ask(operation, (Word)(first), (Word)(second), (Word)(third))
