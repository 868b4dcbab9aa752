#include "core/state/flight.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

#define GROUND_LASTS_MS   600000
#define EVIDENCE_LASTS_MS 5000
/* In the air, an older climb says nothing about now. */
#define RECENT_CLIMB_MS 10000

static void enter(struct flight *flight, enum flight_state state, const char *reason,
                  uint64_t now_ms)
{
    if (flight->state != state)
        flight->since_ms = now_ms;
    flight->state = state;
    flight->doubt = NULL;
    flight->simulated_until_ms = NEVER;
    text_copy(flight->reason, sizeof(flight->reason), reason);
}

void flight_init(struct flight *flight, bool was_airborne, bool ground_station, uint64_t now_ms)
{
    flight->since_ms = now_ms;
    flight->said_airborne_ms = NEVER;
    if (was_airborne)
        enter(flight, FLIGHT_AIRBORNE, "airborne before the restart", now_ms);
    else
        enter(flight, FLIGHT_UNKNOWN, "no evidence yet", now_ms);
    flight_set_station(flight, ground_station, now_ms);
}

COLD static const char *describe_evidence(struct flight *flight)
{
    const struct evidence *evidence = &flight->latest.evidence;
    const char *device = flight->latest.device;
    char *text = flight->latest.text;
    int amount = (int)(fabs(evidence->value) + 0.5);

    if (evidence->sign == SIGN_WORD)
        text_format(text, FLIGHT_REASON_SIZE, "%s says it is airborne", device);
    else if (evidence->sign == SIGN_CLIMB)
        text_format(text, FLIGHT_REASON_SIZE, "%s shows a %s of %d m", device,
                    evidence->value > 0 ? "climb" : "descent", amount);
    else
        text_format(text, FLIGHT_REASON_SIZE, "%s shows %s of %d m/s", device,
                    evidence->sign == SIGN_AIRSPEED ? "an airspeed" : "a ground speed", amount);
    return text;
}

static bool has_current_evidence(const struct flight *flight, uint64_t now_ms)
{
    return flight->latest.evidence.sign != SIGN_NONE &&
           now_ms - flight->latest.heard_ms < EVIDENCE_LASTS_MS;
}

static bool has_barometer(const struct flight *flight, uint64_t now_ms)
{
    for (size_t slot = 0; slot < flight->slots; slot++) {
        if (witness_has_barometer(&flight->witnesses[slot], now_ms))
            return true;
    }
    return false;
}

HOT void flight_observe(struct flight *flight, size_t slot, const struct record *record,
                        uint64_t now_ms)
{
    struct witness *witness = &flight->witnesses[slot];
    bool airborne = flight->state == FLIGHT_AIRBORNE;
    /* The descent that led to a landing is no new launch. */
    uint64_t climb_span_ms = airborne ? RECENT_CLIMB_MS : now_ms - flight->since_ms;
    struct evidence evidence = witness_observe(witness, record, climb_span_ms, now_ms);

    flight->slots = MAX(flight->slots, slot + 1);
    if (evidence.sign == SIGN_NONE)
        return;
    /* GPS altitude wanders by hundreds of metres when reception is poor. */
    if (evidence.sign == SIGN_CLIMB && !witness->barometric && has_barometer(flight, now_ms))
        return;

    flight->latest.evidence = evidence;
    flight->latest.heard_ms = now_ms;
    memcpy(flight->latest.device, record->settings.name, NAME_SIZE);
    flight->still_until_ms = flight->declared_until_ms = 0;

    /* A simulation closes the gate like any flight, but needs no landing. */
    uint64_t scenario_ends_ms = record->instrument.readings[QUANTITY_FLARM_SIMULATION].expires_ms;
    bool simulated =
        now_ms < scenario_ends_ms && (!airborne || flight->simulated_until_ms != NEVER);
    if (!airborne)
        enter(flight, FLIGHT_AIRBORNE, describe_evidence(flight), now_ms);
    flight->simulated_until_ms = simulated ? scenario_ends_ms + EVIDENCE_LASTS_MS : NEVER;
    if (evidence.sign == SIGN_WORD && !simulated)
        flight->said_airborne_ms = now_ms;
}

void flight_forget(struct flight *flight, size_t slot)
{
    memset(&flight->witnesses[slot], 0, sizeof(flight->witnesses[slot]));
}

/* NULL if the aircraft is still in that sense, or else what speaks against it. */
static const char *doubt_stillness(const struct flight *flight, enum stillness stillness,
                                   uint64_t now_ms)
{
    struct testimony all = {0};

    for (size_t slot = 0; slot < flight->slots; slot++)
        witness_testify(&flight->witnesses[slot], stillness, &all, now_ms);
    const struct altitude_testimony *altitude =
        all.pressure.heard || stillness == STILLNESS_HANGAR ? &all.pressure : &all.gps;
    bool speed_settled = stillness == STILLNESS_HANGAR ? !all.fix_without_speed : all.speed_steady;

    if (flight->said_airborne_ms != NEVER &&
        now_ms - flight->said_airborne_ms <= witness_span_ms(stillness))
        return "a device says that it is airborne, or lately did";
    if (all.moving || altitude->unsteady || has_current_evidence(flight, now_ms))
        return "the aircraft is moving";
    if (!speed_settled && !all.has_speed)
        return "no device has a fix with a ground speed";
    if (!altitude->heard)
        return "no device reports an altitude, and speed alone is not enough";
    /* A launch seen in a gentle climb can lie within the spread that a landing allows. */
    bool just_launched =
        flight->state == FLIGHT_AIRBORNE && now_ms - flight->since_ms < witness_span_ms(stillness);
    return speed_settled && altitude->steady && !just_launched ? NULL : "not still for long enough";
}

static void look_for_stillness(struct flight *flight, uint64_t now_ms)
{
    static const struct {
        enum stillness stillness;
        const char *reason;
    } ways[] = {
        {STILLNESS_LANDED, "still for 60 s"},
        {STILLNESS_BRIEF, "still for 10 s"},
        {STILLNESS_HANGAR, "steady pressure altitude for 60 s"},
    };
    size_t open_ways = flight->state == FLIGHT_AIRBORNE ? 1 : ARRAY_LEN(ways);

    for (size_t i = 0; i < open_ways; i++) {
        const char *doubt = doubt_stillness(flight, ways[i].stillness, now_ms);
        if (!doubt) {
            flight->still_until_ms = now_ms + GROUND_LASTS_MS;
            if (flight->state != FLIGHT_GROUND)
                enter(flight, FLIGHT_GROUND, ways[i].reason, now_ms);
            return;
        }
        if (flight->state != FLIGHT_GROUND && ways[i].stillness != STILLNESS_HANGAR)
            flight->doubt = doubt;
    }
}

/* Ends a `ground` that nothing upholds any more, giving `reason`. A station needs nothing. */
static void settle(struct flight *flight, const char *reason, uint64_t now_ms)
{
    if (flight->ground_station) {
        if (flight->state == FLIGHT_UNKNOWN)
            enter(flight, FLIGHT_GROUND, "ground station", now_ms);
    } else if (flight->state == FLIGHT_GROUND &&
               now_ms >= MAX(flight->still_until_ms, flight->declared_until_ms)) {
        enter(flight, FLIGHT_UNKNOWN, reason, now_ms);
    }
}

void flight_set_station(struct flight *flight, bool ground_station, uint64_t now_ms)
{
    if (flight->ground_station == ground_station)
        return;
    flight->ground_station = ground_station;
    settle(flight, "no longer a ground station", now_ms);
}

void flight_tick(struct flight *flight, uint64_t now_ms)
{
    if (now_ms >= flight->simulated_until_ms)
        enter(flight, FLIGHT_UNKNOWN, "FLARM's simulation has ended", now_ms);
    look_for_stillness(flight, now_ms);
    settle(flight,
           flight->declared_until_ms > flight->still_until_ms ? "the operator's word has run out"
                                                              : "no evidence for 10 minutes",
           now_ms);
}

const char *flight_declare_ground(struct flight *flight, uint64_t for_ms, uint64_t now_ms)
{
    if (has_current_evidence(flight, now_ms))
        return describe_evidence(flight);
    flight->declared_until_ms = now_ms + for_ms;
    enter(flight, FLIGHT_GROUND, "the operator says so", now_ms);
    return NULL;
}

const char *flight_state_name(enum flight_state state)
{
    static const char *const names[] = {
        [FLIGHT_UNKNOWN] = "unknown", [FLIGHT_GROUND] = "ground", [FLIGHT_AIRBORNE] = "airborne"};
    return names[state];
}
