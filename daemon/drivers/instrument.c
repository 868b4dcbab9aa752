#include "drivers/instrument.h"

#include "base/text.h"
#include "drivers/dialects/dialect.h"

_Static_assert(sizeof(struct instrument) <= 16384, "every device holds one");

HOT const struct driver *instrument_hear(struct instrument *instrument, const struct driver *only,
                                         const struct sentence *sentence, struct digest *digest,
                                         uint64_t now_ms)
{
    struct field address = sentence_field(sentence, 0);

    *digest = (struct digest){.kind = text_hash(TEXT_HASH_SEED, address.text, address.len)};
    instrument->serial++;
    for (unsigned i = 0; drivers[i]; i++) {
        const struct driver *driver = drivers[i];
        if (only && driver != only && driver != &nmea_driver &&
            !(only->dialect->relays && driver == &flarm_driver))
            continue;
        if (driver->decode(instrument, sentence, digest, now_ms)) {
            instrument->protocols |= 1u << i;
            return driver;
        }
    }
    return NULL;
}

bool instrument_has_flarm(const struct instrument *instrument)
{
    return instrument->protocols & driver_bit(&flarm_driver);
}

static bool has_other_vendor(const struct instrument *instrument)
{
    return instrument->protocols & ~(driver_bit(&flarm_driver) | driver_bit(&nmea_driver));
}

bool instrument_relays_flarm(const struct instrument *instrument)
{
    return instrument_has_flarm(instrument) && has_other_vendor(instrument);
}

bool instrument_has_fix(const struct instrument *instrument)
{
    return instrument->readings[QUANTITY_FIX].value != 0;
}

void instrument_remember(const struct instrument *instrument, struct instrument_memory *memory)
{
    memory->protocols = instrument->protocols;
    memory->identity =
        has_other_vendor(instrument) ? instrument->identity : instrument->flarm.identity;
}
