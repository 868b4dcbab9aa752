/* What every file may assume. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_LEN(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b)        ((a) < (b) ? (a) : (b))
#define MAX(a, b)        ((a) > (b) ? (a) : (b))

#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))
#define PRINTF_LIKE(format_at, first_at)    __attribute__((format(printf, format_at, first_at)))

/* Between sentences the caches go cold, so a sentence costs as much as the memory that it touches.
 * HOT gathers the functions on its way into a few pages, and COLD moves rare turns out of them. */
#define HOT  __attribute__((hot))
#define COLD __attribute__((cold))

/* Times are monotonic milliseconds in a uint64_t. NEVER is the deadline of what has none. */
#define NEVER UINT64_MAX

#define DEFAULT_CONTROL_SOCKET "/run/soarmux/control"

/* Beside EXIT_SUCCESS and EXIT_FAILURE. */
enum {
    EXIT_USAGE = 2,
    EXIT_REFUSED = 3,
};
