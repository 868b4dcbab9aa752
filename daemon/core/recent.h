/* The sentences forwarded last, to know one that comes a second time: from the same FLARM on
 * another port, round a loop of stations, or echoed by a client. The oldest is overwritten. */
#pragma once

#include "nmea/sentence.h"

#define RECENT_MAX 512

struct sighting {
    uint32_t hash;
    uint32_t at_ms;   /* the low bits */
    uint16_t devices; /* that have supplied it, by slot */
    uint16_t outputs; /* that have had it */
};

struct recent {
    struct sighting ring[RECENT_MAX];
    size_t count; /* ever added; last, to share a page with the hub's batch */
};

uint32_t recent_hash(const struct sentence *sentence);
struct sighting *recent_add(struct recent *recent, uint32_t hash, uint16_t device, uint64_t now_ms);

/* The newest sighting within the window whose devices, masked with `mask`, equal `devices`. */
struct sighting *recent_find(struct recent *recent, uint32_t hash, uint16_t mask, uint16_t devices,
                             uint32_t window_ms, uint64_t now_ms);
