/* What is known of one device, and what a pilot should be told about it. */
#pragma once

#include "core/settings.h"
#include "drivers/instrument.h"

enum link {
    LINK_ABSENT,
    LINK_HUNTING,
    LINK_UP,
    LINK_SILENT,
};

/* Why a link is absent. */
enum absence {
    ABSENCE_MISSING,
    ABSENCE_BUSY,
    ABSENCE_FORBIDDEN,
    ABSENCE_UNREACHABLE, /* a network peer, or an address to listen on */
    ABSENCE_FINISHED,    /* a replayed file has ended */
    ABSENCE_OTHER,
};

struct tally {
    uint64_t sentences, rejected, noise_bytes;
};

/* The hub keeps everything here current. All zeros is a device never seen. */
struct record {
    struct device_settings settings;
    bool open;
    enum absence absence;
    char absence_detail[128]; /* such as "/dev/ttyUSB0: Permission denied"; printable */
    bool hunting;
    bool leased;   /* it may be quiet, or send what is not NMEA, for good reason */
    unsigned baud; /* 0 while hunting, and for what is no serial port */
    uint64_t opened_ms;
    uint64_t heard_ms; /* of the last valid sentence, if there was one since it opened */
    uint64_t sentences, rejected, noise_bytes, commands;
    /* As the state file had it; shown until the instrument names itself. */
    struct instrument_memory remembered;
    struct instrument instrument;
    /* registry_tick()'s own: the counters at its last two samples. */
    struct tally earlier, later;
    uint64_t sampled_ms;
};

#define WARNING_SIZE 200
#define WARNINGS_MAX 12

struct warnings {
    size_t count;
    char text[WARNINGS_MAX][WARNING_SIZE];
};

/* Call about once a second: it samples the counters, to tell recent trouble from old. */
void registry_tick(struct record *record, uint64_t now_ms);
/* The noise and damage so far had a good reason, and are to raise no warning. */
void registry_forget_trouble(struct record *record);

enum link registry_link(const struct record *record, uint64_t now_ms);
const char *registry_link_name(enum link link);
void registry_warnings(const struct record *record, struct warnings *warnings, uint64_t now_ms);

/* Who is there: as heard, or else as remembered. Beside a vendor, plain NMEA goes without saying.
 */
void registry_identify(const struct record *record, struct instrument_memory *who);
