#include "core/receive.h"

#include "core/hub.h"
#include "nmea/pattern.h"

#include <string.h>

/* Within these, the same sentence from a second device is the same piece of news. */
#define TWIN_MS 900
#define LOOP_MS 3000
/* A peer that has sent back our own sentences may also send back its own, without end. */
#define MIRROR_MEMORY_MS 60000
#define MIRROR_MS        400

#define POWER_CUT_MS 3000
#define PROVOKED_MS  1200
/* A sentence with a wrong checksum may be a glitch, or all that a nearly right rate gives. */
#define DAMAGE_AS_GARBAGE 1

HOT void receive_flush(struct device *device)
{
    struct batch *batch = &device->hub->batch;

    if (batch->count)
        device->hub->ops->publish(device, batch);
    batch->len = batch->count = 0;
}

static void add_to_batch(struct device *device, const struct sentence *sentence,
                         struct digest digest, uint16_t outputs)
{
    struct batch *batch = &device->hub->batch;
    size_t len = sentence->len + 2;

    if (batch->count == BATCH_ITEMS_MAX || batch->len + len > BATCH_TEXT_MAX)
        receive_flush(device);
    batch->any_outputs = batch->count ? batch->any_outputs | outputs : outputs;
    batch->all_outputs = batch->count ? batch->all_outputs & outputs : outputs;
    batch->items[batch->count++] =
        (struct item){(uint16_t)batch->len, (uint16_t)len, outputs, digest};
    memcpy(batch->text + batch->len, sentence->text, sentence->len);
    memcpy(batch->text + batch->len + sentence->len, "\r\n", 2);
    batch->len += len;
}

/* The earlier sighting that this sentence repeats, if any. */
static struct sighting *find_original(struct device *device, uint32_t hash, struct digest digest,
                                      uint64_t now_ms)
{
    struct hub *hub = device->hub;
    bool networked = device->medium == MEDIUM_NETWORK;
    bool twin_possible = digest.traits & TRAIT_FLARM && hub->flarm_devices & ~device->bit;
    if (!twin_possible && !(networked && hub->device_count > 1))
        return NULL;

    struct sighting *original =
        recent_find(&hub->recent, hash, device->bit, 0, networked ? LOOP_MS : TWIN_MS, now_ms);
    if (original && networked)
        device->mirrors_until_ms = now_ms + MIRROR_MEMORY_MS;
    if (!original && now_ms < device->mirrors_until_ms)
        original = recent_find(&hub->recent, hash, 0, 0, MIRROR_MS, now_ms);
    return original;
}

static bool output_takes(struct output *output, struct device *device,
                         const struct sentence *sentence, struct digest digest, uint64_t now_ms)
{
    if (digest.traits & TRAIT_FIX && output->position_source != device) {
        const struct device *current = output->position_source;
        if (!position_takes_over(&device->position, current ? &current->position : NULL, now_ms))
            return false;
        output->position_source = device;
    }
    return filter_allows(&output->settings, sentence) &&
           filter_is_due(&output->filter, &output->settings, sentence, digest, now_ms);
}

static uint16_t choose_outputs(struct device *device, const struct sentence *sentence,
                               struct digest digest, uint16_t candidates, uint64_t now_ms)
{
    uint16_t outputs = 0;

    for (size_t i = 0; candidates >> i; i++) {
        if (candidates & 1u << i &&
            output_takes(device->hub->outputs[i], device, sentence, digest, now_ms))
            outputs |= (uint16_t)(1u << i);
    }
    return outputs;
}

/* Returns whether every client is to have it. */
COLD static bool hear_occasional(struct device *device, const struct driver *family,
                                 const struct sentence *sentence, struct digest digest,
                                 uint16_t outputs, uint64_t now_ms)
{
    const char *private_answer = family ? family->dialect->private_answer : NULL;
    const struct exchange *exchange = device->lease.inner.exchange;
    /* Such answers have no pattern. The holder has had them, byte for byte. */
    bool of_raw_exchange =
        exchange && exchange->manner == MANNER_RAW && !(digest.traits & TRAIT_FLARM);

    return answers_hear(device, sentence, outputs, now_ms) && !of_raw_exchange &&
           !(private_answer && pattern_match(private_answer, sentence, NULL));
}

/* Whether it has been silent for long enough to move a cable, and not through our own doing. */
static bool was_away(const struct device *device, uint64_t now_ms)
{
    const struct record *record = &device->record;

    return record->heard_ms && now_ms - record->heard_ms >= POWER_CUT_MS && !record->leased &&
           record->heard_ms >= device->upkeep.probed_ms + PROVOKED_MS;
}

static void note_heard(struct device *device, const struct driver *family, struct digest digest,
                       uint64_t now_ms)
{
    struct record *record = &device->record;
    bool after_silence = !device->periodic_ms || now_ms - device->periodic_ms >= POWER_CUT_MS;

    if (was_away(device, now_ms)) {
        device_meet_anew(device, device->hub->flight.state == FLIGHT_AIRBORNE);
        record->instrument.protocols = driver_bit(family);
    }
    record->sentences++;
    record->heard_ms = now_ms;
    if (!device->first_heard_ms)
        device->first_heard_ms = now_ms;
    if (family && !(record->remembered.protocols & driver_bit(family)))
        device_update_memory(device, now_ms);
    if (digest.traits & TRAIT_FLARM)
        device->hub->flarm_devices |= device->bit;
    if (digest.traits & TRAIT_PERIODIC) {
        device->periodic_ms = now_ms;
        if (family && family->dialect->relays)
            device->relay_ms = now_ms;
        if (after_silence)
            upkeep_restore(device, now_ms);
    }
}

/* Positions and traffic, which are most of what comes, are never worth keeping. */
static bool is_fleeting(struct digest digest)
{
    return digest.traits & TRAIT_PERIODIC && digest.traits & (TRAIT_FIX | TRAIT_FLARM);
}

HOT static void hear_sentence(struct device *device, uint64_t now_ms)
{
    struct record *record = &device->record;
    struct sentence sentence;
    struct digest digest = {0};

    sentence_split(&sentence, device->framer.text, device->framer.len);
    uint32_t hash = recent_hash(&sentence);
    if (device->answers.written_count && answers_is_echo(&device->answers, &sentence, now_ms))
        return;
    bool maybe_payload =
        lease_is_binary(&device->lease) && !lease_hear_sentence(device, &sentence, now_ms);

    const struct driver *family =
        instrument_hear(&record->instrument, record->settings.driver, &sentence, &digest, now_ms);
    /* Evidence of flight counts even so: to doubt it is the greater risk. */
    if (family)
        flight_observe(&device->hub->flight, device->slot, record, now_ms);
    if (maybe_payload)
        return;
    note_heard(device, family, digest, now_ms);
    /* In a pass-through, what sounds like the vario is the logger behind it. */
    if (family && !is_fleeting(digest) &&
        !(device->lease.outer.exchange && family->dialect->relays))
        keepsakes_offer(&device->keepsakes, family->dialect, &sentence);

    struct sighting *sighting = find_original(device, hash, digest, now_ms);
    if (digest.traits & TRAIT_FIX && !sighting)
        position_heard(&device->position, digest.kind, instrument_has_fix(&record->instrument),
                       now_ms);
    if (!sighting)
        sighting = recent_add(&device->hub->recent, hash, device->bit, now_ms);
    uint16_t outputs =
        choose_outputs(device, &sentence, digest, device->outputs & ~sighting->outputs, now_ms);
    if (!(digest.traits & TRAIT_PERIODIC)) {
        if (!hear_occasional(device, family, &sentence, digest, outputs, now_ms))
            outputs = 0;
        if (!lease_is_binary(&device->lease))
            lease_hear_sentence(device, &sentence, now_ms);
    }
    sighting->devices |= device->bit;
    sighting->outputs |= outputs;
    add_to_batch(device, &sentence, digest, outputs);
}

/* Whether bytes that are no sentences are to be expected. */
static bool is_raw(const struct device *device)
{
    const struct exchange *exchange = device->lease.inner.exchange;
    return exchange && exchange->manner >= MANNER_RAW;
}

HOT static bool is_listening(const struct device *device)
{
    /* At an exchange's own rate, neither sense nor noise says anything of the usual one. */
    return device->medium == MEDIUM_SERIAL && !device->wire.step_count &&
           (!lease_exchange(&device->lease) || !lease_is_exclusive(&device->lease));
}

HOT static void hear_noise(struct device *device, uint64_t damaged, uint64_t now_ms)
{
    const struct framer *framer = &device->framer;
    uint64_t noise = framer->noise - device->noise_counted;
    uint64_t garbage = framer->garbage - device->garbage_counted;

    device->noise_counted = framer->noise;
    device->garbage_counted = framer->garbage;
    if (garbage)
        lease_hear_garbage(device, now_ms);
    if (!is_raw(device))
        device->record.noise_bytes += noise;
    /* The tail of a transfer, and the reboot after it, are no reason to leave the rate. */
    bool excused = (lease_exchange(&device->lease) || device->recovery.tries) &&
                   !device->autobaud.hunting && !device->autobaud.hint;
    if (is_listening(device) && !excused)
        autobaud_noise(&device->autobaud, noise - garbage, garbage + damaged, now_ms);
}

COLD static void hear_damage(struct device *device, uint64_t now_ms)
{
    const struct exchange *exchange = device->lease.inner.exchange;

    if (exchange && exchange->passes_damage) {
        receive_flush(device);
        hub_tell(device->hub, device->lease.holder,
                 (struct field){device->framer.text, device->framer.len});
    }
    device->record.rejected += !is_raw(device);
    hear_noise(device, DAMAGE_AS_GARBAGE, now_ms);
}

COLD static void end_hunt(struct device *device)
{
    /* Another rate than the one it had is another instrument, for all that is known. */
    if (device->autobaud.favourite && device->autobaud.favourite != device->wire.baud) {
        memset(&device->record.instrument, 0, sizeof(device->record.instrument));
        device_meet_anew(device, false);
    }
    registry_forget_trouble(&device->record);
}

static void confirm_rate(struct device *device, enum frame frame, uint64_t now_ms)
{
    struct autobaud *autobaud = &device->autobaud;

    if (frame == FRAME_UNCHECKED) {
        autobaud_stay(autobaud, device->wire.baud, now_ms);
        autobaud->noise_score = 0;
        return;
    }
    if (autobaud->hunting)
        end_hunt(device);
    autobaud_lock(autobaud, device->wire.baud);
    if (now_ms > device->wire.idle_us / 1000 + AUTOBAUD_DWELL_MS / 2)
        autobaud->hint = 0;
}

/* Noise is full of `$` and line ends, but seldom has an address and fields between them. */
static bool is_plausible(const struct framer *framer)
{
    const char *comma = memchr(framer->text, ',', framer->len);
    return comma && comma - framer->text > 3;
}

HOT void receive_bytes(struct device *device, const uint8_t *bytes, size_t len, uint64_t now_ms)
{
    const uint8_t *cursor = bytes;
    bool optional = device->record.settings.checksum_optional;
    bool was_at_ease = device_is_at_ease(device);

    if (device->lease.holder) {
        answers_hear_bytes(device, bytes, len, now_ms);
        lease_hear_bytes(device, bytes, len, now_ms);
    }
    for (enum frame frame; (frame = framer_next(&device->framer, &cursor, bytes + len));) {
        if (frame == FRAME_VALID ||
            (frame == FRAME_UNCHECKED && optional && is_plausible(&device->framer))) {
            if (device->framer.noise != device->noise_counted)
                hear_noise(device, 0, now_ms);
            if (is_listening(device))
                confirm_rate(device, frame, now_ms);
            hear_sentence(device, now_ms);
        } else {
            hear_damage(device, now_ms);
        }
    }
    receive_flush(device);
    hear_noise(device, 0, now_ms);
    hub_follow_flight(device->hub, now_ms);
    if (!was_at_ease || !device_is_at_ease(device))
        device_advance(device, now_ms);
}
