#include "core/recent.h"

#include <string.h>

/* Every sentence is hashed, so this takes eight bytes at a time. */
HOT uint32_t recent_hash(const struct sentence *sentence)
{
    uint64_t hash = sentence->len;

    for (size_t at = 0; at < sentence->len; at += sizeof(hash)) {
        uint64_t word = 0;
        if (sentence->len - at >= sizeof(word))
            memcpy(&word, sentence->text + at, sizeof(word));
        else
            memcpy(&word, sentence->text + at, sentence->len - at);
        hash = (hash ^ word) * 0x9e3779b97f4a7c15u;
        hash ^= hash >> 32;
    }
    return (uint32_t)hash;
}

struct sighting *recent_add(struct recent *recent, uint32_t hash, uint16_t device, uint64_t now_ms)
{
    struct sighting *sighting = &recent->ring[recent->count++ % RECENT_MAX];
    *sighting = (struct sighting){hash, (uint32_t)now_ms, device, 0};
    return sighting;
}

struct sighting *recent_find(struct recent *recent, uint32_t hash, uint16_t mask, uint16_t devices,
                             uint32_t window_ms, uint64_t now_ms)
{
    for (size_t age = 1; age <= MIN(recent->count, RECENT_MAX); age++) {
        struct sighting *sighting = &recent->ring[(recent->count - age) % RECENT_MAX];
        if ((uint32_t)now_ms - sighting->at_ms > window_ms)
            break;
        if (sighting->hash == hash && (sighting->devices & mask) == devices)
            return sighting;
    }
    return NULL;
}
